//! Environments: scopes whose names are standard or are declared in the program, in one name space or several.

use hourglass_source::{Diagnostic, Span};

use crate::{Name, Node, Phrase, Scope, Show};

/// What a name is bound to. `S` tells the language's standard names apart.
#[derive(Debug)]
pub enum Declaration<'a, P, S> {
    /// Something that every program has.
    Standard(S),
    /// A phrase of the program.
    Written(&'a Node<P>),
}

impl<P, S: Copy> Clone for Declaration<'_, P, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P, S: Copy> Copy for Declaration<'_, P, S> {}

impl<'a, P: Phrase<'a>, S> Declaration<'a, P, S> {
    /// The phrase, unless the name is a standard one.
    pub fn written(self) -> Option<&'a Node<P>> {
        if let Declaration::Written(node) = self { Some(node) } else { None }
    }

    /// The name as it is declared. A standard one is empty and is nowhere, so a message gives it no label.
    pub fn name(self) -> Name<'a> {
        self.written().map(Node::name).unwrap_or_default()
    }

    /// Where the name is declared.
    pub fn span(self) -> Span {
        self.name().span
    }
}

impl<'a, P: Phrase<'a>, S> Show for Declaration<'a, P, S> {
    fn show(&self) -> String {
        if let Declaration::Written(node) = self { node.label() } else { "standard".to_owned() }
    }
}

/// A name space, in which a name neither hides nor clashes with the same name in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space(&'static str);

impl Space {
    /// The space of the methods that take none.
    pub const ORDINARY: Space = Space("");

    /// The space of the things that messages call `noun`: `const TYPES: Space = Space::new("type")`.
    pub const fn new(noun: &'static str) -> Self {
        Space(noun)
    }
}

/// Names bound to their declarations. Declaring gives a new environment and leaves the old one as it was.
pub struct Environment<'a, P, S = ()> {
    ordinary: Scope<'a, Declaration<'a, P, S>>,
    /// The other spaces, by their nouns.
    others: Scope<'a, Scope<'a, Declaration<'a, P, S>>>,
}

impl<P, S> Default for Environment<'_, P, S> {
    fn default() -> Self {
        Environment { ordinary: Scope::default(), others: Scope::default() }
    }
}

impl<P, S> Clone for Environment<'_, P, S> {
    fn clone(&self) -> Self {
        Environment { ordinary: self.ordinary.clone(), others: self.others.clone() }
    }
}

impl<'a, P: Phrase<'a>, S: Copy> Environment<'a, P, S> {
    /// An environment of standard names, which a program's declarations may hide.
    pub fn standard(names: impl IntoIterator<Item = (&'a str, S)>) -> Self {
        Environment::default().with_standard_in(Space::ORDINARY, names)
    }

    /// This environment with standard names in a space.
    pub fn with_standard_in(&self, space: Space, names: impl IntoIterator<Item = (&'a str, S)>) -> Self {
        self.bind(space, names.into_iter().map(|(name, standard)| (name, Declaration::Standard(standard))))
    }

    /// This environment with each declaration bound to its [`name`](Node::name). Of two with one name, the first counts.
    pub fn declare(&self, declarations: &[&'a Node<P>]) -> Self {
        self.declare_in(Space::ORDINARY, declarations)
    }

    /// As [`declare`](Self::declare), in a space.
    pub fn declare_in(&self, space: Space, declarations: &[&'a Node<P>]) -> Self {
        self.bind(space, declarations.iter().rev().map(|&node| (node.name().text, Declaration::Written(node))))
    }

    /// What a name is bound to.
    pub fn get(&self, name: &str) -> Option<Declaration<'a, P, S>> {
        self.ordinary.get(name)
    }

    /// What a name is bound to in a space.
    pub fn get_in(&self, space: Space, name: &str) -> Option<Declaration<'a, P, S>> {
        self.scope(space).get(name)
    }

    /// Every visible name of the ordinary space, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.ordinary.names()
    }

    /// The error for a name that is not declared, with a similar one that is.
    pub fn undeclared(&self, code: &str, name: Name) -> Diagnostic {
        self.undeclared_in(Space::ORDINARY, code, name)
    }

    /// As [`undeclared`](Self::undeclared), in a space.
    pub fn undeclared_in(&self, space: Space, code: &str, name: Name) -> Diagnostic {
        let scope = self.scope(space);
        if space == Space::ORDINARY {
            return scope.undeclared(code, name);
        }
        Diagnostic::error(code, format!("there is no {} `{name}`", space.0), name.span)
            .suggest(name.text, scope.names())
    }

    /// The bindings of one space.
    pub fn scope(&self, space: Space) -> Scope<'a, Declaration<'a, P, S>> {
        if space == Space::ORDINARY { self.ordinary.clone() } else { self.others.get(space.0).unwrap_or_default() }
    }

    pub(crate) fn other_scopes(&self) -> impl Iterator<Item = Scope<'a, Declaration<'a, P, S>>> {
        self.others.iter().map(|(_, scope)| scope.clone())
    }

    fn bind(&self, space: Space, bindings: impl Iterator<Item = (&'a str, Declaration<'a, P, S>)>) -> Self {
        let scope = self.scope(space).bind_all(bindings);
        if space == Space::ORDINARY {
            Environment { ordinary: scope, others: self.others.clone() }
        } else {
            Environment { ordinary: self.ordinary.clone(), others: self.others.bind(space.0, scope) }
        }
    }
}

impl<'a, P: Phrase<'a>, S: Copy> Show for Environment<'a, P, S> {
    fn show(&self) -> String {
        let written = |scope: &Scope<Declaration<'a, P, S>>| scope.describe(|bound| bound.written().is_some());
        let mut others: Vec<_> =
            self.others.iter().map(|(noun, scope)| format!(", {noun} {}", written(scope))).collect();
        others.sort();
        format!("standard + {}{}", written(&self.ordinary), others.concat())
    }
}
