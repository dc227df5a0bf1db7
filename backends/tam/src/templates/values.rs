//! Templates that leave a value on the stack.

use hourglass_ir::{Arithmetic, Claim, Comparison, Expr, Input, Op, Type, failure};
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{Primitive as P, Register};

use super::Generator;
use crate::code::Detail;
use crate::wide;

impl<'a> Generator<'_, 'a> {
    /// Evaluates a node. The stack grows by the size of its type.
    pub(super) fn value(&mut self, node: Expr<'a>) {
        let outer = self.span;
        let height = self.routine.height;
        self.span = failure::span_within(node, outer);
        with_stack(|| self.operation(node));
        self.set_height(height + self.size(node.ty));
        self.span = outer;
    }

    pub(super) fn operands(&mut self, node: Expr<'a>) {
        for operand in node.operands {
            self.value(operand);
        }
    }

    /// `CALL p`, for the operation of a node whose operands are on the stack.
    pub(super) fn arithmetic(&mut self, node: Expr<'a>, operation: Arithmetic) {
        self.emit(Primitive(match operation {
            Arithmetic::Add => P::Add,
            Arithmetic::Subtract => P::Sub,
            Arithmetic::Multiply => P::Mult,
            Arithmetic::Divide => P::Div,
            Arithmetic::Remainder => P::Mod,
        }));
        self.primitive_fails_as(node);
    }

    /// `evaluate E1; evaluate E2; CALL p`
    fn apply(&mut self, node: Expr<'a>, primitive: P) {
        self.operands(node);
        self.emit(Primitive(primitive));
        self.primitive_fails_as(node);
    }

    fn operation(&mut self, node: Expr<'a>) {
        match (node.op, node.operands) {
            (Op::Constant(value), _) if node.ty == Type::INT32 => self.emit_all(&wide::split(value).map(LoadLiteral)),
            (Op::Constant(value), _) => self.literal(value),
            (Op::Address(data), _) => self.emit(LoadAddress(self.data[data] as i16, Register::Sb)),
            (Op::Code(function), _) => self.code_address(function),
            (Op::Aggregate, []) => self.zeros(self.size(node.ty)),
            (Op::Aggregate | Op::Reinterpret, _) => self.operands(node),

            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref | Op::Memory(_) | Op::Octet, _) => self.fetch(node),
            (Op::Ref, &[place]) => self.fetch_address(place),
            (Op::Assign, &[value, place]) => self.assign(node, value, place),

            (Op::Arithmetic(operation), _) => {
                self.operands(node);
                self.arithmetic(node, operation);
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
                // With the value kept under them: bound > value, and value ≥ 0.
                let value = Load(1, -2, Register::St);
                self.emit_all(&[value, Primitive(P::Gt), value, LoadLiteral(0), Primitive(P::Ge)]);
                self.emit_all(&[Primitive(P::And), Pop(1, 1)]);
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
            (Op::Closure(function), _) => self.closure(function),
            (Op::CallClosure | Op::CallIndirect, _) => {
                self.room_for_result(node);
                self.arguments_and_closure(node);
                self.emit(CallIndirect);
            }
            (Op::TailCall, &[call]) => self.tail_call(call),

            (Op::Write, &[value]) if value.ty == Type::BYTE && value.constant() == Some(b'\n'.into()) => {
                self.emit(Primitive(P::PutEol))
            }
            (Op::Write, &[value]) => self.apply(node, if value.ty == Type::BYTE { P::Put } else { P::PutInt }),
            (Op::Read(Input::AtLineEnd), _) => self.apply(node, P::Eol),
            (Op::Read(Input::AtInputEnd), _) => self.apply(node, P::Eof),
            (Op::Read(Input::SkipLine), _) => self.apply(node, P::GetEol),
            (Op::Read(input), _) => {
                self.emit_all(&[Push(1), LoadAddress(-1, Register::St), reader(input)]);
                self.primitive_fails_as(node);
            }
            (Op::Primitive(name), _) => match self.program.text(name) {
                b"new" => self.apply(node, P::New),
                b"halt" => self.emit(Halt),
                b"exit" => {
                    self.operands(node);
                    self.fail("the program has halted with a status other than 0", Detail::Status);
                }
                b"heap_top" => self.emit(LoadAddress(0, Register::Ht)),
                b"stack_top" => self.emit(LoadAddress(0, Register::St)),
                other => unreachable!("TAM has no primitive `{}`", other.escape_ascii()),
            },

            (Op::Fail(_), detail) => {
                self.operands(node);
                let detail = if detail.is_empty() { Detail::Nothing } else { Detail::Text };
                self.fail(&failure::wording(self.program, node), detail);
            }
            (Op::Require(_), &[object]) => {
                self.value(object);
                if !node.claims(Claim::CannotFail) {
                    self.check_not_null(node);
                }
            }
            (Op::Exhausted(_), _) => self.exhaust(),
            _ => self.control(node),
        }
    }
}

/// The primitive that reads into an address.
pub(super) fn reader(input: Input) -> hourglass_tam_machine::Instruction {
    Primitive(if input == Input::Byte { P::Get } else { P::GetInt })
}
