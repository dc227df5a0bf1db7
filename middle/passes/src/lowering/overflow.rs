//! Turns checked `int32` arithmetic into arithmetic that wraps, and a test of whether it has.
//!
//! ```text
//! a + b   has wrapped if   (result < a) ≠ (b < 0)
//! a − b                    (result > a) ≠ (b < 0)
//! a × b                    b ≠ 0, and result ÷ b ≠ a or that division wraps
//! a ÷ b                    a is the least number and b is −1
//! ```

use hourglass_ir::Arithmetic::{Add, Divide, Multiply, Subtract};
use hourglass_ir::Comparison::{Gt, Lt, Ne};
use hourglass_ir::{Arithmetic, Expr, Form, Kinds, Op, Program, Type, failure};

use crate::optimise::fold::fold;
use crate::rewrite::{bottom_up, duplicate, holding, is_literal, wherever};

/// Lowers every [`Op::Checked`].
pub fn lower_checked_arithmetic(program: &Program) {
    wherever(program, holding(Kinds::CHECKED), |node| match node.op {
        Op::Checked(operation) if failure::can_fail(node) => with_test(program, node, operation),
        Op::Checked(operation) => program.like(node).arithmetic(operation, node.operands[0], node.operands[1]),
        _ => node,
    });
    program.note_removed(Form::CheckedArithmetic);
}

fn with_test<'a>(program: &Program<'a>, node: Expr<'a>, operation: Arithmetic) -> Expr<'a> {
    let b = program.at(node.span);
    let int = |value| b.int(Type::INT32, value);
    let mut statements = Vec::new();
    let mut kept = |value| if is_literal(value) { value } else { b.variable(b.temporary(&mut statements, value)) };
    let left = kept(node.operands[0]);
    let right = kept(node.operands[1]);
    let result = kept(program.failing_like(node).arithmetic(operation, left, right));

    let is_negative = b.compare(Lt, right, int(0));
    let division_wraps = |dividend| b.and_then(b.equal(right, int(-1)), b.equal(dividend, int(i32::MIN)));
    let has_wrapped = match operation {
        Add => b.compare(Ne, b.compare(Lt, result, left), is_negative),
        Subtract => b.compare(Ne, b.compare(Gt, result, left), is_negative),
        Multiply => {
            let is_not_undone = b.compare(Ne, b.cannot_fail().arithmetic(Divide, result, right), left);
            b.and_then(b.compare(Ne, right, int(0)), b.or_else(is_not_undone, division_wraps(result)))
        }
        _ => division_wraps(left),
    };
    // With a constant on the right, most of the test folds away.
    let has_wrapped = bottom_up(program, duplicate(program, has_wrapped), &mut |part| fold(program, part));
    statements.push(b.when(has_wrapped, b.fail(&failure::wording(program, node), None)));
    b.sequence(statements, result)
}
