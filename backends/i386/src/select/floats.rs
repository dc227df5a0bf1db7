//! Floats, by SSE2.

use hourglass_codegen::{FloatOperator, Value};
use hourglass_ir::{Arithmetic, Comparison};

use super::Selector;
use crate::assembly::Mnemonic::*;
use crate::assembly::Operand;

const FIRST: Operand = Operand::Float(0);
const SECOND: Operand = Operand::Float(1);

// What `cmpsd` is to test. It gives a mask of ones if that holds, and only the last holds of NaN.
const EQUAL: i32 = 0;
const LESS: i32 = 1;
const LESS_OR_EQUAL: i32 = 2;
const NOT_EQUAL: i32 = 4;

impl Selector<'_> {
    pub(super) fn float(&mut self, operator: FloatOperator, integer: Option<Value>) {
        let integer = || integer.expect("the operator takes an integer or gives one");
        match operator {
            FloatOperator::Arithmetic(operation) => {
                let mnemonic = match operation {
                    Arithmetic::Add => Addsd,
                    Arithmetic::Subtract => Subsd,
                    Arithmetic::Multiply => Mulsd,
                    Arithmetic::Divide | Arithmetic::Remainder => Divsd,
                };
                self.put(mnemonic, &[FIRST, SECOND]);
            }
            FloatOperator::Compare(relation) => {
                let (left, right, test) = match relation {
                    Comparison::Eq => (FIRST, SECOND, EQUAL),
                    Comparison::Ne => (FIRST, SECOND, NOT_EQUAL),
                    Comparison::Lt => (FIRST, SECOND, LESS),
                    Comparison::Le => (FIRST, SECOND, LESS_OR_EQUAL),
                    Comparison::Gt => (SECOND, FIRST, LESS),
                    Comparison::Ge => (SECOND, FIRST, LESS_OR_EQUAL),
                };
                self.put(Cmpsd, &[left, right, Operand::constant(test)]);
                self.writing(integer(), |this, truth| {
                    this.put(Movd, &[truth.into(), left]);
                    this.put(And, &[truth.into(), Operand::constant(1)]);
                });
            }
            FloatOperator::FromInteger => {
                let integer = self.read(integer());
                self.put(Cvtsi2sd, &[FIRST, integer.into()]);
            }
            FloatOperator::Truncate => {
                self.writing(integer(), |this, integer| this.put(Cvttsd2si, &[integer.into(), FIRST]))
            }
        }
    }
}
