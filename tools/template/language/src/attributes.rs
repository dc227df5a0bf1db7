//! Name resolution: `environment` flows down and along, and gives each variable its `declaration`.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};

#[derive(Attributes)]
#[editor(declaration = Self::declaration, environment = Self::environment)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    #[inherited]
    environment: Attribute<Scope<'a, Node<'a>>>,
    #[synthesised]
    declaration: Attribute<Option<Node<'a>>>,
}

impl<'a> Analysis<'a> {
    /// The names that a node sees: those that its left sibling saw or declared, or else those that its parent saw.
    pub fn environment(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.environment.along(&self.tree, node, |node| match self.tree.previous(node) {
            Some(left) if matches!(left.phrase, Phrase::Let(..)) => self.environment(left).declare(&[left]),
            left => left.or(self.tree.parent(node)).map(|other| self.environment(other)).unwrap_or_default(),
        })
    }

    /// The `let` that a name refers to.
    pub fn declaration(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.declaration.at(node, || self.environment(node).get(node.name().text))
    }
}
