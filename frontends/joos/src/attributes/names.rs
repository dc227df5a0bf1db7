//! What names mean: types through imports, local variables, and the ambiguous names before a dot (JLS 6.5).

use hourglass_kit::{Scope, Show};

use super::Analysis;
use crate::ast::{Node, Phrase, Words, dotted};
use crate::types::{Class, Type};

/// What an identifier, or a name after a dot, stands for.
#[derive(Clone, Copy, Default)]
pub enum Meaning<'a> {
    /// It names nothing.
    #[default]
    Unknown,
    Package(&'a str),
    Type(Class<'a>),
    /// A local variable or a parameter.
    Local(Node<'a>),
    Field(Node<'a>),
    /// An array's `length`.
    Length,
}

impl Show for Meaning<'_> {
    fn show(&self) -> String {
        match self {
            Meaning::Unknown => String::new(),
            Meaning::Package(name) => format!("package {name}"),
            Meaning::Type(class) => format!("type {}", class.name()),
            Meaning::Local(declaration) | Meaning::Field(declaration) => declaration.label(),
            Meaning::Length => "length".to_owned(),
        }
    }
}

impl<'a> Analysis<'a> {
    /// The types that a simple name could mean in the file of `class`. The first of these places to have any decides: the
    /// type itself, single-type imports, its package, and imports on demand. Only the last can give more than one.
    pub fn types_named(&self, class: Class<'a>, name: &str) -> Vec<Class<'a>> {
        let Phrase::Unit { imports, .. } = self.context(class.0) else { return Vec::new() };
        let single = imports.iter().find_map(|import| match import.phrase {
            Phrase::Import(path @ [.., last]) if last.text == name => self.packages.class(&dotted(path)),
            _ => None,
        });
        let own = (class.name().text == name).then_some(class);
        if let Some(found) = own.or(single).or_else(|| self.packages.member(self.packages.package_of(class), name)) {
            return vec![found];
        }
        let mut found = Vec::from_iter(self.packages.member("java.lang", name));
        for import in imports {
            if let Phrase::ImportOnDemand(package) = import.phrase {
                found.extend(self.packages.member(&dotted(package), name).filter(|other| !found.contains(other)));
            }
        }
        found
    }

    /// The type that a simple or a qualified name means in the file of `class`.
    pub fn resolve_type(&self, class: Class<'a>, path: Words) -> Option<Class<'a>> {
        match (path, &self.types_named(class, path.first()?.text)[..]) {
            ([_], &[only]) => Some(only),
            // A qualified name starts with a package, which a type of that name would hide.
            ([_, _, ..], []) => self.packages.class(&dotted(path)),
            _ => None,
        }
    }

    /// L: the local variables and parameters in scope. A variable's scope starts at its own declaration.
    pub fn locals(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.locals.along(&self.tree, node, |node| match node.phrase {
            Phrase::Local { .. } | Phrase::Formal { .. } => self.locals_before(node).declare(&[node]),
            Phrase::Method { .. } | Phrase::Constructor { .. } | Phrase::Field { .. } => Scope::default(),
            _ => self.locals_before(node),
        })
    }

    pub fn locals_before(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.tree.previous(node).or(self.tree.parent(node)).map(|before| self.locals(before)).unwrap_or_default()
    }

    /// Whether a phrase stands before a dot, where it may be a type or a package.
    pub fn is_qualifier(&self, node: Node<'a>) -> bool {
        match self.context(node) {
            Phrase::Select { object, .. } | Phrase::Call { receiver: Some(object), .. } => object.id == node.id,
            _ => false,
        }
    }

    /// What a name means. In `a.b.c`, `a` is a local variable, or else a field, or else a type, or else a package; and
    /// each later part is a member of the one before.
    pub fn meaning(&self, node: Node<'a>) -> Meaning<'a> {
        let field = |class| self.fields(class).get(node.name().text).map(Meaning::Field);
        let meaning = || match node.phrase {
            Phrase::Identifier(name) => {
                let variable = self.locals(node).get(name.text).map(Meaning::Local).or_else(|| field(self.class(node)));
                variable.or_else(|| match self.types_named(self.class(node), name.text)[..] {
                    [] => self.packages.package(name.text).map(Meaning::Package),
                    [only] => Some(Meaning::Type(only)),
                    _ => None,
                })
            }
            Phrase::Select { object, name } => match (self.meaning(object), self.ty(object)) {
                (Meaning::Package(package), _) => match self.packages.member(package, name.text) {
                    Some(class) => Some(Meaning::Type(class)),
                    None => self.packages.package(&format!("{package}.{name}")).map(Meaning::Package),
                },
                (Meaning::Type(class), _) | (_, Type::Class(class)) => field(class),
                (_, Type::Array(_)) if name.text == "length" => Some(Meaning::Length),
                _ => None,
            },
            _ => None,
        };
        self.meaning.at(node, || meaning().unwrap_or_default())
    }
}
