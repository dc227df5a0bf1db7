//! Operations on two words.

use hourglass_codegen::{Operator, Value};

use super::{SPARE, Selector};
use crate::assembly::Mnemonic::{self, *};
use crate::assembly::{Address, Asm, Operand, Size};
use crate::registers::{EAX, ECX, EDX, ESP};

impl Selector<'_> {
    pub(super) fn binary(&mut self, operator: Operator, to: Value, left: Value, right: Value) {
        let is_immediate = matches!(left, Value::Constant(_) | Value::Address(_));
        let (left, right) =
            if operator.commutes() && (to == right || is_immediate) { (right, left) } else { (left, right) };
        match operator {
            Operator::Add => self.add(to, left, right),
            Operator::Subtract => self.two_address(Sub, to, left, right),
            Operator::And => self.two_address(And, to, left, right),
            Operator::Or => self.two_address(Or, to, left, right),
            Operator::Xor => self.two_address(Xor, to, left, right),
            Operator::Multiply => self.multiply(to, left, right),
            Operator::ShiftLeft => self.shift(Shl, to, left, right),
            Operator::ShiftRight => self.shift(Sar, to, left, right),
            Operator::ShiftRightUnsigned => self.shift(Shr, to, left, right),
            Operator::Divide | Operator::Remainder => self.divide(operator, to, left, right),
            Operator::Less | Operator::Below => {
                self.compare(left, right);
                self.put(if operator == Operator::Less { Setl } else { Setb }, &[Operand::Byte(ECX)]);
                self.writing(to, |this, register| this.put(Movzx, &[register.into(), Operand::Byte(ECX)]));
            }
        }
    }

    /// Copies the left operand to the result, and works on that. If the result cannot serve, the spare does.
    fn two_address(&mut self, mnemonic: Mnemonic, to: Value, left: Value, right: Value) {
        let can_serve = match to {
            Value::Register(_) => to == left || to != right,
            _ => to == left && mnemonic != Imul && !Operand::from(right).is_memory(),
        };
        let work = if can_serve { to } else { SPARE };
        self.copy(work, left);
        self.put(mnemonic, &[work.into(), right.into()]);
        self.copy(to, work);
    }

    /// `lea` adds as an address does, into a third register.
    fn add(&mut self, to: Value, left: Value, right: Value) {
        let sum = match (left, right) {
            _ if to == left => None,
            (Value::Register(base), Value::Constant(offset)) => Some(Address::new(Some(base), None, offset)),
            (Value::Register(base), Value::Address(label)) => Some(Address::new(Some(base), Some(label), 0)),
            (Value::Register(base), Value::Register(index)) if index != ESP => {
                Some(Address { index: Some(index), ..Address::new(Some(base), None, 0) })
            }
            _ => None,
        };
        match sum {
            Some(sum) => {
                self.writing(to, |this, register| this.put(Lea, &[register.into(), Operand::Memory(Size::Word, sum)]))
            }
            None => self.two_address(Add, to, left, right),
        }
    }

    fn multiply(&mut self, to: Value, left: Value, right: Value) {
        if let Value::Register(_) | Value::Stack(_) = right {
            return self.two_address(Imul, to, left, right);
        }
        let left = self.read(left);
        self.writing(to, |this, register| this.put(Imul, &[register.into(), left.into(), right.into()]));
    }

    fn shift(&mut self, mnemonic: Mnemonic, to: Value, left: Value, count: Value) {
        if let Value::Constant(count) = count {
            return self.two_address(mnemonic, to, left, Value::Constant(count.rem_euclid(32)));
        }
        self.copy(SPARE, count);
        if let (Value::Stack(_), Value::Stack(_)) = (to, left) {
            // The spare is in use. Both of these take `esp` as it is without the word that is pushed.
            self.put(Push, &[left.into()]);
            self.put(Pop, &[to.into()]);
        } else {
            self.copy(to, left);
        }
        self.put(mnemonic, &[to.into(), Operand::Byte(ECX)]);
    }

    /// `idiv` divides `edx` and `eax` together, and leaves the remainder and the quotient there. It traps on the least
    /// number divided by −1, so for that divisor both operands are negated first.
    fn divide(&mut self, operator: Operator, to: Value, left: Value, right: Value) {
        let result = if operator == Operator::Divide { EAX } else { EDX };
        self.copy(SPARE, right);
        self.copy(EAX.into(), left);
        if !matches!(right, Value::Constant(divisor) if divisor != -1) {
            let safe = self.0.new_label();
            self.compare(SPARE, Value::Constant(-1));
            self.jump(Jne, safe);
            self.put(Neg, &[EAX.into()]);
            self.put(Neg, &[ECX.into()]);
            self.0.put(Asm::Label(safe));
        }
        self.put(Cdq, &[]);
        self.put(Idiv, &[ECX.into()]);
        self.copy(to, result.into());
    }
}
