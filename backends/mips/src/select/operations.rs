//! Arithmetic, branches and memory, with immediate operands where they fit.

use hourglass_codegen::Value::{self, Constant};
use hourglass_codegen::{Operator, Register, Symbol, Test};
use hourglass_ir::Comparison;

use super::Selector;
use crate::assembly::Asm;
use crate::assembly::Mnemonic::{self, *};
use crate::registers::{FIRST, SCRATCH, SECOND, ZERO};

fn is_short(value: i32) -> bool {
    i16::try_from(value).is_ok()
}

impl Selector<'_> {
    /// SPIM takes two instructions for `li` of a small negative number.
    pub(super) fn constant(&mut self, to: Register, value: i32) {
        self.put(if value < 0 && is_short(value) {
            Asm::Immediate(Addiu, to, ZERO, value)
        } else {
            Asm::LoadImmediate(to, value)
        });
    }

    fn add_constant(&mut self, to: Register, from: Register, value: i32) {
        if is_short(value) {
            return self.put(Asm::Immediate(Addiu, to, from, value));
        }
        self.constant(SCRATCH, value);
        self.put(Asm::Three(Addu, to, from, SCRATCH));
    }

    pub(super) fn memory(&mut self, mnemonic: Mnemonic, register: Register, offset: i32, base: Register) {
        let (offset, base) = self.within_reach(offset, base);
        self.put(Asm::Memory(mnemonic, register, offset, base));
    }

    /// The same address, with an offset that fits an instruction.
    pub(super) fn within_reach(&mut self, offset: i32, base: Register) -> (i32, Register) {
        if is_short(offset) {
            return (offset, base);
        }
        self.add_constant(SCRATCH, base, offset);
        (0, SCRATCH)
    }

    pub(super) fn binary(&mut self, operator: Operator, d: Register, left: Value, right: Value) {
        let (left, right) =
            if operator.commutes() && matches!(left, Constant(_)) { (right, left) } else { (left, right) };
        let (registers, immediate) = match operator {
            Operator::Add => (Addu, Some(Addiu)),
            Operator::Subtract => (Subu, None),
            Operator::Multiply => (Mul, None),
            Operator::And => (And, Some(Andi)),
            Operator::Or => (Or, Some(Ori)),
            Operator::Xor => (Xor, Some(Xori)),
            Operator::Less => (Slt, Some(Slti)),
            Operator::Below => (Sltu, Some(Sltiu)),
            Operator::ShiftLeft => (Sllv, Some(Sll)),
            Operator::ShiftRight => (Srav, Some(Sra)),
            Operator::ShiftRightUnsigned => (Srlv, Some(Srl)),
            Operator::Divide | Operator::Remainder => (Div, None),
        };
        let s = self.read(left, FIRST);
        match (immediate, right) {
            (Some(logical @ (Andi | Ori | Xori)), Constant(value @ 0..=0xFFFF)) => {
                return self.put(Asm::Immediate(logical, d, s, value));
            }
            (Some(Andi | Ori | Xori), _) => {}
            (Some(shift @ (Sll | Sra | Srl)), Constant(count)) => {
                return self.put(Asm::Immediate(shift, d, s, count.rem_euclid(32)));
            }
            (Some(mnemonic), Constant(value)) if is_short(value) => {
                return self.put(Asm::Immediate(mnemonic, d, s, value));
            }
            _ => {}
        }
        let t = self.read(right, SECOND);
        if registers != Div {
            return self.put(Asm::Three(registers, d, s, t));
        }
        // Dividing the least number by −1 leaves `lo` and `hi` alone in SPIM, so they get that case's answer first.
        if !matches!(right, Constant(divisor) if divisor != -1) {
            self.put(if operator == Operator::Divide { Asm::One(Mtlo, s) } else { Asm::One(Mthi, ZERO) });
        }
        self.put(Asm::Two(Div, s, t));
        self.put(Asm::One(if operator == Operator::Divide { Mflo } else { Mfhi }, d));
    }

    /// Goes to `target` if the test holds.
    pub(super) fn branch(&mut self, test: Test, left: Value, right: Value, target: Symbol) {
        use Comparison::*;
        let (operator, left, right, taken_if_set) = match (test, left, right) {
            (Test::Signed(relation), Constant(_), Value::Register(_) | Value::Stack(_)) => {
                return self.branch(Test::Signed(relation.swapped()), right, left, target);
            }
            (Test::Signed(relation @ (Eq | Ne)), ..) | (Test::Signed(relation), _, Constant(0)) => {
                let s = self.read(left, FIRST);
                let t = self.read(right, SECOND);
                return self.put(Asm::Branch([Beq, Bne, Bltz, Blez, Bgtz, Bgez][relation as usize], s, t, target));
            }
            (Test::Signed(relation @ (Lt | Ge)), _, Constant(1)) => {
                return self.branch(Test::Signed(if relation == Lt { Le } else { Gt }), left, Constant(0), target);
            }
            (Test::Signed(relation @ (Lt | Ge)), ..) => (Operator::Less, left, right, relation == Lt),
            (Test::Signed(relation), _, Constant(bound)) if bound < i32::MAX => {
                (Operator::Less, left, Constant(bound + 1), relation == Le)
            }
            (Test::Signed(relation), ..) => (Operator::Less, right, left, relation == Gt),
            (Test::Below | Test::NotBelow, ..) => (Operator::Below, left, right, test == Test::Below),
        };
        self.binary(operator, FIRST, left, right);
        self.put(Asm::Branch(if taken_if_set { Bne } else { Beq }, FIRST, ZERO, target));
    }
}
