//! A language's attributes as one thing, and the step that evaluates and checks them.

use hourglass_attributes::{Cycle, Described, Evaluator};
use hourglass_ir::{Job, Stopped};
use hourglass_source::{Diagnostic, Diagnostics};

use crate::Steps;
use crate::steps::end_analysis;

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
        let evaluator = self.evaluator();
        let analysis = new(root, &evaluator);
        collect(&analysis, &mut self.diagnostics);
        end_analysis(self, &evaluator, |cycle| analysis.word_cycle(cycle), || analysis.describe())?;
        Ok(analysis)
    }
}
