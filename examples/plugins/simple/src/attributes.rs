//! Name resolution: `environment` flows down, and gives each use of a name its `declaration`.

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
    /// The names in scope inside a node. Every function sees every function, and its own parameters.
    pub fn environment(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.environment.downward(&self.tree, node, |node, outer| match node.phrase {
            Phrase::Definitions(declared) | Phrase::Definition(_, declared, _) => outer.declare(declared),
            _ => outer,
        })
    }

    /// The parameter or the definition that a variable or a call names.
    pub fn declaration(&self, node: Node<'a>) -> Option<Node<'a>> {
        let (Phrase::Variable(name) | Phrase::Call(name, _)) = node.phrase else { return None };
        self.declaration.at(node, || self.environment(node).get(name.text))
    }
}
