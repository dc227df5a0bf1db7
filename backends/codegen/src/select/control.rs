//! Statements, conditions and calls.

use hourglass_ir::{Arithmetic, Case, Comparison, Expr, Id, Op, Type, failure};
use hourglass_source::limits::with_stack;

use super::{Destination, Selector};
use crate::lowered::LAYOUT;
use crate::tac::{BlockId, Failure, Opcode, Operand};
use crate::{Operator, Test};

/// How many turns a loop is guessed to make.
const TURNS: f32 = 8.0;

impl<'a> Selector<'_, '_, 'a> {
    /// Evaluates any node.
    pub(super) fn evaluate(&mut self, node: Expr<'a>, to: Destination) {
        // Under a `unit` node, a value is thrown away.
        let to = if node.ty == Type::UNIT && to != Destination::Return { Destination::Nowhere } else { to };
        let outer = self.span;
        self.span = failure::span_within(node, outer);
        with_stack(|| self.statement(node, to));
        self.span = outer;
    }

    /// Sends a value where it is wanted.
    pub(super) fn deliver(&mut self, value: Option<Operand>, to: Destination) {
        match (to, value) {
            (Destination::Into(temp), Some(value)) if value != Operand::Temp(temp) => {
                self.emit(Opcode::Move, Some(temp), &[value])
            }
            (Destination::Return, value) => {
                self.end(Opcode::Return, value.filter(|_| self.result.has_value()).as_slice())
            }
            _ => {}
        }
    }

    fn statement(&mut self, node: Expr<'a>, to: Destination) {
        let program = self.lowered.program;
        match (node.op, node.operands) {
            (Op::Block, [earlier @ .., last]) => {
                for statement in earlier {
                    self.evaluate(statement, Destination::Nowhere);
                }
                return self.evaluate(last, to);
            }
            (Op::Block, []) => {}
            (Op::Let(variable), _)
                if self.lowered.analysis.uses(variable).is_referred()
                    || program.is_aggregate(program.variable(variable).ty) =>
            {
                let ty = program.variable(variable).ty;
                let offset = self.function.variables_end;
                self.offsets.insert(variable, offset);
                self.function.in_memory.push((variable, offset));
                self.function.variables_end = offset.saturating_add(LAYOUT.size(program, ty)).min(1 << 30);
                self.function.variable_references.add_value(program, LAYOUT, ty, offset);
            }
            (Op::Let(variable), value) => match (Destination::Into(self.temp_of(variable)), value) {
                (into, [value]) => self.evaluate(value, into),
                (into, _) => self.deliver(Some(Operand::Constant(0)), into),
            },
            (Op::Assign, &[value, place]) => self.assign(value, place),
            (Op::If, &[condition, then, otherwise]) => return self.choice(condition, [then, otherwise], to),
            (Op::Switch(cases), &[index, ref exits @ .., _]) => {
                return self.jump_table(index, program.cases(cases), exits);
            }
            (Op::While, &[condition, body]) => self.repetition(condition, body),
            (Op::Label(label), &[body]) => {
                let end = self.new_block();
                self.labels.insert(label, (end, to));
                self.evaluate(body, to);
                return self.begin(end);
            }
            (Op::Exit(_) | Op::Return, value) => {
                let (end, to) = if let Op::Exit(label) = node.op {
                    self.labels[&label]
                } else {
                    (BlockId::new(0), Destination::Return)
                };
                match value {
                    [value] => self.evaluate(value, to),
                    _ => self.deliver(None, to),
                }
                return self.jump(end);
            }
            (Op::Fail(message) | Op::Exhausted(message), _) => {
                let detail = self.operands(node.operands);
                return self.end(
                    Opcode::Fail(Failure { message, is_exhaustion: matches!(node.op, Op::Exhausted(_)) }),
                    &detail,
                );
            }
            (Op::TailCall, &[call]) => return self.tail_call(call),
            (Op::Call(_) | Op::CallIndirect, _) if to == Destination::Return && self.can_leave_first(node) => {
                return self.tail_call(node);
            }
            _ => {
                let value = self.compute(node, if let Destination::Into(temp) = to { Some(temp) } else { None });
                return self.deliver(Some(value), to);
            }
        }
        self.deliver(None, to);
    }

    fn tail_call(&mut self, call: Expr<'a>) {
        let operands = self.operands(call.operands);
        let function = if let Op::Call(function) = call.op { Some(function) } else { None };
        self.end(Opcode::TailCall(function), &operands);
    }

    /// Whether a last call may as well be a tail call: nothing points into this function's frame, and the arguments are
    /// all in registers.
    fn can_leave_first(&self, call: Expr<'a>) -> bool {
        let is_cold = matches!(call.op, Op::Call(function) if self.lowered.program.function(function).cold);
        let fits = call.operands.len() <= self.function.processor.convention.arguments.len();
        self.lowered.optimise && !is_cold && fits && self.function.in_memory.is_empty()
    }

    fn choice(&mut self, condition: Expr<'a>, branches: [Expr<'a>; 2], to: Destination) {
        let blocks = [self.new_block(), self.new_block()];
        let end = self.new_block();
        let weight = self.weight;
        self.branch(condition, blocks[0], blocks[1]);
        let is_rare = |branch: Expr| {
            matches!(branch.op, Op::Fail(_) | Op::Exhausted(_))
                || matches!(branch.op, Op::Call(callee) if self.lowered.program.function(callee).cold)
        };
        let shares = match branches.map(is_rare) {
            [true, false] => [0.001, 1.0],
            [false, true] => [1.0, 0.001],
            _ => [0.5, 0.5],
        };
        for ((block, branch), share) in blocks.into_iter().zip(branches).zip(shares) {
            self.weight = (weight * share).max(f32::MIN_POSITIVE);
            self.begin(block);
            self.evaluate(branch, to);
            self.jump(end);
        }
        self.weight = weight;
        self.begin(end);
    }

    /// Lowering has left a case for every index, and an exit without a value for every branch.
    fn jump_table(&mut self, index: Expr<'a>, cases: &[Case], exits: &[Expr<'a>]) {
        let index = self.value(index);
        let blocks = exits.iter().map(|_| self.new_block()).collect::<Vec<_>>();
        if let Some(current) = self.current {
            self.function.blocks[current.index()].table = cases.iter().map(|case| blocks[case.branch]).collect();
        }
        self.end(Opcode::JumpTable, &[index]);
        for (block, exit) in blocks.into_iter().zip(exits) {
            self.begin(block);
            self.evaluate(exit, Destination::Nowhere);
        }
    }

    /// The test comes after the body, so that a turn takes one branch.
    fn repetition(&mut self, condition: Expr<'a>, body: Expr<'a>) {
        let [again, test, end] = [(); 3].map(|()| self.new_block());
        let weight = self.weight;
        self.is_target[again.index()] = self.current.is_some();
        self.jump(if condition.constant() == Some(1) { again } else { test });
        self.weight = (weight * TURNS).min(1e20);
        self.begin(again);
        self.evaluate(body, Destination::Nowhere);
        self.begin(test);
        self.branch(condition, again, end);
        self.weight = weight;
        self.begin(end);
    }

    /// Ends the block by going one of two ways.
    pub(super) fn branch(&mut self, condition: Expr<'a>, yes: BlockId, no: BlockId) {
        let outer = self.span;
        self.span = condition.span.or(outer);
        with_stack(|| match (condition.op, condition.operands) {
            (Op::Constant(truth), _) => self.jump(if truth == 1 { yes } else { no }),
            (Op::Not, &[inner]) => self.branch(inner, no, yes),
            (Op::Block, &[ref earlier @ .., last]) => {
                for statement in earlier {
                    self.evaluate(statement, Destination::Nowhere);
                }
                self.branch(last, yes, no);
            }
            (Op::If, &[first, then, otherwise]) => {
                let decided = |branch: Expr| branch.constant().map(|truth| if truth == 1 { yes } else { no });
                let blocks = [then, otherwise].map(|branch| decided(branch).unwrap_or_else(|| self.new_block()));
                self.branch(first, blocks[0], blocks[1]);
                for (block, branch) in
                    blocks.into_iter().zip([then, otherwise]).filter(|(_, branch)| branch.constant().is_none())
                {
                    self.begin(block);
                    self.branch(branch, yes, no);
                }
            }
            // Whatever its sign, a number is a multiple of a power of two just when its low bits are zero.
            (Op::Compare(relation), &[left, right])
                if relation.is_equality()
                    && right.constant() == Some(0)
                    && left.op == Op::Arithmetic(Arithmetic::Remainder)
                    && left.operands[1].constant().is_some_and(|divisor| divisor > 0 && divisor.count_ones() == 1) =>
            {
                let [number, divisor] = left.parts();
                let number = self.value(number);
                let mask = Operand::Constant(divisor.constant().unwrap_or(1) - 1);
                let low_bits = self.binary(Operator::And, None, number, mask);
                self.end(Opcode::Branch(Test::Signed(relation), yes, no), &[low_bits, Operand::Constant(0)]);
            }
            (Op::Compare(_) | Op::Below, _) => {
                let test = if let Op::Compare(relation) = condition.op { Test::Signed(relation) } else { Test::Below };
                let operands = self.operands(condition.operands);
                self.end(Opcode::Branch(test, yes, no), &operands);
            }
            _ if condition.ty == Type::NEVER => self.evaluate(condition, Destination::Nowhere),
            _ => {
                let truth = self.value(condition);
                self.end(Opcode::Branch(Test::Signed(Comparison::Ne), yes, no), &[truth, Operand::Constant(0)]);
            }
        });
        self.span = outer;
    }
}
