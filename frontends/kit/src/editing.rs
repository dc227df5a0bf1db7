//! Answers an editor from a language's `declaration` and `environment` attributes.

use std::mem::discriminant;

use hourglass_attributes::Tree;
use hourglass_plugin::editing::{Declared, Editing, Reference};
use hourglass_source::{Sources, Span};
use rustc_hash::FxHashSet;

use crate::{Declaration, Environment, Node, Phrase, Scope, Space};

/// What a `declaration` attribute may give.
#[diagnostic::on_unimplemented(note = "give an `Option` of a node or of a `Declaration`, or a `Vec` of nodes")]
pub trait Found<'a, P: 'a> {
    /// The phrases of the program among it.
    fn nodes(self) -> impl Iterator<Item = &'a Node<P>>;
}

impl<'a, P> Found<'a, P> for Option<&'a Node<P>> {
    fn nodes(self) -> impl Iterator<Item = &'a Node<P>> {
        self.into_iter()
    }
}

impl<'a, P> Found<'a, P> for Vec<&'a Node<P>> {
    fn nodes(self) -> impl Iterator<Item = &'a Node<P>> {
        self.into_iter()
    }
}

impl<'a, P: Phrase<'a>, S> Found<'a, P> for Option<Declaration<'a, P, S>> {
    fn nodes(self) -> impl Iterator<Item = &'a Node<P>> {
        self.and_then(Declaration::written).into_iter()
    }
}

/// A name, and its declaration unless it is a standard one.
pub type Binding<'a, P> = (&'a str, Option<&'a Node<P>>);

/// What an `environment` attribute may give.
#[diagnostic::on_unimplemented(note = "give a `Scope` of nodes, an `Environment`, or a `Vec` of `Binding`s")]
pub trait Visible<'a, P: 'a> {
    /// Every binding.
    fn bindings(&self) -> Vec<Binding<'a, P>>;

    /// The phrase that a name is bound to.
    fn written(&self, name: &str) -> Option<&'a Node<P>>;
}

impl<'a, P> Visible<'a, P> for Scope<'a, &'a Node<P>> {
    fn bindings(&self) -> Vec<Binding<'a, P>> {
        self.iter().map(|(name, &node)| (name, Some(node))).collect()
    }

    fn written(&self, name: &str) -> Option<&'a Node<P>> {
        self.get(name)
    }
}

impl<'a, P: Phrase<'a>, S: Copy> Visible<'a, P> for Environment<'a, P, S> {
    fn bindings(&self) -> Vec<Binding<'a, P>> {
        let scopes: Vec<_> = self.other_scopes().chain([self.scope(Space::ORDINARY)]).collect();
        scopes.iter().flat_map(Scope::iter).map(|(name, bound)| (name, bound.written())).collect()
    }

    fn written(&self, name: &str) -> Option<&'a Node<P>> {
        self.get(name).or_else(|| self.other_scopes().find_map(|scope| scope.get(name)))?.written()
    }
}

impl<'a, P> Visible<'a, P> for Vec<Binding<'a, P>> {
    fn bindings(&self) -> Vec<Binding<'a, P>> {
        self.clone()
    }

    fn written(&self, name: &str) -> Option<&'a Node<P>> {
        self.iter().find(|binding| binding.0 == name)?.1
    }
}

/// Fills in what an editor has asked for. Without `declares`, the declarations are found from the other two.
pub fn survey<'a, P: Phrase<'a>, F: Found<'a, P>, V: Visible<'a, P>>(
    (tree, sources, editing): (&Tree<&'a Node<P>>, &Sources, &mut Editing),
    declaration: impl Fn(&'a Node<P>) -> F,
    environment: impl Fn(&'a Node<P>) -> V,
    declares: Option<&dyn Fn(&'a Node<P>) -> bool>,
) {
    if let Some(cursor) = editing.cursor {
        let bindings = environment(phrase_at(tree.root(), cursor)).bindings().into_iter();
        editing.visible = bindings.map(|(name, node)| (name.to_owned(), node.map(kind).unwrap_or_default())).collect();
        return;
    }
    let own: Vec<_> = tree.nodes().iter().copied().filter(|node| !sources.is_in_library(node.span)).collect();
    let mut links: Vec<_> =
        own.iter().flat_map(|&node| declaration(node).nodes().map(move |declared| (node, declared))).collect();

    let mut kinds = FxHashSet::default();
    if declares.is_none() {
        // If any phrase of a kind is bound to its name, all are taken to declare theirs.
        let just_bound = |&node: &&'a Node<P>| {
            let candidates = [Some(node), tree.previous(node), tree.parent(node)].into_iter().flatten();
            let scope = environment(node);
            let named = candidates.filter(|near| near.phrase.name().is_some());
            named.filter_map(move |near| scope.written(near.name().text))
        };
        let bound = own.iter().flat_map(just_bound).chain(links.iter().map(|link| link.1));
        kinds = bound.map(|node| discriminant(&node.phrase)).collect();
        links.retain(|(node, _)| !kinds.contains(&discriminant(&node.phrase)));
    }
    for (node, declared) in links {
        let name = declared.name();
        let within = node.name().span.or(node.span);
        // The phrase may be longer than the name, as `java.util.List` is.
        if let Some(at) = sources.text(within).rfind(name.text).filter(|_| !name.text.is_empty()) {
            let start = within.start + at as u32;
            editing.references.push(Reference::new(Span { start, end: start + name.text.len() as u32 }, name.span));
        }
    }
    for node in own {
        let is_declaration = declares.map_or(kinds.contains(&discriminant(&node.phrase)), |declares| declares(node));
        if is_declaration && !node.name().text.is_empty() {
            editing.declarations.push(Declared::new(kind(node), node.name().span, node.span));
        }
    }
}

/// Tells an editor which declarations have a name that means something to the language, and what it means.
pub fn note_fixed<'a, P: Phrase<'a>>(fixed: Vec<(&'a Node<P>, &str)>, editing: &mut Editing) {
    editing.fixed = fixed.into_iter().map(|(node, reason)| (node.name().span, reason.to_owned())).collect();
}

fn kind<'a, P: Phrase<'a>>(node: &'a Node<P>) -> String {
    node.label().split(' ').next().unwrap_or_default().to_owned()
}

/// The phrase whose environment is the one at a place: the smallest around it, or else a part of that just beside it.
fn phrase_at<'a, P: Phrase<'a>>(mut node: &'a Node<P>, cursor: u32) -> &'a Node<P> {
    let holds = |span: Span| !span.is_none() && span.start <= cursor && cursor <= span.end;
    while !holds(node.name().span) {
        let mut children = Vec::new();
        node.phrase.children(|child| children.push(child));
        // What is missing after a word has an empty span at its end, and must not be taken for it.
        let around = children.iter().filter(|child| holds(child.span));
        match around.max_by_key(|child| child.span.start < child.span.end) {
            Some(child) => node = child,
            None => {
                return children.iter().find(|child| child.span.start > cursor).or(children.last()).unwrap_or(&node);
            }
        }
    }
    node
}
