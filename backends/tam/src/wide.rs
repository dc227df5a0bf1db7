//! `int32` on a 16-bit machine: three words, and a library call for each operation. `wide.hir` has the representation.

use hourglass_ir::{Arithmetic, Builder, Comparison, Expr, Form, FunctionId, Op, Program, Type, failure};
use hourglass_library::Runtime;
use hourglass_passes::rewrite::each_body;

use crate::update::Update;

pub const WORDS: usize = 3;
const DIGIT_BITS: u32 = 14;

/// The words of a number, least significant first.
pub fn split(value: i32) -> [i16; WORDS] {
    let digit = |bits: i32| (bits & ((1 << DIGIT_BITS) - 1)) as i16;
    [digit(value), digit(value >> DIGIT_BITS), (value >> (2 * DIGIT_BITS)) as i16]
}

pub fn join(words: [i16; WORDS]) -> i64 {
    words.into_iter().rev().fold(0, |value, word| (value << DIGIT_BITS) + i64::from(word))
}

/// A constant that is only a low digit.
fn digit(operand: Expr) -> Option<i32> {
    operand.constant().filter(|value| (0..1 << DIGIT_BITS).contains(value))
}

/// Replaces each operation on `int32`, except equality, which compares words.
pub fn lower<'a>(program: &Program<'a>, runtime: &Runtime<'_, 'a>, optimise: bool) {
    let wide = Wide { program, library: Routines::resolve(runtime), optimise };
    each_body(program, |_, body| wide.tree(body));
    program.note_removed(Form::WideArithmetic);
}

hourglass_library::symbols! {
    struct Routines {
        functions: [
            wide_add, wide_subtract, wide_multiply, wide_divide, wide_remainder, wide_compare,
            wide_add_word, wide_subtract_word, wide_multiply_word, wide_divide_word, wide_remainder_word,
            wide_compare_word, wide_from_word, wide_to_word, to_word,
        ],
        globals: [],
    }
}

struct Wide<'w, 'a> {
    program: &'w Program<'a>,
    library: Routines,
    optimise: bool,
}

impl<'a> Wide<'_, 'a> {
    fn tree(&self, node: Expr<'a>) -> Expr<'a> {
        let general = self.rewrite(self.program.map_operands(node, |operand| self.tree(operand)));
        let update = Update::of(node).filter(|update| self.optimise && update.value.ty == Type::INT32);
        update.and_then(|update| self.step_in_place(update, general)).unwrap_or(general)
    }

    /// Calls a function that takes and gives numbers as records of their digits.
    fn call(&self, b: Builder<'_, 'a>, function: FunctionId, result: Type, operands: &[Expr<'a>]) -> Expr<'a> {
        let parameters = self.program.parameter_types(function);
        let arguments: Vec<_> =
            operands.iter().zip(parameters).map(|(operand, ty)| b.reinterpret(ty, operand)).collect();
        b.reinterpret(result, b.call(function, &arguments))
    }

    fn arithmetic(&self, node: Expr<'a>, operation: Arithmetic, left: Expr<'a>, mut right: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let library = &self.library;
        let (general, by_digit) = match operation {
            Arithmetic::Add => (library.wide_add, library.wide_add_word),
            Arithmetic::Subtract => (library.wide_subtract, library.wide_subtract_word),
            Arithmetic::Multiply => (library.wide_multiply, library.wide_multiply_word),
            Arithmetic::Divide => (library.wide_divide, library.wide_divide_word),
            Arithmetic::Remainder => (library.wide_remainder, library.wide_remainder_word),
        };
        if let Some(digit) = digit(right).filter(|&digit| digit != 0 || !operation.divides()) {
            return self.call(b, by_digit, Type::INT32, &[left, b.word(digit)]);
        }
        if let (Some(digit), Arithmetic::Add | Arithmetic::Multiply) = (digit(left), operation) {
            return self.call(b, by_digit, Type::INT32, &[right, b.word(digit)]);
        }
        if failure::can_fail(node) {
            let mut statements = Vec::new();
            let divisor = b.temporary(&mut statements, right);
            let is_zero = b.equal(b.variable(divisor), b.int(Type::INT32, 0));
            statements.push(b.when(is_zero, b.fail(&failure::wording(self.program, node), None)));
            right = b.sequence(statements, b.variable(divisor));
        }
        self.call(b, general, Type::INT32, &[left, right])
    }

    fn order(&self, b: Builder<'_, 'a>, relation: Comparison, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        let (relation, function, operands) = match (digit(left), digit(right)) {
            (_, Some(digit)) => (relation, self.library.wide_compare_word, [left, b.word(digit)]),
            (Some(digit), _) => (relation.swapped(), self.library.wide_compare_word, [right, b.word(digit)]),
            (None, None) => (relation, self.library.wide_compare, [left, right]),
        };
        b.compare(relation, self.call(b, function, Type::WORD, &operands), b.word(0))
    }

    /// `x := x ± k` changes only the low digit. If that would carry or borrow, `general` does it.
    fn step_in_place(&self, update: Update<'a>, general: Expr<'a>) -> Option<Expr<'a>> {
        let b = self.program.at(update.value.span);
        let operation = update.operation;
        let step = digit(update.step())?;
        let low = b.memory(Type::WORD, b.reference(b.variable(update.variable)), 0);
        let stays_a_digit = match operation {
            Arithmetic::Add => b.compare(Comparison::Lt, low, b.word((1 << DIGIT_BITS) - step)),
            Arithmetic::Subtract => b.compare(Comparison::Ge, low, b.word(step)),
            _ => return None,
        };
        Some(b.if_else(stays_a_digit, b.assign(low, b.arithmetic(operation, low, b.word(step))), general))
    }

    fn rewrite(&self, node: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let wide = |operand: Expr| operand.ty == Type::INT32;
        let int = |value| b.int(Type::INT32, value);
        match (node.op, node.operands) {
            (Op::Arithmetic(operation), &[left, right]) if wide(node) => self.arithmetic(node, operation, left, right),
            (Op::Compare(relation), &[left, right]) if wide(left) && !relation.is_equality() => {
                self.order(b, relation, left, right)
            }
            (Op::Convert, &[same]) if wide(node) && wide(same) => same,
            (Op::Convert, &[narrow]) if wide(node) => self.call(b, self.library.wide_from_word, Type::INT32, &[narrow]),
            (Op::Convert, &[value]) if wide(value) => {
                let kept = b.temporary(&mut statements, value);
                let range = node.ty.range().expect("a conversion is to a number");
                if let Some(message) = failure::message(self.program, node) {
                    let beyond = |relation, bound| self.order(b, relation, b.variable(kept), int(bound));
                    let outside =
                        b.or_else(beyond(Comparison::Lt, *range.start()), beyond(Comparison::Gt, *range.end()));
                    statements.push(b.when(outside, b.fail(&message, None)));
                }
                b.sequence(statements, self.call(b, self.library.wide_to_word, node.ty, &[b.variable(kept)]))
            }
            (Op::Index, &[array, index]) if wide(index) => {
                self.program.with_operands(node, &[array, self.call(b, self.library.to_word, Type::WORD, &[index])])
            }
            _ => node,
        }
    }
}
