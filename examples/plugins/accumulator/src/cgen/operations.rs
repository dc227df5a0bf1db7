//! The templates for constants, arithmetic, memory and failures.

use hourglass::codegen::Symbol;
use hourglass::ir::{Arithmetic, Expr, Op, failure};
use hourglass::source::{Diagnostic, short_message};

use super::Generator;
use crate::file::entry_label;

impl<'a> Generator<'_, '_, 'a> {
    pub(super) fn operation(&mut self, node: Expr<'a>) {
        let program = self.file.program;
        match (node.op, node.operands) {
            (Op::Constant(value), _) => self.emit(&format!("li $a0 {value}")),
            (Op::Address(data), _) => self.emit(&format!("la $a0 {}", Symbol::Data(data).spelling(program))),
            (Op::Code(function), _) => self.emit(&format!("la $a0 {}", entry_label(program, function))),

            (Op::Arithmetic(operation), _) if operation.divides() => self.division(node, operation),
            (Op::Arithmetic(operation), _) => {
                self.binary(node, ["addu", "subu", "mul"][operation as usize]);
                self.check_range(node);
            }
            (Op::Compare(relation), _) => {
                self.binary(node, ["seq", "sne", "slt", "sle", "sgt", "sge"][relation as usize])
            }
            (Op::Bitwise(operation), _) => {
                self.binary(node, ["and", "or", "xor", "sllv", "srav", "srlv"][operation as usize])
            }
            (Op::Below, _) => self.binary(node, "sltu"),
            (Op::And, _) => self.binary(node, "and"),
            (Op::Or, _) => self.binary(node, "or"),
            (Op::Not, [truth]) => {
                self.cgen(truth);
                self.emit("xori $a0 $a0 1");
            }
            (Op::Reinterpret | Op::Convert, [value]) => {
                self.cgen(value);
                self.check_range(node);
            }

            (Op::Memory(_) | Op::Octet, [base]) => {
                self.cgen(base);
                match node.op {
                    Op::Memory(offset) => self.access("lw $a0", offset, "$a0"),
                    _ => self.emit("lbu $a0 0($a0)"),
                }
            }
            (Op::Assign, &[value, place]) => {
                self.operands(value, place.operands[0]);
                match place.op {
                    Op::Memory(offset) => self.access("sw $t1", offset, "$a0"),
                    _ => self.emit("sb $t1 0($a0)"),
                }
                self.release();
            }
            // The only one is a system call, whose number comes first.
            (Op::Primitive(_), operands) => {
                for operand in operands {
                    self.cgen(operand);
                    self.push("$a0");
                }
                for register in ["$v0", "$a0", "$a1", "$a2"][..operands.len()].iter().rev() {
                    self.emit(&format!("lw {register} 4($sp)"));
                    self.pop();
                }
                self.emit("syscall");
                self.emit("move $a0 $v0");
            }

            (Op::Require(_), [value]) => {
                self.cgen(value);
                self.fail_if_zero("$a0", node);
            }
            (Op::Fail(_) | Op::Exhausted(_), [detail]) => {
                self.cgen(detail);
                self.fail(node);
            }
            (Op::Fail(_) | Op::Exhausted(_), _) => {
                self.emit("li $a0 0");
                self.fail(node);
            }
            (op, _) => unreachable!("{op:?} has been lowered"),
        }
    }

    fn binary(&mut self, node: Expr<'a>, mnemonic: &str) {
        self.operands(node.operands[0], node.operands[1]);
        self.emit(&format!("{mnemonic} $a0 $t1 $a0"));
        self.release();
    }

    /// Dividing the least number by −1 leaves `lo` and `hi` alone, so they are first given that case's answer.
    fn division(&mut self, node: Expr<'a>, operation: Arithmetic) {
        self.operands(node.operands[0], node.operands[1]);
        self.fail_if_zero("$a0", node);
        let (answer, result) =
            if operation == Arithmetic::Divide { ("mtlo $t1", "mflo $a0") } else { ("mthi $zero", "mfhi $a0") };
        for instruction in [answer, "div $t1 $a0", result] {
            self.emit(instruction);
        }
        self.release();
    }

    /// Fails unless the accumulator is in the range of the node's type, by one comparison without signs.
    fn check_range(&mut self, node: Expr<'a>) {
        if let Some(range) = node.ty.range().filter(|_| failure::can_fail(node)) {
            self.add("$t1", "$a0", -range.start());
            self.emit(&format!("li $t2 {}", range.count()));
            self.emit("sltu $t1 $t1 $t2");
            self.fail_if_zero("$t1", node);
        }
    }

    fn fail_if_zero(&mut self, register: &str, node: Expr<'a>) {
        if failure::can_fail(node) {
            let passed = self.new_label("passed");
            self.emit(&format!("bne {register} $zero {passed}"));
            self.emit("li $a0 0");
            self.fail(node);
            self.label(&passed);
        }
    }

    /// Stops with the node's message, and then any string in the accumulator.
    fn fail(&mut self, node: Expr<'a>) {
        let program = self.file.program;
        let is_exhaustion = matches!(node.op, Op::Exhausted(_));
        let (code, routine) =
            if is_exhaustion { (failure::EXHAUSTED, "exhausted") } else { (failure::FAILED, "failed") };
        let wording = failure::wording(program, node);
        let line = short_message(&Diagnostic::error(code, &*wording, node.span), self.file.sources);
        let message = self.file.statics.string(program, program.add_text(line));
        self.file.messages.push(message);
        self.file.failures.push((node.span, program.add_text(&*wording)));
        self.emit(&format!("la $a1 {}", Symbol::Data(message).spelling(program)));
        self.emit(&format!("j {routine}"));
    }
}
