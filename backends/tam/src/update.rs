//! Assignments that change a variable by a little, for which TAM has short cuts.

use hourglass_ir::{Arithmetic, Expr, Op, VariableId};

/// `x := x op y`, where `y` is a constant or another variable.
#[derive(Clone, Copy)]
pub struct Update<'a> {
    pub variable: VariableId,
    pub operation: Arithmetic,
    /// `x op y`
    pub value: Expr<'a>,
}

impl<'a> Update<'a> {
    pub fn of(statement: Expr<'a>) -> Option<Self> {
        let (Op::Assign, &[value, place]) = (statement.op, statement.operands) else { return None };
        let (Op::Arithmetic(operation), &[old, step]) = (value.op, value.operands) else { return None };
        let variable = place.variable()?;
        let is_simple = step.constant().is_some() || step.variable().is_some_and(|other| other != variable);
        (old.variable() == Some(variable) && is_simple).then_some(Update { variable, operation, value })
    }

    /// `y`
    pub fn step(&self) -> Expr<'a> {
        self.value.operands[1]
    }
}
