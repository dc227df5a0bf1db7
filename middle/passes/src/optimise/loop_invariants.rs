//! Loop-invariant code motion: what has the same value on every turn is computed once, before the loop.
//!
//! The loop may run no turns, so only what cannot fail is moved. A claim that is true inside the loop need not be true
//! before it, so what moves makes only the claims that range analysis can prove there. For an array's row, what moves is
//! a reference to it.

use std::cell::OnceCell;

use hourglass_attributes::NodeId;
use hourglass_ir::{Claim, Expr, FunctionId, Kinds, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::ranges::{Ranges, claim_holds};
use crate::analysis::{Analysis, Changes, Interval};
use crate::dataflow::Lattice;
use crate::dataflow::nests::outer_loops;
use crate::dataflow::tree::{self, Forward, Step};
use crate::optimiser::Context;
use crate::rewrite::{is_atom, is_literal, is_static_place};

/// Each one takes a register or a word of the frame for the whole loop.
const MOST_FOR_A_LOOP: usize = 8;
/// Larger expressions are moved in pieces.
const LARGEST: u16 = 24;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::LOOP, |analysis, function, body| {
        let outer_loops = outer_loops(body);
        Motion { context, analysis, function, body, outer_loops, on_entry: OnceCell::new() }.find_loops(body)
    });
}

struct Motion<'m, 'a> {
    context: &'m Context<'m, 'a>,
    analysis: &'m Analysis<'m, 'a>,
    function: FunctionId,
    body: Expr<'a>,
    /// Nothing is moved out of these.
    outer_loops: FxHashSet<NodeId>,
    /// The ranges just before each loop, found when something that makes a claim is first to be moved.
    on_entry: OnceCell<FxHashMap<NodeId, Ranges>>,
}

/// The innermost loop.
struct Loop<'a> {
    node: Expr<'a>,
    changes: Changes,
    /// The statements that are to go before it.
    before: Vec<Expr<'a>>,
}

impl<'a> Motion<'_, 'a> {
    fn find_loops(&self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        match node.op {
            _ if !node.kinds.meets(Kinds::LOOP) => node,
            Op::While if !self.outer_loops.contains(&node.id) => {
                let mut changes = self.analysis.changes(node);
                changes.memory |= changes.variables.iter().any(|&variable| self.analysis.uses(variable).is_referred());
                let mut innermost = Loop { node, changes, before: Vec::new() };
                let condition = self.hoist_length(node.operands[0], &mut innermost);
                let repeat = [condition, node.operands[1]].map(|part| self.hoist(part, &mut innermost));
                let repeat = program.with_operands(node, &repeat);
                program.at(node.span).sequence(innermost.before, repeat)
            }
            _ => program.map_operands(node, |operand| self.find_loops(operand)),
        }
    }

    /// In `while i < length(v)`, the length is the first thing that the loop computes, so it moves although it may fail.
    fn hoist_length(&self, condition: Expr<'a>, innermost: &mut Loop<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = self.analysis.program.at(condition.span);
        match (condition.op, condition.operands) {
            (Op::Compare(_), &[counter, length])
                if is_atom(counter)
                    && length.op == Op::Length
                    && length.kinds.meets(Kinds::FAILURE)
                    && length.size <= LARGEST
                    && self.is_invariant(length, &innermost.changes) =>
            {
                program.with_operands(condition, &[counter, b.variable(b.temporary(&mut innermost.before, length))])
            }
            _ => condition,
        }
    }

    /// Moves a node out of a loop, or else whatever parts of it can be moved.
    fn hoist(&self, node: Expr<'a>, innermost: &mut Loop<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = self.analysis.program.at(node.span);
        if node.op == Op::While || innermost.before.len() == MOST_FOR_A_LOOP {
            return self.find_loops(node);
        }
        let is_row = node.op == Op::Index && program.is_aggregate(node.ty) && !is_static_place(node);
        let is_movable = node.size <= LARGEST
            && !node.kinds.meets(Kinds::FAILURE)
            && match node.op {
                Op::Index => is_row && self.is_fixed_place(node, &innermost.changes),
                Op::Arithmetic(_) | Op::Bitwise(_) | Op::Length | Op::Attribute(_) => {
                    !program.is_aggregate(node.ty) && self.is_invariant(node, &innermost.changes)
                }
                _ => false,
            };
        match is_movable.then(|| self.as_before(node, innermost.node)).flatten() {
            Some(row) if is_row => b.deref(b.variable(b.temporary(&mut innermost.before, b.reference(row)))),
            Some(value) => b.variable(b.temporary(&mut innermost.before, value)),
            None => program.map_operands(node, |operand| self.hoist(operand, innermost)),
        }
    }

    fn is_invariant(&self, node: Expr<'a>, changes: &Changes) -> bool {
        let operands_are = || node.operands.iter().all(|operand| self.is_invariant(operand, changes));
        match node.op {
            Op::Variable(variable) => {
                let may_be_stored_to = changes.memory && self.analysis.uses(variable).is_volatile();
                changes.variables.binary_search(&variable).is_err() && !may_be_stored_to
            }
            Op::Arithmetic(_) | Op::Bitwise(_) | Op::Convert | Op::Length => operands_are(),
            Op::Attribute(_) => !changes.memory && operands_are(),
            _ => is_literal(node),
        }
    }

    /// Whether a place is the same storage on every turn.
    fn is_fixed_place(&self, place: Expr<'a>, changes: &Changes) -> bool {
        match (place.op, place.operands) {
            (Op::Variable(variable), _) => changes.declared.binary_search(&variable).is_err(),
            (Op::Deref, &[reference]) => self.is_invariant(reference, changes),
            (Op::Field(_), &[record]) => self.is_fixed_place(record, changes),
            (Op::Index, &[array, index]) => self.is_fixed_place(array, changes) && self.is_invariant(index, changes),
            _ => false,
        }
    }

    /// An expression with the claims that are true of it just before a loop, if it cannot fail there.
    fn as_before(&self, node: Expr<'a>, repetition: Expr<'a>) -> Option<Expr<'a>> {
        let program = self.analysis.program;
        let mut makes_claims = false;
        node.walk(|part| makes_claims |= part.claim().is_some());
        if !makes_claims {
            return Some(node);
        }
        let on_entry = self.on_entry.get_or_init(|| {
            let at_start = self.context.optimiser.parameters.borrow().on_entry(program, self.function);
            let mut entries = Entries { analysis: self.analysis, ranges: FxHashMap::default() };
            tree::analyse(program, &mut entries, self.body, at_start);
            entries.ranges
        });
        let (moved, _) = self.prove_again(node, &mut on_entry.get(&repetition.id)?.clone())?;
        (!moved.kinds.meets(Kinds::FAILURE)).then_some(moved)
    }

    /// An expression with only the claims that follow from `ranges`, and its values; `None` if it is sure to fail.
    fn prove_again(&self, node: Expr<'a>, ranges: &mut Ranges) -> Option<(Expr<'a>, Interval)> {
        let proven: Option<Vec<_>> = node.operands.iter().map(|operand| self.prove_again(operand, ranges)).collect();
        let (operands, values): (Vec<_>, Vec<_>) = proven?.into_iter().unzip();
        let mut b = self.analysis.program.at(node.span);
        if let Some(claim) = Claim::open_to(node.op, node.ty).filter(|_| claim_holds(self.analysis, node, &values)) {
            b = b.claiming(claim);
        }
        let value = ranges.transfer(self.analysis, Step { node, is_place: false, operands: &values })?;
        Some((b.typed(node.op, node.ty, &operands), value))
    }
}

/// Range analysis that notes the facts just before each loop.
struct Entries<'e, 'a> {
    analysis: &'e Analysis<'e, 'a>,
    ranges: FxHashMap<NodeId, Ranges>,
}

impl<'a> Forward<'a> for Entries<'_, 'a> {
    type Facts = Ranges;
    type Value = Interval;

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    fn enter(&mut self, node: Expr<'a>, ranges: &mut Ranges) -> Option<Expr<'a>> {
        if node.op == Op::While {
            self.ranges.entry(node.id).or_insert_with(|| ranges.clone()).join(ranges);
        }
        None
    }

    fn transfer(&mut self, step: Step<'_, 'a, Interval>, ranges: &mut Ranges) -> Option<Interval> {
        ranges.transfer(self.analysis, step)
    }

    fn assume(&mut self, step: Step<'_, 'a, Interval>, value: Interval, holds: bool, ranges: &mut Ranges) -> bool {
        ranges.assume(self.analysis, step, value, holds)
    }

    fn widen(&mut self, repetition: Expr<'a>, head: &mut Ranges, end: &Ranges) -> bool {
        head.widen(self.analysis, repetition, end)
    }
}
