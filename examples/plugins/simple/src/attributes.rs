//! Name resolution: `environment` flows down, and gives each use of a name its `declaration`.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};

pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    environment: Attribute<Scope<'a, Node<'a>>>,
    declaration: Attribute<Option<Node<'a>>>,
}

impl<'a> Analysis<'a> {
    pub fn new(root: Node<'a>, evaluator: &Evaluator) -> Self {
        let (environment, declaration) = (evaluator.inherited("environment"), evaluator.synthesised("declaration"));
        Analysis { tree: Tree::new(root), environment, declaration }
    }

    /// The names in scope inside a node. Every function sees every function, and its own parameters.
    pub fn environment(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.environment.at(node, || {
            let outer = self.tree.parent(node).map(|parent| self.environment(parent)).unwrap_or_default();
            match node.phrase {
                Phrase::Program(declared) | Phrase::Definition { parameters: declared, .. } => outer.declare(declared),
                _ => outer,
            }
        })
    }

    /// The parameter or the definition that a variable or a call names.
    pub fn declaration(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.declaration.at(node, || self.environment(node).get(node.name().text))
    }

    pub fn describe(&self) -> [Described; 2] {
        let declarations = self.declaration.describe(|found| found.map_or("none".into(), |node| node.label()));
        [self.environment.describe(|scope| scope.describe(|_| true)), declarations]
    }
}
