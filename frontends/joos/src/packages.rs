//! The global environment: every type by its qualified name, and every package.

use hourglass_ir::Arena;
use hourglass_source::Sources;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Node, Phrase, dotted};
use crate::types::Class;

#[derive(Default)]
pub struct Packages<'a> {
    /// In the order of their files, without those of the library that the user's files replace.
    pub classes: Vec<Class<'a>>,
    /// Of two with one name, the first.
    by_name: FxHashMap<&'a str, Class<'a>>,
    /// Each type's package and qualified name.
    names: FxHashMap<Class<'a>, (&'a str, &'a str)>,
    /// With every prefix, so `java` is here.
    packages: FxHashSet<&'a str>,
}

impl<'a> Packages<'a> {
    pub fn new(arena: &'a Arena, sources: &Sources, root: Node<'a>) -> Self {
        let mut all = Packages::default();
        let Phrase::Program(units) = root.phrase else { return all };
        for unit in units {
            let Phrase::Unit { package, declaration, .. } = unit.phrase else { continue };
            let class = Class(declaration);
            let package = &*arena.alloc_str(&dotted(package));
            let name = &*arena.alloc_str(&qualified(package, class.name().text));
            all.names.insert(class, (package, name));
            if all.by_name.contains_key(name) && sources.is_in_library(declaration.span) {
                continue;
            }
            all.classes.push(class);
            all.by_name.entry(name).or_insert(class);
            all.packages.extend(name.match_indices('.').map(|(dot, _)| &name[..dot]));
        }
        all
    }

    /// The type with a qualified name.
    pub fn class(&self, name: &str) -> Option<Class<'a>> {
        self.by_name.get(name).copied()
    }

    /// The type of a package that has a simple name.
    pub fn member(&self, package: &str, name: &str) -> Option<Class<'a>> {
        self.class(&qualified(package, name))
    }

    /// The package with a name, if it or a package within it is declared.
    pub fn package(&self, name: &str) -> Option<&'a str> {
        self.packages.get(name).copied()
    }

    /// A type's package. The default package's name is empty.
    pub fn package_of(&self, class: Class<'a>) -> &'a str {
        self.names[&class].0
    }

    pub fn name_of(&self, class: Class<'a>) -> &'a str {
        self.names[&class].1
    }
}

fn qualified(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { [package, ".", name].concat() }
}
