//! The steps of a front end, as methods on its job. Each stops the front end if it was the last one wanted or if it
//! finds errors, and fills in the views when there are any.

use std::cell::{Cell, RefCell};

use chumsky::Parser;
use hourglass_attributes::{Cycle, Described, Evaluator, Tree};
use hourglass_ir::view::TreeNode;
use hourglass_ir::{Job, Stage, Stopped};
use hourglass_source::{Diagnostic, SourceFile};
use rustc_hash::FxHashSet;

use crate::lexer::lex;
use crate::mistake::Wording;
use crate::recovery::Recovery;
use crate::{Grammar, Mistake, Node, Phrase, Rule, Token};

/// Extends [`Job`] with the steps that front ends share.
pub trait Steps<'a> {
    /// Lexes and parses the sources with the rule that `program` makes.
    ///
    /// # Errors
    /// If there are lexical or syntax errors, or the tree was all that was wanted.
    fn parse<T: Token, P: Phrase<'a>>(
        &mut self,
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<&'a Node<P>, Stopped>;

    /// An evaluator for the language's attributes, which records their reads if they are to be shown.
    fn evaluator(&self) -> Evaluator;

    /// Ends the analysis, after its errors have been reported. `values` describes each attribute, if they are shown.
    ///
    /// # Errors
    /// If there are errors, or the analysis was all that was wanted.
    fn analysed<const N: usize>(
        &mut self,
        evaluator: &Evaluator,
        values: impl FnOnce() -> [Described; N],
    ) -> Result<(), Stopped>;
}

impl<'a> Steps<'a> for Job<'a> {
    fn parse<T: Token, P: Phrase<'a>>(
        &mut self,
        program: impl FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, &'a Node<P>>,
    ) -> Result<&'a Node<P>, Stopped> {
        let tokens = lex::<T>(self);
        if let Some(views) = &mut self.views {
            let own = tokens.kinds.iter().zip(&tokens.spans).filter(|&(_, &span)| !self.sources.is_in_library(span));
            views.tokens = own.map(|(kind, &span)| (format!("{kind:?}"), span)).collect();
        }
        self.finish(Stage::Tokens)?;

        let arena = self.arena;
        let grammar = &*arena.alloc(Grammar {
            sources: self.sources,
            arena,
            kinds: arena.alloc_slice_copy(&tokens.kinds),
            spans: arena.alloc_slice_copy(&tokens.spans),
            recovery: Recovery::new(arena.alloc_slice_copy(&tokens.damaged)),
            node_count: Cell::new(0),
            depth: Cell::new(0),
            unfit_numbers: RefCell::default(),
        });
        drop(tokens);
        let whole = program(grammar).then_ignore(grammar.end_of_file());
        let (root, mistakes) = whole.parse(grammar.kinds).into_output_errors();
        // Taking them also frees them, which the arena would not.
        let worded = grammar.recovery.diagnostics.take();
        let unworded = |mistake: &Mistake| grammar.expected(mistake.at as usize, "something else");
        for mistake in &mistakes {
            match mistake.wording {
                Wording::Given(index) => self.diagnostics.error_with(|| worded[index as usize].clone()),
                Wording::None => self.diagnostics.error_with(|| unworded(mistake)),
                Wording::Withheld => {}
            }
        }
        if let (Some(withheld), false) = (mistakes.first(), self.diagnostics.has_errors()) {
            self.diagnostics.push(unworded(withheld));
        }
        if let (Some(views), Some(root), false) = (&mut self.views, root, self.diagnostics.has_errors()) {
            views.tree = outline(root);
            views.tree.retain(|node| !self.sources.is_in_library(node.span));
        }
        let unfit_numbers = grammar.unfit_numbers.take();
        self.finish(Stage::Syntax)?;
        for (span, code) in unfit_numbers {
            self.diagnostics.error_with(|| Diagnostic::error(code, "this number is too large", span));
        }
        root.ok_or(Stopped)
    }

    fn evaluator(&self) -> Evaluator {
        if self.views.is_some() { Evaluator::recording() } else { Evaluator::default() }
    }

    fn analysed<const N: usize>(
        &mut self,
        evaluator: &Evaluator,
        values: impl FnOnce() -> [Described; N],
    ) -> Result<(), Stopped> {
        end_analysis(self, evaluator, |_| None, || values().concat())
    }
}

/// Reports the cycles that were met, in `word`'s words if it has any, and fills in the views.
pub(crate) fn end_analysis(
    job: &mut Job,
    evaluator: &Evaluator,
    word: impl Fn(&Cycle) -> Option<Diagnostic>,
    values: impl FnOnce() -> Described,
) -> Result<(), Stopped> {
    for cycle in evaluator.cycles() {
        let nowhere = job.sources.files()[0].span(0..0);
        job.diagnostics.push(word(&cycle).unwrap_or_else(|| Diagnostic::error("I0003", cycle.to_string(), nowhere)));
    }
    if let Some(views) = &mut job.views {
        views.record = evaluator.record();
        views.values = values();
        views.values.sort();
        if job.sources.files().iter().any(SourceFile::is_library) {
            let shown: FxHashSet<_> = views.tree.iter().map(|node| node.id).collect();
            views.values.retain(|(instance, _)| shown.contains(&instance.node));
            views.record.reads.retain(|(reader, read)| shown.contains(&reader.node) && shown.contains(&read.node));
        }
    }
    job.finish(Stage::Analysis)
}

fn outline<'a, P: Phrase<'a>>(root: &'a Node<P>) -> Vec<TreeNode> {
    let (tree, mut path) = (Tree::new(root), Vec::new());
    let describe = |&node: &&'a Node<P>| {
        let parent = tree.parent(node).map(|parent| parent.id);
        while path.last().is_some_and(|&last| Some(last) != parent) {
            path.pop();
        }
        path.push(node.id);
        TreeNode::new(node.id, path.len() - 1, node.phrase.label(), node.span)
    };
    tree.nodes().iter().map(describe).collect()
}
