//! The floating-point unit's instructions.

use hourglass_ir::{Arithmetic, Comparison};

use super::Emitter;
use crate::assembly::Mnemonic::{self, *};
use crate::assembly::{Asm, FloatRegister, Register};
use crate::tac::{FloatOperator, Operand, Temp};

impl Emitter<'_> {
    pub(super) fn float_memory(&mut self, mnemonic: Mnemonic, register: FloatRegister, offset: i32, base: Operand) {
        let base = self.read(base, Register::FIRST);
        let (offset, base) = self.within_reach(offset, base);
        self.put(Asm::FloatMemory(mnemonic, register, offset, base));
    }

    pub(super) fn float(&mut self, operator: FloatOperator, operands: &[Operand], result: Option<Temp>) {
        let [first, second] = FloatRegister::OPERANDS;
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
                self.writing(result, |this, truth| {
                    this.constant(truth, 1);
                    this.put(Asm::Immediate(clear_unless_it_holds, truth, Register::ZERO, 0));
                });
            }
            FloatOperator::FromInteger => {
                let integer = self.read(operands[0], Register::FIRST);
                self.put(Asm::FloatMove(Mtc1, integer, first));
                self.put(Asm::FloatTwo(CvtDW, first, first));
            }
            FloatOperator::Truncate => {
                self.put(Asm::FloatTwo(TruncWD, first, first));
                self.writing(result, |this, integer| this.put(Asm::FloatMove(Mfc1, integer, first)));
            }
        }
    }
}
