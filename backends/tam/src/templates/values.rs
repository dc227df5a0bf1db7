//! Templates that leave a value on the stack.

use hourglass_ir::{Arithmetic, Claim, Comparison, Expr, FunctionId, Input, Op, Type, failure};
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{MAXINT, Primitive as P, Register};

use super::{Generator, WIDEST};
use crate::code::Item;
use crate::wide;

impl<'a> Generator<'_, 'a> {
    /// Evaluates a node. The stack grows by the size of its type.
    pub(super) fn value(&mut self, node: Expr<'a>) {
        let (outer, height) = (self.span, self.routine.height);
        self.span = failure::span_within(node, outer);
        with_stack(|| self.operation(node));
        self.set_height(height + self.size(node.ty));
        self.span = outer;
    }

    fn operands(&mut self, node: Expr<'a>) {
        node.operands.iter().for_each(|operand| self.value(operand));
    }

    /// `evaluate E1; evaluate E2; CALL p`
    fn apply(&mut self, node: Expr<'a>, primitive: P) {
        self.operands(node);
        self.emit(Primitive(primitive));
    }

    fn operation(&mut self, node: Expr<'a>) {
        match (node.op, node.operands) {
            (Op::Constant(value), _) if node.ty == Type::INT32 => {
                wide::split(value).into_iter().for_each(|word| self.emit(LoadLiteral(word)))
            }
            (Op::Constant(value), _) => self.literal(value),
            (Op::Address(data), _) => self.emit(LoadAddress(self.data[data] as i16, Register::Sb)),
            (Op::Code(function), _) => self.code_address(function),
            (Op::Aggregate, []) => self.zeros(self.size(node.ty)),
            (Op::Aggregate | Op::Reinterpret, _) => self.operands(node),

            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref | Op::Memory(_) | Op::Octet, _) => self.fetch(node),
            (Op::Ref, &[place]) => self.fetch_address(place),
            (Op::Assign, &[value, place]) => self.assign(value, place),

            (Op::Arithmetic(operation), _) => {
                self.apply(node, [P::Add, P::Sub, P::Mult, P::Div, P::Mod][operation as usize])
            }
            (Op::Compare(relation), &[left, _]) => {
                self.operands(node);
                if relation.is_equality() {
                    self.literal(self.size(left.ty));
                }
                self.emit(Primitive(match relation {
                    Comparison::Eq => P::Eq,
                    Comparison::Ne => P::Ne,
                    Comparison::Lt => P::Lt,
                    Comparison::Le => P::Le,
                    Comparison::Gt => P::Gt,
                    Comparison::Ge => P::Ge,
                }));
            }
            (Op::Below, _) => {
                self.operands(node);
                let (value, at_least_zero) =
                    (Load(1, -2, Register::St), [LoadLiteral(0), Primitive(P::Ge), Primitive(P::And), Pop(1, 1)]);
                [value, Primitive(P::Gt), value]
                    .into_iter()
                    .chain(at_least_zero)
                    .for_each(|instruction| self.emit(instruction));
            }
            (Op::Not, _) => self.apply(node, P::Not),
            (Op::And, _) => self.apply(node, P::And),
            (Op::Or, _) => self.apply(node, P::Or),
            (Op::Convert, &[number]) => {
                self.value(number);
                if failure::can_fail(node) {
                    let bias = self.check_range(node, number, 256);
                    self.add_constant(-bias);
                }
            }

            (Op::Call(function), _) => self.call(node, function),
            (Op::Closure(function), _) => {
                self.frame_address(self.level(function) - 1, 0);
                self.code_address(function);
            }
            (Op::CallClosure | Op::CallIndirect, &[ref arguments @ .., callee]) => {
                self.room_for_result(node);
                arguments.iter().for_each(|argument| self.value(argument));
                if node.op == Op::CallIndirect {
                    self.emit(LoadAddress(0, Register::Sb));
                    self.set_height(self.routine.height + 1);
                }
                self.value(callee);
                self.emit(CallIndirect);
            }

            (Op::Write, &[value]) if value.ty == Type::BYTE && value.constant() == Some(b'\n'.into()) => {
                self.emit(Primitive(P::PutEol))
            }
            (Op::Write, &[value]) => self.apply(node, if value.ty == Type::BYTE { P::Put } else { P::PutInt }),
            (Op::Read(Input::AtLineEnd), _) => self.apply(node, P::Eol),
            (Op::Read(Input::AtInputEnd), _) => self.apply(node, P::Eof),
            (Op::Read(Input::SkipLine), _) => self.apply(node, P::GetEol),
            (Op::Read(input), _) => [Push(1), LoadAddress(-1, Register::St), reader(input)]
                .into_iter()
                .for_each(|instruction| self.emit(instruction)),
            (Op::Primitive(name), _) => match self.program.text(name) {
                b"new" => self.apply(node, P::New),
                b"heap_top" => self.emit(LoadAddress(0, Register::Ht)),
                b"stack_top" => self.emit(LoadAddress(0, Register::St)),
                other => unreachable!("TAM has no primitive `{}`", other.escape_ascii()),
            },

            (Op::Fail(_), _) => {
                self.operands(node);
                self.fail(node);
            }
            (Op::Require(_), &[object]) => {
                self.value(object);
                if !node.claims(Claim::CannotFail) {
                    // Dividing by it fails just when it is null.
                    [LoadLiteral(0), Load(1, -2, Register::St), Primitive(P::Div)]
                        .into_iter()
                        .for_each(|instruction| self.emit(instruction));
                    self.failing_with(&failure::wording(self.program, node), false);
                    self.emit(Pop(0, 1));
                }
            }
            (Op::Exhausted(_), _) => {
                // Asks for more until the machine, whatever its size, has no more.
                let again = self.new_label();
                self.mark(Item::Label(again));
                [LoadLiteral(MAXINT as i16), Primitive(P::New)]
                    .into_iter()
                    .for_each(|instruction| self.emit(instruction));
                self.emit_to(Jump(0, Register::Cb), again);
            }
            _ => self.control(node),
        }
    }

    /// TAM has no instruction that fails, so this overflows; the line table says why.
    fn fail(&mut self, node: Expr<'a>) {
        self.emit(LoadLiteral(MAXINT as i16));
        self.emit(Primitive(P::Succ));
        self.failing_with(&failure::wording(self.program, node), !node.operands.is_empty());
    }

    fn room_for_result(&mut self, call: Expr<'a>) {
        let size = self.size(call.ty);
        if size > WIDEST {
            let words = self.word(size);
            self.emit(Push(words));
            self.set_height(self.routine.height + size);
        }
    }

    /// `pass arguments; CALL(r) e`, where `r` is the frame around the routine.
    fn call(&mut self, node: Expr<'a>, function: FunctionId) {
        self.room_for_result(node);
        self.operands(node);
        let (around, entry) = (self.level(function) - 1, self.entry(function));
        if let Some(link) = self.display_register(around) {
            return self.emit_to(Call(link, 0, Register::Cb), entry);
        }
        self.frame_address(around, 0);
        self.code_address(function);
        self.emit(CallIndirect);
    }

    pub(super) fn add_constant(&mut self, constant: i32) {
        if constant != 0 {
            self.literal(constant);
            self.emit(Primitive(P::Add));
        }
    }

    /// Makes `node` fail unless `value`, which is on top, is from 0 to `length` − 1. Each end is checked by an addition
    /// that overflows just when the value is beyond it. Gives what has been left added to the value.
    pub(super) fn check_range(&mut self, node: Expr<'a>, value: Expr<'a>, length: i32) -> i32 {
        let (range, message) = (self.findings.range(value), failure::wording(self.program, node));
        let (mut bias, upper) = (0, MAXINT - (length - 1));
        if range.low < 0 {
            self.add_constant(-MAXINT);
            self.failing_with(&message, false);
            self.add_constant(MAXINT);
        }
        if range.high >= length.into() && upper > 0 {
            self.add_constant(upper);
            self.failing_with(&message, false);
            bias = upper;
        }
        bias
    }

    /// Whether `left − right` cannot overflow, so that a test for equality can be a subtraction.
    pub(super) fn difference_fits(&self, left: Expr<'a>, right: Expr<'a>) -> bool {
        let is_address = self.program.census(left.ty).managed == 1;
        let difference = self.findings.range(left).apply(Arithmetic::Subtract, self.findings.range(right));
        self.size(left.ty) == 1
            && (is_address
                || left.ty.range().is_some()
                    && difference.within(hourglass_passes::analysis::Interval::of(Type::INT16)))
    }
}

/// The primitive that reads into an address.
pub(super) fn reader(input: Input) -> hourglass_tam_machine::Instruction {
    Primitive(if input == Input::Byte { P::Get } else { P::GetInt })
}
