//! The floating-point unit's instructions.

use hourglass_codegen::{FloatOperand, FloatOperator, Value};
use hourglass_ir::{Arithmetic, Comparison};

use super::Selector;
use crate::assembly::Mnemonic::{self, *};
use crate::assembly::{Asm, FloatRegister};
use crate::registers::{FIRST, ZERO};

impl Selector<'_> {
    /// A word at a time, so that a float need only be aligned as a word is.
    pub(super) fn float_memory(&mut self, mnemonic: Mnemonic, float: FloatOperand, offset: i32, base: Value) {
        let base = self.read(base, FIRST);
        for (register, within) in FloatRegister::of(float).halves() {
            let (offset, base) = self.within_reach(offset.wrapping_add(within), base);
            self.put(Asm::FloatMemory(mnemonic, register, offset, base));
        }
    }

    pub(super) fn float(&mut self, operator: FloatOperator, integer: Option<Value>) {
        let [first, second] = [FloatOperand::First, FloatOperand::Second].map(FloatRegister::of);
        let integer = || integer.expect("the operator takes an integer or gives one");
        match operator {
            FloatOperator::Arithmetic(operation) => {
                let mnemonic = match operation {
                    Arithmetic::Add => AddD,
                    Arithmetic::Subtract => SubD,
                    Arithmetic::Multiply => MulD,
                    Arithmetic::Divide | Arithmetic::Remainder => DivD,
                };
                self.put(Asm::FloatThree(mnemonic, first, first, second));
            }
            // These are the comparisons that raise no exception for a NaN.
            FloatOperator::Compare(relation) => {
                self.put(match relation {
                    Comparison::Eq | Comparison::Ne => Asm::FloatTwo(CEqD, first, second),
                    Comparison::Lt => Asm::FloatTwo(COltD, first, second),
                    Comparison::Le => Asm::FloatTwo(COleD, first, second),
                    Comparison::Gt => Asm::FloatTwo(COltD, second, first),
                    Comparison::Ge => Asm::FloatTwo(COleD, second, first),
                });
                let clear_unless_it_holds = if relation == Comparison::Ne { Movt } else { Movf };
                self.writing(integer(), |this, truth| {
                    this.constant(truth, 1);
                    this.put(Asm::Immediate(clear_unless_it_holds, truth, ZERO, 0));
                });
            }
            FloatOperator::FromInteger => {
                let integer = self.read(integer(), FIRST);
                self.put(Asm::FloatMove(Mtc1, integer, first));
                self.put(Asm::FloatTwo(CvtDW, first, first));
            }
            FloatOperator::Truncate => {
                self.put(Asm::FloatTwo(TruncWD, first, first));
                self.writing(integer(), |this, integer| this.put(Asm::FloatMove(Mfc1, integer, first)));
            }
        }
    }
}
