//! Common-subexpression elimination. The available expressions are a forward dataflow problem, and paths join by
//! intersection. Each fact also names the node that made it available, which is the one to keep its value.
//!
//! ```text
//! out[e]              = in ∪ { e }
//! out[place ← v]      = (in, without what reads that place) ∪ { place }
//! out[a call]         = in, without what the call may change
//! ```
//!
//! A first solution finds which nodes' values are wanted again, and a second rewrites. The first evaluation stays where it
//! is, and so fails where it did.

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, Kinds, Op, Type, VariableId, failure};
use hourglass_plugin::Target;

use crate::analysis::Analysis;
use crate::dataflow::Known;
use crate::dataflow::tree::{self, Forward, Step};
use crate::optimiser::Context;
use crate::rewrite::{Expression, declare_around_uses};

/// On a stack machine, keeping a value costs about as much as this many instructions.
const WORTH_A_SLOT: u32 = 6;
/// Each kept value takes a word of the frame on such a machine.
const MOST_SLOTS: usize = 16;
/// Larger expressions are reused in pieces.
const LARGEST: u16 = 16;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::ANY, |analysis, _, body| {
        let mut reuser = Reuser { analysis, target: context.target, kept: Default::default(), is_finding: true };
        if !reuser.may_repeat(body) {
            return body;
        }
        tree::analyse(context.program, &mut reuser, body, Known::default());
        if reuser.kept.is_empty() {
            return body;
        }
        reuser.is_finding = false;
        let body = tree::rewrite(context.program, &mut reuser, body, Known::default());
        let mut variables: Vec<_> = reuser.kept.into_values().collect();
        variables.sort_unstable();
        if context.target.has_registers {
            let b = context.program.at(body.span);
            b.sequence(variables.into_iter().map(|variable| b.declare(variable)).collect(), body)
        } else {
            variables.into_iter().fold(body, |body, variable| declare_around_uses(context.program, body, variable))
        }
    });
}

/// Each available expression, with the evaluation or the assignment that made it so.
type Available<'a> = Known<Expression<'a>, NodeId>;

struct Reuser<'r, 'a> {
    analysis: &'r Analysis<'r, 'a>,
    target: &'r Target,
    /// The variable that each node keeps its value in, if that is wanted again.
    kept: rustc_hash::FxHashMap<NodeId, VariableId>,
    is_finding: bool,
}

impl<'a> Reuser<'_, 'a> {
    /// Whether a node only computes a value, of which it would pay to keep a copy.
    #[inline]
    fn is_candidate(&self, node: Expr<'a>) -> bool {
        use Op::*;
        let acts =
            Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL | Kinds::CONSOLE | Kinds::ALLOCATION;
        let selects = matches!(node.op, Field(_) | Index | Deref | Attribute(_) | Element);
        (selects || matches!(node.op, Arithmetic(_) | Checked(_) | Bitwise(_) | Convert | Length | Require(_)))
            && node.size <= LARGEST
            && !node.kinds.meets(acts | Kinds::CONTROL | Kinds::JUMP)
            && !self.analysis.program.is_aggregate(node.ty)
            && (self.target.has_registers
                || self.analysis.program.census(node.ty).managed == 0 && self.cost(node) >= WORTH_A_SLOT)
    }

    /// About how many instructions a stack machine takes for an expression.
    fn cost(&self, node: Expr<'a>) -> u32 {
        let own = match node.op {
            Op::Field(_) => 0,
            Op::Index | Op::Element if failure::can_fail(node) => 8,
            Op::Index if node.operands[1].constant().is_some() => 0,
            Op::Index | Op::Element => 2,
            Op::Arithmetic(_) | Op::Checked(_) | Op::Bitwise(_)
                if matches!(node.ty, Type::INT32 | Type::FLOAT64) && self.target.is_narrow =>
            {
                WORTH_A_SLOT
            }
            _ => 1,
        };
        own + node.operands.iter().map(|operand| self.cost(operand)).sum::<u32>()
    }

    /// Whether any expression stands twice. In most small functions none does, and this is quicker than solving.
    fn may_repeat(&self, body: Expr<'a>) -> bool {
        const SMALL: u16 = 400;
        if body.size > SMALL {
            return true;
        }
        let mut seen = smallvec::SmallVec::<[Expression; 32]>::new();
        let mut repeats = false;
        body.walk(|node| {
            if !repeats && self.is_candidate(node) {
                repeats = seen.contains(&Expression(node));
                seen.push(Expression(node));
            }
        });
        repeats
    }

    fn survives_call(&self, expression: Expr<'a>, call: Expr<'a>) -> bool {
        // A register is saved and restored around a call, which costs more than one operation does.
        let is_cheap =
            expression.size <= 3 && !matches!(expression.op, Op::Arithmetic(operation) if operation.divides());
        if self.target.has_registers && is_cheap {
            return false;
        }
        !(self.analysis.stores(call) && self.analysis.reads_memory(expression))
    }
}

impl<'a> Forward<'a> for Reuser<'_, 'a> {
    type Facts = Available<'a>;
    type Value = ();

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    #[inline]
    fn transfer(&mut self, Step { node, is_place, .. }: Step<'_, 'a, ()>, available: &mut Available<'a>) -> Option<()> {
        match (node.op, node.operands) {
            (Op::Let(variable), _) => available.forget_if(|expression, _| {
                let mut mentions = false;
                expression.0.walk(|part| mentions |= part.op == Op::Variable(variable));
                mentions
            }),
            (Op::Assign, &[_, place]) => {
                available.forget_if(|expression, _| self.analysis.is_changed_by(expression.0, place));
                if self.is_candidate(place) && !self.analysis.operands_are_changed_by(place, place) {
                    available.learn(Expression(place), node.id);
                }
            }
            (Op::Call(_) | Op::CallClosure | Op::CallMethod(_) | Op::CopyElements, _) => {
                available.forget_if(|expression, _| !self.survives_call(expression.0, node))
            }
            _ if !is_place && self.is_candidate(node) => available.learn(Expression(node), node.id),
            _ => {}
        }
        Some(())
    }

    #[inline]
    fn enter(&mut self, node: Expr<'a>, available: &mut Available<'a>) -> Option<Expr<'a>> {
        if node.operands.is_empty() {
            return None;
        }
        let program = self.analysis.program;
        let first = available.get(Expression(node))?;
        if self.is_finding && (self.target.has_registers || self.kept.len() < MOST_SLOTS) {
            self.kept.entry(first).or_insert_with(|| program.add_variable("common", Default::default(), node.ty));
        }
        self.kept.get(&first).map(|&variable| program.at(node.span).variable(variable))
    }

    fn rewrite(&mut self, step: Step<'_, 'a, ()>, rebuilt: Expr<'a>, _: ()) -> Expr<'a> {
        let Some(&variable) = self.kept.get(&step.node.id).filter(|_| !step.is_place) else { return rebuilt };
        let program = self.analysis.program;
        let b = self.analysis.program.at(rebuilt.span);
        let keeping = |value| b.block(&[b.assign(b.variable(variable), value), b.variable(variable)]);
        match (rebuilt.op, rebuilt.operands) {
            (Op::Assign, &[value, place]) => program.with_operands(rebuilt, &[keeping(value), place]),
            _ => keeping(rebuilt),
        }
    }
}
