//! `constant`, a synthesised attribute: the number that a node is sure to give, without doing anything else.
//!
//! ```text
//! constant(n)             = n
//! constant(variable)      = constant(its initial value), if it is never assigned
//! constant(a op b)        = constant(a) op constant(b), unless that fails
//! ```

use hourglass_ir::{Arithmetic, Expr, Op, Type};

use super::Analysis;

/// The result of arithmetic on two numbers of a type, unless it fails.
pub(crate) fn calculate(operation: Arithmetic, ty: Type, left: i32, right: i32) -> Option<i32> {
    let exact = operation.exact(left.into(), right.into())?;
    let overflows = ty == Type::INT16 && exact.abs() > 32767;
    (!overflows).then_some(exact as i32)
}

impl<'a> Analysis<'_, 'a> {
    /// The number, truth value or null that a node gives, if that is all that it does.
    pub fn constant(&self, node: Expr<'a>) -> Option<i32> {
        match node.op {
            Op::Constant(_) | Op::Variable(_) | Op::Compare(_) | Op::Not | Op::Convert => {}
            Op::Arithmetic(_) | Op::Bitwise(_) => {}
            _ => return None,
        }
        self.constant.at(node, || self.evaluate(node))
    }

    fn evaluate(&self, node: Expr<'a>) -> Option<i32> {
        let operand = |position: usize| self.constant(node.operands[position]);
        match node.op {
            Op::Constant(value) => Some(value),
            Op::Variable(variable) if self.uses(variable).is_immutable() => {
                self.constant(self.uses(variable).initial()?)
            }
            Op::Arithmetic(operation) => calculate(operation, node.ty, operand(0)?, operand(1)?),
            Op::Bitwise(operation) => Some(operation.apply(operand(0)?, operand(1)?)),
            Op::Compare(relation) => Some(relation.holds(operand(0)?.into(), operand(1)?.into()).into()),
            Op::Not => Some(1 - operand(0)?),
            Op::Convert => operand(0).filter(|number| node.ty.range().is_some_and(|range| range.contains(number))),
            _ => None,
        }
    }
}
