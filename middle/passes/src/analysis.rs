//! What passes and back ends know about a program.
//!
//! An [`Analysis`] has the attributes: those that the program keeps for [each function](hourglass_ir::attributes), and
//! those that depend on other functions too, `effects` and `constant`. `ranges` is a flow analysis.

mod annotations;
mod calls;
mod changes;
mod constant;
mod display;
mod effects;
mod interval;
pub(crate) mod ranges;

use std::cell::OnceCell;
use std::rc::Rc;

pub use annotations::Annotations;
pub use calls::CallGraph;
pub use changes::Changes;
pub(crate) use constant::calculate;
pub use display::{describe, describe_with};
pub use effects::Effects;
use hourglass_attributes::{Attribute, Evaluator};
use hourglass_ir::attributes::{Attributes, Summary, Uses};
use hourglass_ir::{FunctionId, Program, VariableId};
pub use interval::Interval;

#[expect(deprecated, reason = "this is where they were released")]
pub use crate::compat::{EffectsOf, FunctionUse, Survey, VariableUse};

/// The attributes of a program as it was when this was made. Making one costs only what has changed since the last.
pub struct Analysis<'p, 'a> {
    /// The program.
    pub program: &'p Program<'a>,
    attributes: Rc<Attributes<'a>>,
    calls: OnceCell<CallGraph>,
    evaluator: Evaluator,
    effects: Attribute<Effects>,
    constant: Attribute<Option<i32>>,
}

impl<'p, 'a> Analysis<'p, 'a> {
    /// The attributes of a program.
    pub fn new(program: &'p Program<'a>) -> Self {
        Analysis::with_evaluator(program, &Evaluator::default())
    }

    fn with_evaluator(program: &'p Program<'a>, evaluator: &Evaluator) -> Self {
        Analysis {
            program,
            attributes: program.attributes(),
            calls: OnceCell::new(),
            evaluator: evaluator.clone(),
            effects: evaluator.synthesised("effects"),
            constant: evaluator.synthesised("constant"),
        }
    }

    /// Makes a pass's own attributes. The page then shows which of these ones they read.
    pub fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    /// How a variable is used.
    #[inline]
    pub fn uses(&self, variable: VariableId) -> &Uses<'a> {
        self.attributes.uses(variable)
    }

    /// What a function captures, calls and declares.
    #[inline]
    pub fn summary(&self, function: FunctionId) -> &Summary<'a> {
        self.attributes.summary(function)
    }

    /// Who calls whom, and what each call may do.
    #[inline]
    pub fn calls(&self) -> &CallGraph {
        self.calls.get_or_init(|| CallGraph::new(self.program, &self.attributes))
    }
}
