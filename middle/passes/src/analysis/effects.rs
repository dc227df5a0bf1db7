//! `effects`, a synthesised attribute: what evaluating a node may do beside giving its value.

use std::ops::BitOr;

use hourglass_attributes::{Attribute, Evaluator};
use hourglass_ir::{Expr, Op, failure};

use super::Survey;
use super::survey::{allocates, calls_unknown};

/// A set of effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    /// None at all.
    pub const NONE: Effects = Effects(0);
    /// Assigns a variable by name.
    pub const ASSIGNS: Effects = Effects(1);
    /// Stores through a reference, to an object or to raw memory, or calls something that stores outside itself.
    pub const STORES: Effects = Effects(2);
    /// Reads or writes, fails, jumps, or might not finish.
    pub const OBSERVABLE: Effects = Effects(4);
    /// Allocates, and so may move every object.
    pub const COLLECTS: Effects = Effects(8);
    /// Changes any storage.
    pub const WRITES: Effects = Effects(1 | 2);

    /// Whether any of `these` is in the set.
    pub fn any(self, these: Effects) -> bool {
        self.0 & these.0 != 0
    }

    /// Whether the node can be left out if its value is not wanted.
    pub fn is_removable(self) -> bool {
        !self.any(Effects::WRITES | Effects::OBSERVABLE)
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}

/// The attribute, over one survey.
pub struct EffectsOf<'s, 'a> {
    survey: &'s Survey<'a>,
    effects: Attribute<Effects>,
}

impl<'s, 'a> EffectsOf<'s, 'a> {
    /// The attribute, with nothing computed yet.
    pub fn new(survey: &'s Survey<'a>) -> Self {
        EffectsOf { survey, effects: Evaluator::default().synthesised("effects") }
    }

    /// The effects of a node and its operands.
    pub fn tree(&self, node: Expr<'a>) -> Effects {
        if node.operands.is_empty() {
            return self.own(node);
        }
        self.effects
            .at(node, || node.operands.iter().fold(self.own(node), |effects, operand| effects | self.tree(operand)))
    }

    /// The effects of a node apart from its operands.
    pub fn own(&self, node: Expr<'a>) -> Effects {
        let when = |holds: bool, effects: Effects| if holds { effects } else { Effects::NONE };
        let stores = || when(self.survey.writes_memory(node), Effects::STORES);
        match node.op {
            Op::Constant(_) | Op::Variable(_) => Effects::NONE,
            Op::Assign if node.operands[1].root().variable().is_some() => Effects::ASSIGNS,
            Op::Assign => Effects::STORES,
            Op::Call(callee) => {
                Effects::OBSERVABLE | stores() | when(self.survey.functions[callee].collects, Effects::COLLECTS)
            }
            op if calls_unknown(op) => Effects::OBSERVABLE | Effects::STORES | Effects::COLLECTS,
            op => {
                let acts =
                    matches!(op, Op::While | Op::Exit(_) | Op::Return | Op::Write | Op::Read(_) | Op::Primitive(_));
                when(acts || failure::can_fail(node), Effects::OBSERVABLE)
                    | when(allocates(op), Effects::COLLECTS)
                    | stores()
            }
        }
    }
}
