//! The book's resolver, as attributes. Only local names are resolved: any other is a global, and is looked for at run
//! time.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::editing;

#[derive(Attributes)]
#[editor(declaration = editing::declaration, environment = editing::environment, declares = editing::declares)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    #[inherited]
    environment: Attribute<Scope<'a, Node<'a>>>,
    #[synthesised]
    declaration: Attribute<Option<Node<'a>>>,
    #[inherited]
    function: Attribute<Option<Node<'a>>>,
    #[inherited]
    method: Attribute<Option<Node<'a>>>,
    #[synthesised]
    globals: Attribute<Scope<'a, Node<'a>>>,
    #[synthesised]
    methods: Attribute<Scope<'a, Node<'a>>>,
}

impl<'a> Analysis<'a> {
    /// The local names that a phrase sees: those that its left sibling or else its parent saw, and its own.
    pub fn environment(&self, node: Node<'a>) -> Scope<'a, Node<'a>> {
        self.environment.along(&self.tree, node, |node| {
            let before = self.tree.previous(node).or(self.tree.parent(node));
            let outer = before.map(|before| self.environment(before)).unwrap_or_default();
            if self.is_local(node) { outer.declare(&[node]) } else { outer }
        })
    }

    /// The local declaration that a variable names.
    pub fn declaration(&self, variable: Node<'a>) -> Option<Node<'a>> {
        self.declaration.at(variable, || self.environment(variable).get(variable.name().text))
    }

    /// The innermost function or method that a phrase is in.
    pub fn function(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.function.enclosing(&self.tree, node, |node| matches!(node.phrase, Phrase::Function(..)))
    }

    /// The innermost method that a phrase is in, whose `this` and `super` it sees.
    pub fn method(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.method.enclosing(&self.tree, node, |node| self.is_method(node))
    }

    /// The superclass of the class that a phrase's method is in, as it is written.
    pub fn superclass(&self, node: Node<'a>) -> Option<Node<'a>> {
        let Phrase::Class(_, superclass, _) = self.tree.parent(self.method(node)?)?.phrase else { return None };
        superclass
    }

    /// The first declaration of each global name. Only an editor needs these.
    pub fn globals(&self) -> Scope<'a, Node<'a>> {
        self.globals.at(self.tree.root(), || {
            let Phrase::Program(all) = self.tree.root().phrase else { return Scope::default() };
            Scope::default().declare(&Vec::from_iter(all.iter().copied().filter(|node| self.declares(node))))
        })
    }

    /// The first method of each name, in any class. These too are for an editor.
    pub fn methods(&self) -> Scope<'a, Node<'a>> {
        self.methods.at(self.tree.root(), || {
            let is_named = |node: &Node<'a>| self.is_method(node) && !self.is_initialiser(node);
            Scope::default().declare(&Vec::from_iter(self.tree.nodes().iter().copied().filter(is_named)))
        })
    }

    pub fn declares(&self, node: Node<'a>) -> bool {
        matches!(node.phrase, Phrase::Var(..) | Phrase::Parameter(_) | Phrase::Function(..) | Phrase::Class(..))
    }

    /// Whether a phrase declares a local name.
    pub fn is_local(&self, node: Node<'a>) -> bool {
        self.declares(node) && !matches!(self.parent_phrase(node), Some(Phrase::Program(_) | Phrase::Class(..)))
    }

    pub fn is_method(&self, node: Node<'a>) -> bool {
        matches!((node.phrase, self.parent_phrase(node)), (Phrase::Function(..), Some(Phrase::Class(..))))
    }

    /// Whether a function is a class's `init`.
    pub fn is_initialiser(&self, function: Node<'a>) -> bool {
        self.is_method(function) && function.name().text == "init"
    }

    /// Whether a variable is being assigned, and not read.
    pub fn is_target(&self, variable: Node<'a>) -> bool {
        matches!(self.parent_phrase(variable), Some(Phrase::Assign(target, _)) if target.id == variable.id)
    }

    fn parent_phrase(&self, node: Node<'a>) -> Option<Phrase<'a>> {
        self.tree.parent(node).map(|parent| parent.phrase)
    }
}
