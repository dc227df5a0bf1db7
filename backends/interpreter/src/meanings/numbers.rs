//! Arithmetic, comparison and conversion of integers.

use hourglass_ir::{Arithmetic, Bitwise, Comparison, Expr, failure};

use super::Meanings;
use crate::heap::Value;
use crate::machine::{Code, Evaluated, Machine};

impl<'a> Meanings<'a> {
    /// Evaluates two operands and combines them. Each case is the last one, specialised to the commonest leaves.
    pub(super) fn binary(
        self,
        [left, right]: [Code<'a>; 2],
        combine: impl Fn(&mut Machine<'_, 'a, '_>, Value, Value) -> Evaluated + Copy + 'a,
    ) -> Code<'a> {
        match (left, right) {
            (Code::Variable(left), Code::Constant(right)) => self.code(move |m| combine(m, m.get(left), right)),
            (Code::Variable(left), Code::Variable(right)) => self.code(move |m| combine(m, m.get(left), m.get(right))),
            (Code::Closure(left), Code::Constant(right)) => self.code(move |m| {
                let left = left(m)?;
                combine(m, left, right)
            }),
            _ => self.code(move |m| {
                let (left, right) = (m.evaluate(&left)?, m.evaluate(&right)?);
                combine(m, left, right)
            }),
        }
    }

    /// Computes the exact result, and then fits it to its type or fails.
    pub fn arithmetic(
        self,
        operation: Arithmetic,
        operands: [Code<'a>; 2],
        fit: impl Fn(Value) -> Option<Value> + Copy + 'a,
        node: Expr<'a>,
    ) -> Code<'a> {
        use Arithmetic::*;
        let finish =
            move |m: &mut Machine<'_, 'a, '_>, exact: Option<Value>| exact.and_then(fit).ok_or_else(|| m.fail(node));
        match operation {
            Add => self.binary(operands, move |m, a, b| finish(m, Add.exact(a, b))),
            Subtract => self.binary(operands, move |m, a, b| finish(m, Subtract.exact(a, b))),
            Multiply => self.binary(operands, move |m, a, b| finish(m, Multiply.exact(a, b))),
            Divide => self.binary(operands, move |m, a, b| finish(m, Divide.exact(a, b))),
            Remainder => self.binary(operands, move |m, a, b| finish(m, Remainder.exact(a, b))),
        }
    }

    /// The same for an `int32` that may not wrap, whose division can fail in two ways.
    pub fn checked(self, operation: Arithmetic, operands: [Code<'a>; 2], node: Expr<'a>) -> Code<'a> {
        self.binary(operands, move |m, a, b| match operation.exact(a, b) {
            Some(exact) if i32::try_from(exact).is_ok() => Ok(exact),
            Some(_) => Err(m.fail(node)),
            None => Err(m.fail_with(failure::DIVISION_BY_ZERO, node)),
        })
    }

    pub fn bitwise(self, operation: Bitwise, operands: [Code<'a>; 2]) -> Code<'a> {
        self.binary(operands, move |_, a, b| Ok(operation.apply(a as i32, b as i32).into()))
    }

    pub fn compare(self, relation: Comparison, operands: [Code<'a>; 2]) -> Code<'a> {
        match relation {
            Comparison::Eq => self.binary(operands, |_, a, b| Ok((a == b).into())),
            Comparison::Ne => self.binary(operands, |_, a, b| Ok((a != b).into())),
            Comparison::Lt => self.binary(operands, |_, a, b| Ok((a < b).into())),
            Comparison::Le => self.binary(operands, |_, a, b| Ok((a <= b).into())),
            Comparison::Gt => self.binary(operands, |_, a, b| Ok((a > b).into())),
            Comparison::Ge => self.binary(operands, |_, a, b| Ok((a >= b).into())),
        }
    }

    pub fn and(self, operands: [Code<'a>; 2]) -> Code<'a> {
        self.binary(operands, |_, a, b| Ok(a & b))
    }

    pub fn or(self, operands: [Code<'a>; 2]) -> Code<'a> {
        self.binary(operands, |_, a, b| Ok(a | b))
    }

    pub fn convert(self, number: Code<'a>, node: Expr<'a>) -> Code<'a> {
        let (least, most) = node.ty.range().expect("a conversion is to a number").into_inner();
        self.code(move |m| match m.evaluate(&number)? {
            number if (least.into()..=most.into()).contains(&number) => Ok(number),
            _ => Err(m.fail(node)),
        })
    }
}
