//! One run of a grammar over tokens, and the ways to ask for it beyond [`Steps::parse`](crate::Steps::parse).

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use chumsky::Parser;
use hourglass_attributes::Tree;
use hourglass_plugin::view::TreeNode;
use hourglass_plugin::{Job, Stage, Stopped};
use hourglass_source::{Diagnostic, Span};

use crate::habits::Habits;
use crate::lexer::{Tokens, lex};
use crate::mistake::Wording;
use crate::recovery::Recovery;
use crate::steps::editing;
use crate::{Damage, Grammar, Mistake, Node, Phrase, Rule, Token};

/// Extends [`Job`] with more ways to parse.
pub trait Parse<'a> {
    /// As [`parse`](crate::Steps::parse), but syntax errors do not stop the front end. It gets the tree as far as it
    /// could be made, and must heed the [`Damage`]. The analysis then ends the job.
    ///
    /// # Errors
    /// If the tree was all that was wanted, or there is none.
    fn parse_despite_errors<T: Token, P: Phrase<'a>>(
        &mut self,
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<(&'a Node<P>, Damage<'a>), Stopped>;

    /// As [`parse`](crate::Steps::parse), on tokens that another lexer has made. Their spans are in the job's sources.
    ///
    /// # Errors
    /// If there are syntax errors, or the tree was all that was wanted.
    fn parse_tokens<T: Token, P: Phrase<'a>>(
        &mut self,
        tokens: &[(T, Span)],
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<&'a Node<P>, Stopped>;
}

impl<'a> Parse<'a> for Job<'a> {
    fn parse_despite_errors<T: Token, P: Phrase<'a>>(
        &mut self,
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<(&'a Node<P>, Damage<'a>), Stopped> {
        let tokens = tokens(self)?;
        let parsed = run(self, tokens, program);
        let is_abandoned = self.diagnostics.shown().iter().any(|error| &*error.code == "S0004");
        if !self.diagnostics.has_errors() || self.goal <= Stage::Syntax || is_abandoned {
            return Ok((parsed.finish(self)?, Damage::default()));
        }
        _ = self.finish(Stage::Syntax);
        let root = parsed.root.ok_or(Stopped)?;
        show(self, root);
        report_numbers(self, parsed.unfit_numbers);
        // An editor's question brings no messages, and a likely answer is better than none.
        Ok((root, if editing(self).is_some() { Damage::default() } else { parsed.grammar.damage() }))
    }

    fn parse_tokens<T: Token, P: Phrase<'a>>(
        &mut self,
        tokens: &[(T, Span)],
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<&'a Node<P>, Stopped> {
        let (kinds, spans) = tokens.iter().copied().unzip();
        run(self, Tokens { kinds, spans, damaged: Vec::new() }, program).finish(self)
    }
}

/// The first stage.
pub(crate) fn tokens<T: Token>(job: &mut Job) -> Result<Tokens<T>, Stopped> {
    let tokens = lex::<T>(job);
    let has_cursor = editing(job).is_some_and(|editing| editing.cursor.is_some());
    if let (Some(views), false) = (&mut job.views, has_cursor) {
        let own = tokens.kinds.iter().zip(&tokens.spans).filter(|&(_, &span)| !job.sources.is_in_library(span));
        views.tokens = own.map(|(kind, &span)| (format!("{kind:?}"), span)).collect();
    }
    job.finish(Stage::Tokens).map(|()| tokens)
}

/// A parse whose errors have been reported.
pub(crate) struct Parsed<'a, T, P> {
    grammar: &'a Grammar<'a, T>,
    root: Option<&'a Node<P>>,
    unfit_numbers: BTreeMap<Span, &'static str>,
}

pub(crate) fn run<'a, T: Token, P: Phrase<'a>>(
    job: &mut Job<'a>,
    tokens: Tokens<T>,
    program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
) -> Parsed<'a, T, P> {
    let arena = job.arena;
    let grammar = &*arena.alloc(Grammar {
        sources: job.sources,
        arena,
        kinds: arena.alloc_slice_copy(&tokens.kinds),
        spans: arena.alloc_slice_copy(&tokens.spans),
        recovery: Recovery::new(arena.alloc_slice_copy(&tokens.damaged)),
        habits: RefCell::new(Some(Habits::new(T::HABITS))),
        node_count: Cell::new(0),
        depth: Cell::new(0),
        unfit_numbers: RefCell::default(),
    });
    drop(tokens);
    let whole = program(grammar).then_ignore(grammar.end_of_file());
    let (root, mistakes) = whole.parse(grammar.kinds).into_output_errors();
    // Taking things out of the grammar also frees them, which the arena would not.
    let worded = grammar.recovery.diagnostics.take();
    let unworded = |mistake: &Mistake| grammar.expected(mistake.at as usize, "something else");
    for mistake in &mistakes {
        match mistake.wording {
            Wording::Given(index) => job.diagnostics.error_with(|| worded[index as usize].clone()),
            Wording::None => job.diagnostics.error_with(|| unworded(mistake)),
            Wording::Withheld => {}
        }
    }
    if let (Some(withheld), false) = (mistakes.first(), job.diagnostics.has_errors()) {
        job.diagnostics.push(unworded(withheld));
    }
    grammar.habits.take();
    Parsed { grammar, root, unfit_numbers: grammar.unfit_numbers.take() }
}

impl<'a, T: Token, P: Phrase<'a>> Parsed<'a, T, P> {
    /// Ends the stage, and the job too if there were errors.
    pub(crate) fn finish(self, job: &mut Job) -> Result<&'a Node<P>, Stopped> {
        self.grammar.recovery.damage_log.forget();
        let goes_on_anyway = editing(job).is_some() && job.goal > Stage::Syntax;
        if let Some(root) = self.root.filter(|_| goes_on_anyway || !job.diagnostics.has_errors()) {
            show(job, root);
        }
        if job.finish(Stage::Syntax).is_err() && !goes_on_anyway {
            return Err(Stopped);
        }
        report_numbers(job, self.unfit_numbers);
        self.root.ok_or(Stopped)
    }
}

fn report_numbers(job: &mut Job, unfit_numbers: BTreeMap<Span, &'static str>) {
    for (span, code) in unfit_numbers {
        job.diagnostics.error_with(|| Diagnostic::error(code, "this number is too large", span));
    }
}

/// The phrases around a place, from the root down.
fn path_to<'a, P: Phrase<'a>>(root: &'a Node<P>, cursor: u32) -> Vec<TreeNode> {
    let inner = |node: &&'a Node<P>| {
        let mut found = None;
        node.phrase
            .children(|child| found = found.or((child.span.start..child.span.end).contains(&cursor).then_some(child)));
        found
    };
    let path = std::iter::successors(Some(root), inner).enumerate();
    path.map(|(depth, node)| TreeNode::new(node.id, depth, node.label(), node.span)).collect()
}

/// Fills in the view of the tree, if it is wanted.
fn show<'a, P: Phrase<'a>>(job: &mut Job, root: &'a Node<P>) {
    let Some(views) = &mut job.views else { return };
    if let Some(editing) = &views.editing {
        views.tree = editing.cursor.map(|cursor| path_to(root, cursor)).unwrap_or_default();
        return;
    }
    let tree = Tree::new(root);
    let mut path = Vec::new();
    let describe = |&node: &&'a Node<P>| {
        let parent = tree.parent(node).map(|parent| parent.id);
        while path.last().is_some_and(|&last| Some(last) != parent) {
            path.pop();
        }
        path.push(node.id);
        TreeNode::new(node.id, path.len() - 1, node.phrase.label(), node.span)
    };
    views.tree = tree.nodes().iter().map(describe).collect();
    views.tree.retain(|node| !job.sources.is_in_library(node.span));
}
