//! The steps of a front end, as methods on its job. Each stops the front end if it was the last one wanted or if it
//! finds errors, and fills in the views when there are any.
//!
//! A front end takes two: it parses, with [`Steps`] or [`Parse`](crate::Parse), and then it calls
//! [`analyse`](crate::Analyse::analyse). The prelude has all three traits.

use hourglass_attributes::{Cycle, Described, Evaluator};
use hourglass_plugin::editing::Editing;
use hourglass_plugin::{Job, Stage, Stopped};
use hourglass_source::{Diagnostic, SourceFile};
use rustc_hash::FxHashSet;

use crate::{Grammar, Node, Phrase, Rule, Token, parse};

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
    #[deprecated(note = "`job.analyse` takes all the steps of an analysis")]
    fn evaluator(&self) -> Evaluator;

    /// Ends the analysis, after its errors have been reported. `values` describes each attribute, if they are shown.
    ///
    /// # Errors
    /// If there are errors, or the analysis was all that was wanted.
    #[deprecated(note = "`job.analyse` takes all the steps of an analysis")]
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
        let tokens = parse::tokens(self)?;
        parse::run(self, tokens, program).finish(self)
    }

    fn evaluator(&self) -> Evaluator {
        evaluator(self)
    }

    fn analysed<const N: usize>(
        &mut self,
        evaluator: &Evaluator,
        values: impl FnOnce() -> [Described; N],
    ) -> Result<(), Stopped> {
        end_analysis(self, evaluator, |_| None, || values().concat())
    }
}

/// An evaluator that records its reads if they are to be shown.
pub(crate) fn evaluator(job: &Job) -> Evaluator {
    match &job.views {
        None => Evaluator::default(),
        Some(views) if views.editing.is_some() => {
            Evaluator::describing(views.tree.iter().map(|node| node.id).collect())
        }
        Some(_) => Evaluator::recording(),
    }
}

/// The question, if the job is for an editor.
pub(crate) fn editing<'j>(job: &'j Job) -> Option<&'j Editing> {
    job.views.as_ref()?.editing.as_ref()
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
