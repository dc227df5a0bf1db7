//! A language's attributes as one thing, and the step that evaluates and checks them.

use hourglass_attributes::{Cycle, Described, Evaluator};
use hourglass_plugin::editing::Editing;
use hourglass_plugin::{Job, Stopped};
use hourglass_source::{Diagnostic, Diagnostics, Sources};

use crate::steps::{editing, end_analysis, evaluator};

/// A struct of attributes. [Derive it](macro@crate::Attributes).
///
/// ```
/// use hourglass_attributes::{Attribute, Tree};
/// use hourglass_kit::{Attributes, Phrase};
/// # #[derive(Clone, Copy, Debug, Default, Phrase)]
/// # enum Shape { #[default] Error }
/// # type Node<'a> = &'a hourglass_kit::Node<Shape>;
///
/// #[derive(Attributes)]
/// struct Analysis<'a> {
///     tree: Tree<Node<'a>>,
///     #[inherited]
///     depth: Attribute<u32>,
/// }
///
/// impl<'a> Analysis<'a> {
///     fn depth(&self, node: Node<'a>) -> u32 {
///         self.depth.at(node, || self.tree.parent(node).map_or(0, |parent| self.depth(parent) + 1))
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(note = "write `#[derive(Attributes)]` above `{Self}`")]
pub trait Attributes {
    /// Every value computed so far, as text.
    fn describe(&self) -> Described;

    /// The error for a value that depends on itself. Without one, it is reported as a fault in the front end.
    fn word_cycle(&self, _cycle: &Cycle) -> Option<Diagnostic> {
        None
    }

    /// Answers an editor. `#[editor(…)]` above the struct writes this.
    fn survey(&self, _sources: &Sources, _editing: &mut Editing) {}

    /// Answers an editor, if the job is for one. [`Analyse::analyse`] calls this.
    fn tell_editor(&self, job: &mut Job) {
        if let Some(editing) = job.views.as_mut().and_then(|views| views.editing.as_mut()) {
            self.survey(job.sources, editing);
        }
    }
}

/// Extends [`Job`] with the whole of an analysis.
pub trait Analyse {
    /// Makes the attributes of the tree under `root` with `new`, and has `collect` report their errors.
    ///
    /// # Errors
    /// If there are errors, or the analysis was all that was wanted.
    fn analyse<N, A: Attributes>(
        &mut self,
        root: N,
        new: impl FnOnce(N, &Evaluator) -> A,
        collect: impl FnOnce(&A, &mut Diagnostics),
    ) -> Result<A, Stopped>;
}

impl Analyse for Job<'_> {
    fn analyse<N, A: Attributes>(
        &mut self,
        root: N,
        new: impl FnOnce(N, &Evaluator) -> A,
        collect: impl FnOnce(&A, &mut Diagnostics),
    ) -> Result<A, Stopped> {
        let evaluator = evaluator(self);
        let analysis = new(root, &evaluator);
        analysis.tell_editor(self);
        // An editor's job comes this far despite syntax errors, which the language's own checks do not expect to find.
        let mut unseen = Diagnostics::default();
        let has_come_through = editing(self).is_some() && self.diagnostics.has_errors();
        collect(&analysis, if has_come_through { &mut unseen } else { &mut self.diagnostics });
        end_analysis(self, &evaluator, |cycle| analysis.word_cycle(cycle), || analysis.describe())?;
        Ok(analysis)
    }
}
