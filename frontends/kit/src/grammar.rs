//! The parsers that a grammar is made of, beside chumsky's own combinators.
//!
//! A rule may fail on its first token, so that `choice` tries the next. After that it is *committed*: whatever else it
//! needs comes from [`expect`](Grammar::expect), [`required`](Grammar::required) and their kin, which report what is
//! missing and carry on. So nothing is parsed twice, and one run finds every error.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::str::FromStr;

use chumsky::input::InputRef;
use chumsky::prelude::*;
use hourglass_attributes::NodeId;
use hourglass_ir::Arena;
use hourglass_source::{Diagnostic, Sources, Span, limits};

use crate::damage::is_parenthesis;
use crate::habits::Habits;
use crate::lexer::{FILE_END, FILE_START, brackets, quoted, spelt};
use crate::mistake::Wording;
use crate::recovery::{Group, Recovery};
use crate::{Mistake, Name, Node, Phrase, Token};

/// The `extra` parameter of every parser.
pub type Extra = extra::Err<Mistake>;

/// A boxed parser of tokens `T` that gives an `O`. Box each nonterminal, or compiling it takes minutes.
pub type Rule<'a, T, O> = Boxed<'a, 'a, &'a [T], O, Extra>;

pub(crate) type Cursor<'a, 'p, T> = InputRef<'a, 'p, &'a [T], Extra>;

/// The state of one parse, and the source of the parsers that use it.
pub struct Grammar<'a, T> {
    pub(crate) sources: &'a Sources,
    pub(crate) arena: &'a Arena,
    pub(crate) kinds: &'a [T],
    pub(crate) spans: &'a [Span],
    pub(crate) recovery: Recovery<'a, T>,
    pub(crate) habits: RefCell<Option<Habits>>,
    pub(crate) node_count: Cell<u32>,
    pub(crate) depth: Cell<u32>,
    /// The numbers that are too large, with their error codes.
    pub(crate) unfit_numbers: RefCell<BTreeMap<Span, &'static str>>,
}

/// The index of the next token.
pub(crate) fn position<T: Token>(input: &Cursor<T>) -> usize {
    *input.cursor().inner()
}

/// Runs a parser from inside another, leaving the input where it was if it does not match.
pub(crate) fn attempt<'a, T: Token, O>(
    input: &mut Cursor<'a, '_, T>,
    parser: &impl Parser<'a, &'a [T], O, Extra>,
) -> Result<O, Mistake> {
    let before = input.save();
    input.parse(parser).inspect_err(|_| input.rewind(before))
}

impl<'a, T: Token> Grammar<'a, T> {
    /// A node.
    pub fn node<P: Phrase<'a>>(&self, phrase: P, span: Span) -> &'a Node<P> {
        let id = NodeId(self.node_count.replace(self.node_count.get() + 1));
        self.arena.alloc(Node { id, span, phrase })
    }

    /// A list in the arena, for a phrase to hold.
    pub fn slice<O: Copy>(&self, items: &[O]) -> &'a [O] {
        self.arena.alloc_slice_copy(items)
    }

    /// The end of the last file. Whatever stands before it is reported and skipped.
    pub(crate) fn end_of_file(&'a self) -> impl Parser<'a, &'a [T], (), Extra> {
        end().or(self.absent("the end of the file").ignore_then(any().repeated()))
    }

    /// The source that a range of tokens covers, as chumsky's `extra.span()` gives it.
    pub fn span(&self, tokens: SimpleSpan) -> Span {
        if tokens.start < tokens.end {
            return self.spans[tokens.start].to(self.spans[tokens.end - 1]);
        }
        match tokens.start.checked_sub(1) {
            Some(previous) => self.spans[previous].after(),
            None => self.sources.files()[0].span(0..0),
        }
    }

    /// The phrase that `parser` gives, as a node that spans what it matched.
    pub fn phrase<P: Phrase<'a>>(
        &'a self,
        parser: impl Parser<'a, &'a [T], P, Extra> + 'a,
    ) -> Rule<'a, T, &'a Node<P>> {
        parser.map_with(|phrase, extra| self.node(phrase, self.span(extra.span()))).boxed()
    }

    /// A keyword or a mark, by its spelling.
    #[track_caller]
    pub fn word(&self, spelling: &str) -> impl Parser<'a, &'a [T], (), Extra> + Clone + use<'a, T> {
        just(spelt::<T>(spelling)).ignored()
    }

    /// Any of some keywords or marks, as the value that is paired with its spelling.
    #[track_caller]
    pub fn one_of<O: Copy + 'a>(
        &self,
        words: &[(&str, O)],
    ) -> impl Parser<'a, &'a [T], O, Extra> + Clone + use<'a, T, O> {
        let mut kinds = Vec::new();
        for &(spelling, value) in words {
            kinds.push((spelt::<T>(spelling), value));
        }
        any().filter_map(move |token| kinds.iter().find(|(kind, _)| *kind == token).map(|&(_, value)| value))
    }

    /// Any of some keywords or marks, with its text and its place. `spellings` has spaces between them: `"+ -"`.
    #[track_caller]
    pub fn any_word(&'a self, spellings: &str) -> impl Parser<'a, &'a [T], Name<'a>, Extra> + Clone + use<'a, T> {
        let words: Vec<_> = spellings.split_whitespace().map(|spelling| (spelling, ())).collect();
        self.one_of(&words).map_with(|(), extra| self.name_at(extra.span()))
    }

    /// What `parser` gives, with the source that it matched.
    pub fn spanned<O: 'a>(&'a self, parser: impl Parser<'a, &'a [T], O, Extra> + 'a) -> Rule<'a, T, (O, Span)> {
        parser.map_with(|output, extra| (output, self.span(extra.span()))).boxed()
    }

    /// A token of a kind, with its text.
    pub fn name(&'a self, kind: T) -> impl Parser<'a, &'a [T], Name<'a>, Extra> + Clone {
        just(kind).map_with(|_, extra| self.name_at(extra.span()))
    }

    /// A token of a kind, as the number that it spells. One that does not fit in `N` is the error `code`, which is
    /// reported with those of the analysis.
    pub fn number<N: FromStr + Default + 'a>(&'a self, kind: T, code: &'static str) -> Rule<'a, T, N> {
        let parse = move |digits: Name| {
            digits.text.parse().unwrap_or_else(|_| {
                self.unfit_numbers.borrow_mut().insert(digits.span, code);
                N::default()
            })
        };
        self.name(kind).map(parse).boxed()
    }

    /// The text and the place of some tokens, which chumsky counts by index.
    pub fn name_at(&self, tokens: SimpleSpan) -> Name<'a> {
        let span = self.span(tokens);
        Name { text: self.sources.text(span), span }
    }

    /// A keyword or a mark that must come next.
    #[track_caller]
    pub fn expect(&'a self, spelling: &'static str) -> impl Parser<'a, &'a [T], (), Extra> + Clone {
        let wanted = spelt::<T>(spelling);
        custom(move |input: &mut Cursor<'a, '_, T>| {
            if input.peek() != Some(wanted) {
                self.missing(input, || quoted(spelling));
                self.skip_to_nearby(input, wanted);
            }
            if input.peek() == Some(wanted) {
                self.pass_landmark(input);
            }
            Ok(())
        })
    }

    fn pass_landmark(&self, input: &mut Cursor<'a, '_, T>) {
        input.skip();
        self.recovery.damage_log.reach(position(input), self.recovery.lexical_errors);
        self.recovery.damage_log.landmark(position(input));
    }

    /// A token of a kind that must come next. `what` is how a person would ask for it: "a name".
    pub fn expect_name(&'a self, kind: T, what: &'static str) -> impl Parser<'a, &'a [T], Name<'a>, Extra> + Clone {
        self.name(kind).or(self.absent(what).map(|span| Name { text: "", span }))
    }

    /// A phrase that must come next. `what` is how a person would ask for it: "an expression".
    pub fn required<P: Phrase<'a>>(
        &'a self,
        parser: impl Parser<'a, &'a [T], &'a Node<P>, Extra> + 'a,
        what: &'static str,
    ) -> Rule<'a, T, &'a Node<P>> {
        parser.or(self.absent(what).map(|span| self.node(P::default(), span))).boxed()
    }

    /// Reports that `what` should have come here, and gives the place.
    pub fn absent(&'a self, what: &'static str) -> impl Parser<'a, &'a [T], Span, Extra> + Clone {
        custom(move |input: &mut Cursor<'a, '_, T>| {
            self.missing(input, || what.to_owned());
            Ok(self.span((position(input)..position(input)).into()))
        })
    }

    /// Matches `parser`, which the language does not allow, and reports it in the grammar's own words.
    pub fn forbidden<O: 'a>(
        &'a self,
        parser: impl Parser<'a, &'a [T], O, Extra> + 'a,
        complaint: fn(Name<'a>) -> Diagnostic,
    ) -> Rule<'a, T, O> {
        custom(move |input: &mut Cursor<'a, '_, T>| {
            let start = position(input);
            let output = input.parse(&parser)?;
            let matched = self.name_at((start..position(input)).into());
            self.report(input, start, || self.reworded(complaint(matched), ""));
            Ok(output)
        })
        .boxed()
    }

    /// `inner` between a pair of the language's [`BRACKETS`](Token::BRACKETS). It fails if `open` does not come next.
    #[track_caller]
    pub fn between<O: 'a>(
        &'a self,
        open: &'static str,
        inner: impl Parser<'a, &'a [T], O, Extra> + 'a,
        close: &'static str,
    ) -> Rule<'a, T, O> {
        let opener = spelt::<T>(open);
        let closer = spelt::<T>(close);
        let holds_statements = !is_parenthesis(open);
        assert!(
            brackets::<T>().any(|pair| pair == (open, close)),
            "add {:?} to the `BRACKETS` of this language's tokens",
            (open, close)
        );
        custom(move |input: &mut Cursor<'a, '_, T>| {
            let start = position(input);
            if input.peek() != Some(opener) {
                return Err(Mistake { at: start as u32, wording: Wording::None });
            }
            if holds_statements {
                self.pass_landmark(input)
            } else {
                input.skip()
            }
            let outer = self.recovery.group.replace(Some(Group { opener: start, closer, spelling: close }));
            let output = input.parse(&inner);
            if input.peek() != Some(closer) {
                self.unclosed(input, || quoted(close));
                self.skip_group(input);
            }
            if input.peek() == Some(closer) {
                input.skip();
            }
            self.recovery.group.set(outer);
            output
        })
        .boxed()
    }

    /// One whole file, in a language that has [`FILE_BOUNDS`](Token::FILE_BOUNDS). It fails if there are no more.
    pub fn file<O: 'a>(&'a self, inner: impl Parser<'a, &'a [T], O, Extra> + 'a) -> Rule<'a, T, O> {
        self.between(FILE_START, inner, FILE_END)
    }

    /// As [`between`](Self::between), where the group must come next. Without it, the result is the default.
    /// For a node, which has no default, use [`required`](Self::required) on `between`.
    #[track_caller]
    pub fn expect_between<O: Default + 'a>(
        &'a self,
        open: &'static str,
        inner: impl Parser<'a, &'a [T], O, Extra> + 'a,
        close: &'static str,
    ) -> Rule<'a, T, O> {
        let opener = spelt::<T>(open);
        let group = self.between(open, inner, close);
        custom(move |input: &mut Cursor<'a, '_, T>| {
            if input.peek() != Some(opener) {
                self.missing(input, || quoted(open));
                self.skip_to_nearby(input, opener);
            }
            Ok(attempt(input, &group).unwrap_or_default())
        })
        .boxed()
    }

    /// `operand (operator operand)*`, grouped to the left: a table of [`operators`](Self::operators) with one row.
    pub fn chain<P: Phrase<'a>, O: 'a>(
        &'a self,
        operand: Rule<'a, T, &'a Node<P>>,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(&'a Node<P>, O, &'a Node<P>) -> P + 'a,
    ) -> Rule<'a, T, &'a Node<P>> {
        self.operators(operand).left(operator, combine).rule()
    }

    /// A rule that may contain itself, within the limit on nesting.
    pub fn recursive<P: Phrase<'a>, R: Parser<'a, &'a [T], &'a Node<P>, Extra> + 'a>(
        &'a self,
        define: impl FnOnce(Rule<'a, T, &'a Node<P>>) -> R,
    ) -> Rule<'a, T, &'a Node<P>> {
        recursive(|itself| {
            let nested = custom(move |input: &mut Cursor<'a, '_, T>| {
                self.nested(input, |input| input.parse(&itself))
                    .unwrap_or_else(|span| Ok(self.node(P::default(), span)))
            });
            define(nested.boxed()).boxed()
        })
        .boxed()
    }

    /// Parses one level deeper. At the limit it gives up on the rest of the program instead, and gives the place.
    pub(crate) fn nested<O>(
        &self,
        input: &mut Cursor<'a, '_, T>,
        parse: impl FnOnce(&mut Cursor<'a, '_, T>) -> O,
    ) -> Result<O, Span> {
        if self.depth.get() == limits::NESTING {
            return Err(self.abandon(input));
        }
        self.depth.set(self.depth.get() + 1);
        let output = limits::with_stack(|| parse(input));
        self.depth.set(self.depth.get() - 1);
        Ok(output)
    }
}
