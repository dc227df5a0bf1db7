//! Powers of two, and what a division by one can become.

use hourglass::ir::Op;
use hourglass::passes::analysis::Analysis;
use hourglass::prelude::*;

pub struct Powers<'p, 'a> {
    analysis: &'p Analysis<'p, 'a>,
    exponent: Attribute<Option<i32>>,
}

impl<'p, 'a> Powers<'p, 'a> {
    pub fn new(analysis: &'p Analysis<'p, 'a>) -> Self {
        Powers { analysis, exponent: analysis.evaluator().synthesised("exponent") }
    }

    /// k, if a node is always the `int32` 2ᵏ.
    pub fn exponent(&self, node: Expr<'a>) -> Option<i32> {
        self.exponent.at(node, || {
            let value = self.analysis.constant(node).filter(|_| node.ty == Type::INT32)?;
            (value > 0 && value.count_ones() == 1).then(|| value.ilog2() as i32)
        })
    }

    /// `x / 2ᵏ` as a shift, or `x % 2ᵏ` as a mask. These are right only if `x` is not negative.
    pub fn without_dividing(&self, node: Expr<'a>) -> Option<Expr<'a>> {
        let (Op::Arithmetic(operation), &[dividend, divisor]) = (node.op, node.operands) else { return None };
        let k = self.exponent(divisor)?;
        let b = self.analysis.program.at(node.span);
        match operation {
            Arithmetic::Divide => Some(b.bitwise(Bitwise::ShiftRight, dividend, b.int(Type::INT32, k))),
            Arithmetic::Remainder => Some(b.bitwise(Bitwise::And, dividend, b.int(Type::INT32, (1 << k) - 1))),
            _ => None,
        }
    }
}
