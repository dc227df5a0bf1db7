//! Finds the variables that hold references across a collection. The *fresh* variables, which have been assigned since the
//! last point that may collect, are a forward dataflow problem, and paths join by intersection.
//!
//! ```text
//! out[x ← e]                  = in ∪ { x }
//! out[what may collect]       = ∅
//! ```
//!
//! A variable that is read where it is not fresh is a root. So is any that this cannot follow.

use hourglass_ir::{Expr, FunctionId, IdMap, Kinds, Op, VariableId};
use hourglass_passes::analysis::{Analysis, Effects};
use hourglass_passes::dataflow::Known;
use hourglass_passes::dataflow::tree::{self, Forward, Step};

type Fresh = Known<VariableId, ()>;

/// Marks the roots among a function's own variables.
pub(super) fn find<'a>(
    analysis: &Analysis<'_, 'a>,
    function: FunctionId,
    body: Expr<'a>,
    is_root: &mut IdMap<VariableId, bool>,
) {
    let mut finder = Finder { analysis, function, is_root };
    let mut fresh = Fresh::default();
    for &parameter in analysis.program.function(function).parameters {
        finder.declare(parameter, &mut fresh);
    }
    tree::analyse(analysis.program, &mut finder, body, fresh);
}

struct Finder<'f, 'a> {
    analysis: &'f Analysis<'f, 'a>,
    function: FunctionId,
    is_root: &'f mut IdMap<VariableId, bool>,
}

impl Finder<'_, '_> {
    fn holds_references(&self, variable: VariableId) -> bool {
        let program = self.analysis.program;
        self.analysis.uses(variable).owner() == Some(self.function)
            && program.census(program.variable(variable).ty).managed > 0
    }

    fn declare(&mut self, variable: VariableId, fresh: &mut Fresh) {
        if self.holds_references(variable) {
            let program = self.analysis.program;
            let uses = self.analysis.uses(variable);
            self.is_root[variable] |=
                uses.is_captured() || uses.is_referred() || program.is_aggregate(program.variable(variable).ty);
            fresh.learn(variable, ());
        }
    }
}

impl<'a> Forward<'a> for Finder<'_, 'a> {
    type Facts = Fresh;
    type Value = ();

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    fn transfer(&mut self, Step { node, is_place, .. }: Step<'_, 'a, ()>, fresh: &mut Fresh) -> Option<()> {
        match node.op {
            Op::Let(variable) => self.declare(variable, fresh),
            Op::Variable(variable) if !self.holds_references(variable) => {}
            Op::Variable(variable) if is_place => fresh.learn(variable, ()),
            Op::Variable(variable) => self.is_root[variable] |= fresh.get(variable).is_none(),
            _ if !node.kinds.meets(Kinds::CALL | Kinds::UNKNOWN_CALL) => {}
            _ if self.analysis.own_effects(node).any(Effects::COLLECTS) => *fresh = Fresh::default(),
            _ => {}
        }
        Some(())
    }
}
