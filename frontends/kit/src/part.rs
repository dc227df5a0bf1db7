//! The things that a phrase's fields may be, for `#[derive(Phrase)]`.

use crate::{Name, Node, Phrase};

/// A field of a phrase of type `P`: a node, a word, or a list, an option, a pair or a triple of those.
#[diagnostic::on_unimplemented(
    message = "a phrase cannot hold a `{Self}`",
    label = "its nodes could not be found",
    note = "write `Node<'a>`, `Name<'a>` or `&'a str`, or a slice, an array, an `Option`, a pair or a triple of those",
    note = "give a struct that holds nodes a variant of its own; mark one that holds none `#[phrase(skip)]`"
)]
pub trait Part<'a, P: 'a>: Copy {
    /// Visits the nodes that it holds, left to right.
    fn children(self, _visit: &mut impl FnMut(&'a Node<P>)) {}

    /// The first name that it holds.
    fn name(self) -> Option<Name<'a>> {
        None
    }

    /// Adds its words to a label.
    fn words(self, _label: &mut Vec<String>) {}
}

impl<'a, P: Phrase<'a>> Part<'a, P> for &'a Node<P> {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        visit(self);
    }
}

impl<'a, P: 'a> Part<'a, P> for Name<'a> {
    fn name(self) -> Option<Name<'a>> {
        Some(self)
    }

    fn words(self, label: &mut Vec<String>) {
        label.push(self.text.to_owned());
    }
}

impl<'a, P: 'a> Part<'a, P> for &str {
    fn words(self, label: &mut Vec<String>) {
        label.push(self.to_owned());
    }
}

impl<'a, P: 'a, Item: Part<'a, P>> Part<'a, P> for &[Item] {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        for item in self {
            item.children(visit);
        }
    }

    fn words(self, label: &mut Vec<String>) {
        for item in self {
            item.words(label);
        }
    }
}

impl<'a, P: 'a, Item: Part<'a, P>, const N: usize> Part<'a, P> for [Item; N] {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        self.as_slice().children(visit);
    }

    fn words(self, label: &mut Vec<String>) {
        self.as_slice().words(label);
    }
}

impl<'a, P: 'a, Item: Part<'a, P>> Part<'a, P> for Option<Item> {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        self.as_slice().children(visit);
    }

    fn name(self) -> Option<Name<'a>> {
        self?.name()
    }

    fn words(self, label: &mut Vec<String>) {
        self.as_slice().words(label);
    }
}

impl<'a, P: 'a, First: Part<'a, P>, Second: Part<'a, P>> Part<'a, P> for (First, Second) {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        self.0.children(visit);
        self.1.children(visit);
    }

    fn words(self, label: &mut Vec<String>) {
        self.0.words(label);
        self.1.words(label);
    }
}

impl<'a, P: 'a, First: Part<'a, P>, Second: Part<'a, P>, Third: Part<'a, P>> Part<'a, P> for (First, Second, Third) {
    fn children(self, visit: &mut impl FnMut(&'a Node<P>)) {
        (self.0, (self.1, self.2)).children(visit);
    }

    fn words(self, label: &mut Vec<String>) {
        (self.0, (self.1, self.2)).words(label);
    }
}
