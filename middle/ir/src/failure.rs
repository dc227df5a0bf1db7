//! The words of every built-in failure. All targets take them from here, so all say the same.

use std::borrow::Cow;

use hourglass_source::{Diagnostic, Sources, Span, short_message};

use crate::{Claim, Expr, Input, Node, Op, Program, TextId, Type};

/// The code of a program's failure.
pub const FAILED: &str = "R0001";
/// The code for running out of stack, memory or steps.
pub const EXHAUSTED: &str = "R0002";
/// The code for a fault in the compiler itself.
pub const INTERNAL: &str = "I0004";

/// An `int16` result was out of range.
pub const OVERFLOW: &str = "overflow: the result is outside -32767 to 32767";
/// A checked `int32` result was out of range.
pub const WIDE_OVERFLOW: &str = "overflow: the result is outside -2147483648 to 2147483647";
/// A divisor was zero.
pub const DIVISION_BY_ZERO: &str = "division by zero";
/// A read went past the end.
pub const END_OF_INPUT: &str = "the input has ended";
/// `read_integer` found no digits.
pub const NO_INTEGER: &str = "the input has no integer here";
/// `read_integer` found too many.
pub const INPUT_OVERFLOW: &str = "overflow: the integer in the input is outside -32767 to 32767";
/// `read_int32` found too many.
pub const WIDE_INPUT_OVERFLOW: &str = "overflow: the integer in the input does not fit in 32 bits";
/// A slice was outside its string.
pub const SLICE: &str = "substring out of range: its start or its end lies outside the string";
/// An object was needed and null was found.
pub const NULL: &str = "the reference is null";
/// A cast met an object of another class.
pub const CAST: &str = "the object is not of the class that it is cast to";
/// An index was outside its vector or its string.
pub const ELEMENT: &str = "index out of range: it is negative, or is not less than the length";
/// A range of elements was outside its vector.
pub const RANGE: &str = "range out of bounds: the elements to copy, or those to replace, lie outside their array";
/// A vector was to have fewer than no elements.
pub const NEGATIVE_LENGTH: &str = "the length of a new array is negative";

/// The diagnostic for a failure.
pub fn report(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error(FAILED, message, span)
}

/// The diagnostic for a fault in the compiler itself, which no program should be able to cause.
pub fn internal(fault: &str, span: Span) -> Diagnostic {
    Diagnostic::error(INTERNAL, format!("internal error: {fault}"), span)
        .help("the fault is in Hourglass or a plugin, not in the program; please report it with the program")
}

/// The failure that a compiled program has reported, by writing its `short` form. `sites` are the places where it can
/// fail, each with its message.
pub fn recognise(written: &str, program: &Program, sources: &Sources, sites: &[(Span, TextId)]) -> Diagnostic {
    let written = written.strip_suffix('\n').unwrap_or(written);
    let matches = sites.iter().filter_map(|&(span, message)| {
        let message = program.message(message);
        let detail = written.strip_prefix(&short_message(&report(&*message, span), sources))?;
        Some((detail.len(), report(format!("{message}{detail}"), span)))
    });
    matches
        .min_by_key(|(unexplained, _)| *unexplained)
        .map_or_else(|| report(written, Span::NONE), |(_, diagnostic)| diagnostic)
}

/// The source that a node's code is shown under, inside code from `outer`. A node without a span takes the outer one,
/// unless it can fail: a failure is reported at the node's own span or at none, wherever the node has been moved to.
#[inline]
pub fn span_within(node: Expr, outer: Span) -> Span {
    if node.span.is_none() && !can_fail(node) { outer } else { node.span }
}

/// The message with which a node itself can fail, if it can and does not claim otherwise.
pub fn message<'a>(program: &Program<'a>, node: Expr<'a>) -> Option<Cow<'a, str>> {
    can_fail(node).then(|| wording(program, node))
}

/// Whether a node itself, apart from its operands and what it calls, can fail.
#[inline]
pub fn can_fail(node: &Node) -> bool {
    match node.op {
        Op::Fail(_) | Op::Exhausted(_) | Op::Read(Input::Byte | Input::SkipLine) => true,
        Op::Read(Input::Integer | Input::WideInteger) => true,
        _ if node.proven && node.claims(Claim::CannotFail) => false,
        Op::Arithmetic(operation) if operation.divides() => {
            let divisor = node.operands.get(1).and_then(|divisor| divisor.constant());
            !matches!(node.ty, Type::WORD | Type::FLOAT64) && divisor.is_none_or(|divisor| divisor == 0)
        }
        Op::Arithmetic(_) => node.ty == Type::INT16,
        Op::Convert => {
            let from = node.operands.first().map_or(node.ty, |number| number.ty);
            matches!((from, node.ty), (Type::INT16 | Type::INT32, Type::BYTE) | (Type::INT32, Type::INT16))
                || (from, node.ty) == (Type::FLOAT64, Type::INT32)
        }
        // What may be null is not of a basic type.
        Op::Length | Op::ToString => node.operands.first().is_some_and(|value| !value.ty.is_basic()),
        Op::Checked(_)
        | Op::Index
        | Op::Element
        | Op::CopyElements
        | Op::NewVector
        | Op::Attribute(_)
        | Op::CallMethod(_)
        | Op::CallValue
        | Op::Copy
        | Op::Is(_)
        | Op::Cast
        | Op::Require(_)
        | Op::Slice => true,
        _ => false,
    }
}

/// The message with which a node would fail, whatever it claims. One that can fail in a second way, as an `element` of
/// null does, then says [`own_or`] that way's words.
pub fn wording<'a>(program: &Program<'a>, node: Expr<'a>) -> Cow<'a, str> {
    program.own_message(node).map_or_else(|| built_in_wording(program, node), |own| program.message(own))
}

/// A node's own message if it has one, and otherwise the built-in words for one of the ways in which it can fail.
pub fn own_or<'m, 'a: 'm>(program: &Program<'a>, node: Expr, built_in: &'m str) -> Cow<'m, str> {
    program.own_message(node).map_or(built_in.into(), |own| program.message(own))
}

fn built_in_wording<'a>(program: &Program<'a>, node: Expr<'a>) -> Cow<'a, str> {
    match node.op {
        Op::Fail(text) | Op::Exhausted(text) | Op::Require(text) => program.message(text),
        Op::Arithmetic(operation) if operation.divides() => DIVISION_BY_ZERO.into(),
        Op::Convert if node.ty == Type::BYTE => "the character code is outside 0 to 255".into(),
        Op::Convert if node.ty == Type::INT32 => "overflow: the number has no 32-bit integer part".into(),
        Op::Arithmetic(_) | Op::Convert => OVERFLOW.into(),
        Op::Checked(_) => WIDE_OVERFLOW.into(),
        Op::Index => {
            let last = program.part_count(node.operands[0].ty) - 1;
            format!("index out of range: the array has elements 0 to {last}").into()
        }
        Op::Read(Input::Integer | Input::WideInteger) => NO_INTEGER.into(),
        Op::Read(_) => END_OF_INPUT.into(),
        Op::Slice => SLICE.into(),
        Op::Element => ELEMENT.into(),
        Op::CopyElements => RANGE.into(),
        Op::NewVector => NEGATIVE_LENGTH.into(),
        Op::Cast => CAST.into(),
        _ => NULL.into(),
    }
}
