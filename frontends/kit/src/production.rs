//! A rule written as its production reads: each part in turn, and then the phrase that they make.
//!
//! Each step is boxed. So a mistake gets an error about names and nodes, and not one that spells out chumsky's types.

use chumsky::prelude::*;

use crate::{Extra, Grammar, Node, Phrase, Rule, Token};

/// The start of a production. `Parts` is the tuple of what it has parsed so far.
///
/// `g.keyword("let").then(name).expect("=").then(expression).make(Phrase::Let)`
#[must_use = "a production ends with `.make(Phrase::…)`"]
pub struct Production<'a, T: Token, Parts> {
    g: &'a Grammar<'a, T>,
    parts: Rule<'a, T, Parts>,
}

impl<'a, T: Token> Grammar<'a, T> {
    /// A production that is chosen by a keyword or a mark.
    #[track_caller]
    pub fn keyword(&'a self, spelling: &str) -> Production<'a, T, ()> {
        Production { g: self, parts: self.word(spelling).boxed() }
    }

    /// A production that is chosen by its first part.
    pub fn first<A: 'a>(&'a self, part: impl Parser<'a, &'a [T], A, Extra> + 'a) -> Production<'a, T, (A,)> {
        Production { g: self, parts: part.map(|first| (first,)).boxed() }
    }

    /// The first of some rules that matches.
    pub fn choice<O: 'a, const N: usize>(&self, rules: [Rule<'a, T, O>; N]) -> Rule<'a, T, O> {
        choice(rules).boxed()
    }
}

impl<'a, T: Token, Parts: 'a> Production<'a, T, Parts> {
    /// With a keyword or a mark that must come next. It is not one of the parts.
    #[track_caller]
    pub fn expect(self, spelling: &'static str) -> Self {
        Production { g: self.g, parts: self.parts.then_ignore(self.g.expect(spelling)).boxed() }
    }
}

impl<'a, T: Token> Production<'a, T, ()> {
    /// With a first part.
    pub fn then<A: 'a>(self, part: impl Parser<'a, &'a [T], A, Extra> + 'a) -> Production<'a, T, (A,)> {
        self.g.first(self.parts.ignore_then(part))
    }

    /// The rule that makes a node of a phrase without parts.
    pub fn make<P: Phrase<'a>>(self, phrase: P) -> Rule<'a, T, &'a Node<P>> {
        self.g.phrase(self.parts.to(phrase))
    }
}

/// Writes `then` and `make` for each number of parts.
macro_rules! with_parts {
    ($([$($part:ident: $Part:ident),+])*) => {$(
        impl<'a, T: Token, $($Part: 'a),+> Production<'a, T, ($($Part,)+)> {
            /// With one more part.
            pub fn then<Next: 'a>(
                self,
                part: impl Parser<'a, &'a [T], Next, Extra> + 'a,
            ) -> Production<'a, T, ($($Part,)+ Next)> {
                let parts = self.parts.then(part).map(|(($($part,)+), next)| ($($part,)+ next));
                Production { g: self.g, parts: parts.boxed() }
            }

            /// The rule that gives the parts to a variant, or to a closure, and makes a node of the phrase.
            pub fn make<P: Phrase<'a>>(self, phrase: impl Fn($($Part),+) -> P + 'a) -> Rule<'a, T, &'a Node<P>> {
                self.g.phrase(self.parts.map(move |($($part,)+)| phrase($($part),+)))
            }
        }
    )*};
}

with_parts! {
    [a: A]
    [a: A, b: B]
    [a: A, b: B, c: C]
    [a: A, b: B, c: C, d: D]
    [a: A, b: B, c: C, d: D, e: E]
    [a: A, b: B, c: C, d: D, e: E, f: F]
    [a: A, b: B, c: C, d: D, e: E, f: F, g: G]
}
