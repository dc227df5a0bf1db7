//! Persistent scopes, for an `environment` attribute to pass down the tree.

use std::rc::Rc;

use hourglass_source::{Diagnostic, Diagnostics};
use rpds::HashTrieMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Name, Node, Phrase};

type Bindings<'a, V> = HashTrieMap<&'a str, V, archery::RcK, FxBuildHasher>;

/// Names bound to values. Binding gives a new scope and leaves the old one as it was; cloning is cheap.
pub struct Scope<'a, V>(Option<Rc<Bindings<'a, V>>>);

impl<V> Default for Scope<'_, V> {
    fn default() -> Self {
        Scope(None)
    }
}

impl<V> Clone for Scope<'_, V> {
    fn clone(&self) -> Self {
        Scope(self.0.clone())
    }
}

impl<'a, V: Clone> Scope<'a, V> {
    /// This scope with one more name, which hides any earlier binding of it.
    pub fn bind(&self, name: &'a str, value: V) -> Self {
        self.bind_all([(name, value)])
    }

    /// This scope with more names.
    pub fn bind_all(&self, bindings: impl IntoIterator<Item = (&'a str, V)>) -> Self {
        // Every version is kept, so narrow nodes, of which each binding copies less, are best.
        const DEGREE: u8 = 8;
        let mut bindings = bindings.into_iter().peekable();
        if bindings.peek().is_none() {
            return self.clone();
        }
        let empty = || Bindings::new_with_hasher_and_degree_and_ptr_kind(FxBuildHasher, DEGREE);
        let mut map = self.0.as_deref().cloned().unwrap_or_else(empty);
        bindings.for_each(|(name, value)| map.insert_mut(name, value));
        Scope(Some(Rc::new(map)))
    }

    /// What a name is bound to.
    pub fn get(&self, name: &str) -> Option<V> {
        self.0.as_ref()?.get(name).cloned()
    }

    /// Every visible binding, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &V)> {
        self.0.iter().flat_map(|map| map.iter()).map(|(name, value)| (*name, value))
    }

    /// Every visible name, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.iter().map(|(name, _)| name)
    }

    /// The error for a name that is not in this scope, with a similar one that is.
    pub fn undeclared(&self, code: &str, name: Name) -> Diagnostic {
        Diagnostic::error(code, format!("`{name}` is not declared"), name.span).suggest(name.text, self.names())
    }

    /// The names whose values pass a test, as `{a, b}`, for display.
    pub fn describe(&self, mut shown: impl FnMut(&V) -> bool) -> String {
        const MOST: usize = 12;
        const SCANNED: usize = 200;
        let mut names: Vec<_> =
            self.iter().take(SCANNED).filter(|(_, value)| shown(value)).map(|(name, _)| name).collect();
        names.sort_unstable();
        if names.len() > MOST {
            names.truncate(MOST);
            names.push("…");
        }
        format!("{{{}}}", names.join(", "))
    }
}

impl<'a, P: Phrase<'a>> Scope<'a, &'a Node<P>> {
    /// This scope with each of some declarations bound to its [`name`](Node::name). Of two with one name, the first counts.
    pub fn declare(&self, declarations: &[&'a Node<P>]) -> Self {
        self.bind_all(declarations.iter().rev().map(|&node| (node.name().text, node)))
    }
}

/// Reports each declaration whose [`name`](Node::name) an earlier one in the list has.
pub fn report_duplicates<'a, P: Phrase<'a>>(code: &str, declarations: &[&'a Node<P>], diagnostics: &mut Diagnostics) {
    for (again, first) in duplicates(declarations.iter().map(|node| node.name())) {
        diagnostics.push(
            Diagnostic::error(code, format!("`{again}` is declared twice"), again.span).label(first.span, "first here"),
        );
    }
}

/// The error for a name that is used as `wanted` ("a function"), but is declared as something else.
pub fn wrong_kind(code: &str, used: Name, wanted: &str, declared: Name) -> Diagnostic {
    Diagnostic::error(code, format!("`{used}` is not {wanted}"), used.span).label(declared.span, "declared here")
}

/// The error for a routine that is not given one argument for each of its `parameters`.
pub fn wrong_count(code: &str, used: Name, parameters: usize, declared: Name) -> Diagnostic {
    let plural = if parameters == 1 { "" } else { "s" };
    Diagnostic::error(code, format!("`{used}` must be called with {parameters} argument{plural}"), used.span)
        .label(declared.span, "declared here")
}

/// Each name that repeats an earlier one in a list, with that earlier one.
pub fn duplicates<'a>(names: impl IntoIterator<Item = Name<'a>>) -> impl Iterator<Item = (Name<'a>, Name<'a>)> {
    let mut seen = FxHashMap::default();
    names.into_iter().filter_map(move |name| {
        let first = *seen.entry(name.text).or_insert(name);
        (first != name).then_some((name, first))
    })
}
