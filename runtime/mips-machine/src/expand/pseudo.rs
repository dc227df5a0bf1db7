//! The pseudo-instructions. Each takes the same machine instructions as in SPIM, so that addresses and counts agree.

use super::{Expanded, Expander, Refusal};
use crate::errors::Caution;
use crate::instructions::Opcode::{self, *};
use crate::mnemonics::{Pseudo, Relation, Sign};
use crate::registers::{AT, ZERO};
use crate::syntax::{Operand, Value};
use crate::version::Version;

impl Sign {
    fn less(self) -> Opcode {
        if self == Sign::Signed { Slt } else { Sltu }
    }
}

impl<'s> Expander<'s> {
    pub(super) fn pseudo(&mut self, pseudo: Pseudo, operands: &[Operand<'s>]) -> Expanded {
        use Operand::{FloatRegister as F, Indexed, Register as R, Value as V};
        use Pseudo::*;
        match (pseudo, operands) {
            (Ignored, _) => self.cautions.push(Caution::Ignored(self.name)),
            (Nop, []) => self.immediate(Sll, ZERO, ZERO, 0),
            (SuperscalarNop, []) => self.immediate(Sll, ZERO, ZERO, 1),
            (Move, &[R(d), R(s)]) => self.registers(Addu, [d, ZERO, s]),
            (LoadImmediate | LoadAddress, &[R(d), V(value) | Indexed(value, ZERO)]) => self.load(d, value),
            (LoadAddress, &[R(d), Indexed(value, s)]) => self.arithmetic(Add, d, s, V(value))?,
            (Negate(subtract), &[R(d), R(t)] | &[R(d @ t)]) => self.registers(subtract, [d, ZERO, t]),
            (Not, &[R(d), R(s)] | &[R(d @ s)]) => self.registers(Nor, [d, s, ZERO]),
            (Absolute, &[R(d), R(s)]) => {
                if d != s {
                    self.registers(Addu, [d, ZERO, s]);
                }
                self.skip(Bgez, &[s], 1);
                self.registers(Sub, [d, ZERO, s]);
            }
            (CheckedMultiply(sign), &[R(d), R(s), right] | &[R(d @ s), right]) => {
                self.checked_multiply(sign, d, s, right)?
            }
            (Remainder(divide), &[R(d), R(s), right] | &[R(d @ s), right]) => self.divide(divide, Mfhi, d, s, right)?,
            (RotateLeft, &[R(d), R(s), right] | &[R(d @ s), right]) => self.rotate([Sllv, Srlv], d, s, right)?,
            (RotateRight, &[R(d), R(s), right] | &[R(d @ s), right]) => self.rotate([Srlv, Sllv], d, s, right)?,
            (Set(relation, sign), &[R(d), R(s), right] | &[R(d @ s), right]) => {
                self.set(relation, sign, d, s, right)?
            }

            (Always(opcode), &[V(target)]) => self.branch(opcode, [ZERO], target),
            (BranchOnZero(opcode), &[R(s), V(target)]) => self.branch(opcode, [s, ZERO], target),
            (Branch(relation, sign), &[R(s), right, V(target)]) => self.branch_if(relation, sign, s, right, target)?,

            // The register after `$ra` is `$zero`.
            (TwoWords(opcode), &[R(first), address]) => self.two_words(opcode, first, address)?,
            (UnalignedWord(left, right), &[R(register), address]) => {
                self.memory(left, register, address, 3)?;
                self.memory(right, register, address, 0)?;
            }
            (LoadUnalignedHalf(high), &[R(d), address]) => {
                self.memory(high, d, address, 1)?;
                self.memory(Lbu, AT, address, 0)?;
                self.immediate(Sll, d, d, 8);
                self.registers(Or, [d, d, AT]);
            }
            (StoreUnalignedHalf, &[R(t), address]) => {
                self.memory(Sb, t, address, 0)?;
                self.rotate([Srlv, Sllv], t, t, V(Value::number(8)))?;
                self.memory(Sb, t, address, 1)?;
                self.rotate([Sllv, Srlv], t, t, V(Value::number(8)))?;
            }

            (Double(opcode), &[F(first), address]) if self.version == Version::Spim6 => {
                self.two_words(if opcode == Ldc1 { Lwc1 } else { Swc1 }, first, address)?
            }
            (Single(opcode) | Double(opcode), &[F(register), address])
            | (Single(opcode @ Swc1) | Double(opcode @ Sdc1), &[R(register), address]) => {
                self.memory(opcode, register, address, 0)?
            }
            (MoveDouble(opcode), &[R(general), F(float) | R(float)]) => {
                self.registers(opcode, [general, float]);
                self.registers(opcode, [general + 1, float + 1]);
            }
            (LoadSingle, &[F(d), number]) => {
                self.load_bits(d, (number.real().ok_or(Refusal::Operands)? as f32).to_bits())
            }
            (LoadDouble, &[F(d), number]) => {
                let bits = number.real().ok_or(Refusal::Operands)?.to_bits();
                self.load_bits(d, bits as u32);
                self.load_bits(d + 1, (bits >> 32) as u32);
            }
            _ => return Err(Refusal::Operands),
        }
        Ok(())
    }

    fn two_words(&mut self, opcode: Opcode, first: u8, address: Operand<'s>) -> Expanded {
        self.memory(opcode, first, address, 0)?;
        self.memory(opcode, first + 1, address, 4)
    }

    fn load_bits(&mut self, d: u8, bits: u32) {
        self.load(AT, Value::number(bits as i32));
        self.registers(Mtc1, [AT, d]);
    }

    /// `mul`, which is a pseudo-instruction on MIPS I.
    pub(super) fn multiply(&mut self, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        match self.version {
            Version::Spim8 => {
                let t = self.register(right)?;
                self.registers(Mul, [d, s, t]);
            }
            Version::Spim6 if right.number() == Some(0) => self.immediate(Ori, d, ZERO, 0),
            Version::Spim6 => {
                let t = self.register(right)?;
                self.registers(Mult, [s, t]);
                if d != ZERO {
                    self.registers(Mflo, [d]);
                }
            }
        }
        Ok(())
    }

    /// Breaks unless the product's upper word is what the lower one implies.
    fn checked_multiply(&mut self, sign: Sign, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        if right.number() == Some(0) {
            self.immediate(Ori, d, ZERO, 0);
            return Ok(());
        }
        let t = self.register(right)?;
        self.registers(if sign == Sign::Signed { Mult } else { Multu }, [s, t]);
        if d == ZERO {
            return Ok(());
        }
        self.registers(Mfhi, [AT]);
        if sign == Sign::Signed {
            self.registers(Mflo, [d]);
            self.immediate(Sra, d, d, 31);
        }
        self.skip(Beq, &[AT, if sign == Sign::Signed { d } else { ZERO }], 1);
        self.put(Break, &[]);
        self.registers(Mflo, [d]);
        Ok(())
    }

    /// A division whose `result` is the quotient or the remainder. A divisor in a register is checked first.
    pub(super) fn divide(&mut self, divide: Opcode, result: Opcode, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        let t = self.register_or_zero(right)?;
        if right.number() == Some(0) {
            self.cautions.push(Caution::DivisionByZero);
        }
        // This is how other assemblers write the real instruction.
        let is_real = d == ZERO;
        if t != AT && !is_real {
            self.skip(Bne, &[t, ZERO], 1);
            self.put(Break, &[]);
        }
        self.registers(divide, [s, t]);
        if !is_real {
            self.registers(result, [d]);
        }
        Ok(())
    }

    /// Shifts one way, and brings in what fell out by shifting the other way.
    fn rotate(&mut self, [away, back]: [Opcode; 2], d: u8, s: u8, right: Operand<'s>) -> Expanded {
        if let Some(bits) = right.number() {
            self.expect_in_range(Sll, right);
            self.arithmetic(back, AT, s, Operand::Value(Value::number(bits.wrapping_neg() & 31)))?;
            self.arithmetic(away, d, s, Operand::Value(Value::number(bits & 31)))?;
        } else {
            let Operand::Register(t) = right else { return Err(Refusal::Operands) };
            self.registers(Subu, [AT, ZERO, t]);
            self.registers(back, [AT, s, AT]);
            self.registers(away, [d, s, t]);
        }
        self.registers(Or, [d, d, AT]);
        Ok(())
    }

    /// SPIM branches on equality first, and then sets the result in one of two ways.
    fn set(&mut self, relation: Relation, sign: Sign, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        let t = self.register_or_zero(right)?;
        let is_equality = matches!(relation, Relation::Equal | Relation::Unequal);
        if relation != Relation::Greater {
            self.skip(if is_equality { Beq } else { Bne }, &[t, s], 2);
            self.immediate(Ori, d, ZERO, (relation != Relation::Equal).into());
            self.skip(Beq, &[ZERO, ZERO], 1);
        }
        match relation {
            Relation::Equal | Relation::Unequal => self.immediate(Ori, d, ZERO, (relation == Relation::Equal).into()),
            Relation::Greater | Relation::AtLeast => self.registers(sign.less(), [d, t, s]),
            Relation::Less | Relation::AtMost => self.registers(sign.less(), [d, s, t]),
        }
        Ok(())
    }

    /// Sets `$at` by a comparison, and branches on that.
    fn branch_if(&mut self, relation: Relation, sign: Sign, s: u8, right: Operand<'s>, target: Value<'s>) -> Expanded {
        use Relation::*;
        let holds_if_set = match (relation, right) {
            (Less | AtLeast, _) => {
                self.arithmetic(sign.less(), AT, s, right)?;
                relation == Less
            }
            (_, Operand::Register(t)) => {
                self.registers(sign.less(), [AT, t, s]);
                relation == Greater
            }
            (_, Operand::Value(value)) if sign == Sign::Signed => {
                if value.number == i32::MAX {
                    self.cautions.push(Caution::BoundWraps);
                }
                self.arithmetic(Slt, AT, s, Operand::Value(value.plus(1)))?;
                relation == AtMost
            }
            _ => {
                let t = self.register(right)?;
                if relation == AtMost {
                    self.branch(Beq, [t, s], target)
                } else {
                    self.skip(Beq, &[t, s], 2)
                }
                self.registers(Sltu, [AT, s, t]);
                relation == AtMost
            }
        };
        self.branch(if holds_if_set { Bne } else { Beq }, [AT, ZERO], target);
        Ok(())
    }
}
