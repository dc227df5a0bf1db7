//! Arithmetic, comparison and conversion of floats, which are the host's own.

use hourglass_ir::{Arithmetic, Comparison, Expr, float};

use super::Meanings;
use crate::heap::Value;
use crate::machine::Code;

#[inline(always)]
pub fn to_float(value: Value) -> f64 {
    f64::from_bits(value as u64)
}

#[inline(always)]
pub fn to_value(float: f64) -> Value {
    float.to_bits() as Value
}

impl<'a> Meanings<'a> {
    pub fn float_arithmetic(self, operation: Arithmetic, operands: [Code<'a>; 2]) -> Code<'a> {
        self.binary(operands, move |_, a, b| Ok(to_value(operation.of_floats(to_float(a), to_float(b)))))
    }

    pub fn compare_floats(self, relation: Comparison, operands: [Code<'a>; 2]) -> Code<'a> {
        self.binary(operands, move |_, a, b| Ok(relation.holds_of_floats(to_float(a), to_float(b)).into()))
    }

    pub fn float_of(self, integer: Code<'a>) -> Code<'a> {
        self.code(move |m| m.evaluate(&integer).map(|integer| to_value(integer as f64)))
    }

    pub fn truncate(self, number: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| float::truncate(to_float(m.evaluate(&number)?)).map(Value::from).ok_or_else(|| m.fail(node)))
    }
}
