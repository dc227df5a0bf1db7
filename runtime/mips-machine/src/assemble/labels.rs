//! The labels. One belongs to its file unless it is `.globl`; one that its own file does not define is looked for in
//! the others.

use hourglass_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::image::DATA_BASE;
use crate::syntax::Statement;

/// The most bytes that SPIM puts where `$gp` reaches them, for one label.
pub const SMALL: i32 = 8;

#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub address: u32,
    /// Whether `.extern` or `.lcomm` has made it, where `$gp` reaches it.
    pub is_small: bool,
    span: Span,
}

pub struct Labels<'s> {
    /// For each file, all that it will define. A label has no value until its line is read.
    by_file: Vec<FxHashMap<&'s str, Option<Label>>>,
    /// The file that has each label: the last that makes it global, or failing that the last that defines it.
    owners: FxHashMap<&'s str, usize>,
    globals: FxHashSet<(usize, &'s str)>,
    /// Those that nothing has followed yet. They move with the next item, if it is aligned.
    fresh: Vec<(usize, &'s str)>,
    /// Where the next small one goes.
    next_small: u32,
}

impl<'s> Labels<'s> {
    pub fn declared_in(files: &[Vec<(Statement<'s>, Span)>]) -> Self {
        let mut by_file = vec![FxHashMap::default(); files.len().max(1)];
        let mut owners = FxHashMap::default();
        let mut globals = Vec::new();
        for (file, statements) in files.iter().enumerate() {
            for (statement, _) in statements {
                let (defined, global) = match statement {
                    Statement::Label(name) => (Some(*name), &[][..]),
                    Statement::Operation(".globl" | ".global", names) => (None, &names[..]),
                    Statement::Operation(".extern", operands)
                        if operands.last().and_then(|size| size.number()) > Some(SMALL) =>
                    {
                        (None, &operands[..1])
                    }
                    Statement::Operation(directive @ (".extern" | ".comm" | ".lcomm" | ".lab"), operands) => {
                        let name = &operands[..operands.len().min(1)];
                        (
                            name.first().and_then(|name| name.label()),
                            if directive.starts_with(".l") { &[] } else { name },
                        )
                    }
                    _ => continue,
                };
                globals.extend(global.iter().filter_map(|name| Some((file, name.label()?))));
                if let Some(name) = defined {
                    by_file[file].insert(name, None);
                    owners.insert(name, file);
                }
            }
        }
        owners.extend(
            globals.iter().filter(|(file, name)| by_file[*file].contains_key(name)).map(|&(file, name)| (name, file)),
        );
        Labels { by_file, owners, globals: globals.into_iter().collect(), fresh: Vec::new(), next_small: DATA_BASE }
    }

    /// Whether any file defines it.
    pub fn is_declared(&self, name: &str) -> bool {
        self.owners.contains_key(name)
    }

    /// What a name means in a file, if its label has been defined by now.
    pub fn known(&self, file: usize, name: &str) -> Option<Label> {
        *self.by_file[file].get(name).or_else(|| self.by_file[*self.owners.get(name)?].get(name))?
    }

    /// Whether a file can name a label only because we are more lenient than SPIM.
    pub fn is_hidden_from(&self, file: usize, name: &'s str) -> bool {
        let is_global = |owner| self.globals.contains(&(owner, name)) || self.globals.contains(&(file, name));
        !self.by_file[file].contains_key(name) && self.owners.get(name).is_some_and(|&owner| !is_global(owner))
    }

    /// Gives the place of the first definition, if this is a second.
    pub fn define(&mut self, file: usize, name: &'s str, address: u32, span: Span) -> Option<Span> {
        self.fresh.push((file, name));
        self.owners.entry(name).or_insert(file);
        let first = self.by_file[file].insert(name, Some(Label { address, is_small: false, span }))??;
        (!first.is_small).then_some(first.span)
    }

    /// Defines a label for some bytes that `$gp` reaches. Gives whether there was room.
    pub fn define_small(&mut self, file: usize, name: &'s str, size: u32, span: Span) -> bool {
        let address = self.next_small;
        let has_room = self.next_small.saturating_add(size) < crate::GLOBAL_POINTER;
        if has_room {
            self.by_file[file].insert(name, Some(Label { address, is_small: true, span }));
            self.next_small += size;
        }
        has_room
    }

    /// Those that nothing has followed yet, each with its file. They are then no longer fresh.
    pub fn take_fresh(&mut self) -> Vec<(usize, &'s str)> {
        std::mem::take(&mut self.fresh)
    }

    pub fn move_to(&mut self, labels: &[(usize, &'s str)], address: u32) {
        for (file, name) in labels {
            if let Some(Some(label)) = self.by_file[*file].get_mut(name) {
                label.address = address;
            }
        }
    }

    /// Something has followed the latest labels.
    pub fn settle(&mut self) {
        self.fresh.clear();
    }

    /// Each name, with the address that other files know it by.
    pub fn addresses(&self) -> impl Iterator<Item = (&'s str, u32)> {
        self.owners.iter().filter_map(|(&name, &file)| Some((name, self.known(file, name)?.address)))
    }
}
