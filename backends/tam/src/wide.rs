//! `int32` on a 16-bit machine: three words, and a library call for each operation. `wide.hir` has the representation.

use hourglass_ir::{Arithmetic, Builder, Comparison, Expr, Form, FunctionId, Op, Program, Type, failure};
use hourglass_library::Runtime;
use hourglass_passes::rewrite::everywhere;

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

/// Replaces each operation on `int32`, except equality, which compares words.
pub fn lower<'a>(program: &Program<'a>, runtime: &Runtime<'_, 'a>) {
    let wide = Wide { program, library: Routines::resolve(runtime) };
    everywhere(program, |node| wide.rewrite(node));
    program.note_removed(Form::WideArithmetic);
}

hourglass_library::symbols! {
    struct Routines {
        functions: [
            wide_add, wide_subtract, wide_multiply, wide_divide, wide_remainder, wide_compare,
            wide_from_word, wide_to_word, to_word,
        ],
        globals: [],
    }
}

struct Wide<'w, 'a> {
    program: &'w Program<'a>,
    library: Routines,
}

impl<'a> Wide<'_, 'a> {
    /// Calls a function that takes and gives numbers as records of their digits.
    fn call(&self, b: Builder<'_, 'a>, function: FunctionId, result: Type, operands: &[Expr<'a>]) -> Expr<'a> {
        let parameters =
            self.program.function(function).parameters.iter().map(|&parameter| self.program.variable(parameter).ty);
        let arguments: Vec<_> =
            operands.iter().zip(parameters).map(|(operand, ty)| b.reinterpret(ty, operand)).collect();
        b.reinterpret(result, b.call(function, &arguments))
    }

    fn rewrite(&self, node: Expr<'a>) -> Expr<'a> {
        let (b, mut statements) = (self.program.at(node.span), Vec::new());
        let wide = |operand: Expr| operand.ty == Type::INT32;
        let int = |value| b.int(Type::INT32, value);
        match (node.op, node.operands) {
            (Op::Arithmetic(operation), &[left, mut right]) if wide(node) => {
                if failure::can_fail(node) {
                    let divisor = b.temporary(&mut statements, right);
                    statements
                        .push(b.when(b.equal(b.variable(divisor), int(0)), b.fail(failure::DIVISION_BY_ZERO, None)));
                    right = b.sequence(statements, b.variable(divisor));
                }
                let function = match operation {
                    Arithmetic::Add => self.library.wide_add,
                    Arithmetic::Subtract => self.library.wide_subtract,
                    Arithmetic::Multiply => self.library.wide_multiply,
                    Arithmetic::Divide => self.library.wide_divide,
                    Arithmetic::Remainder => self.library.wide_remainder,
                };
                self.call(b, function, Type::INT32, &[left, right])
            }
            (Op::Compare(relation), &[left, _]) if wide(left) && !relation.is_equality() => {
                b.compare(relation, self.call(b, self.library.wide_compare, Type::WORD, node.operands), b.word(0))
            }
            (Op::Convert, &[same]) if wide(node) && wide(same) => same,
            (Op::Convert, &[narrow]) if wide(node) => self.call(b, self.library.wide_from_word, Type::INT32, &[narrow]),
            (Op::Convert, &[value]) if wide(value) => {
                let (kept, range) =
                    (b.temporary(&mut statements, value), node.ty.range().expect("a conversion is to a number"));
                if let Some(message) = failure::message(self.program, node) {
                    let beyond = |relation, bound| self.rewrite(b.compare(relation, b.variable(kept), int(bound)));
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
