//! The names of the operations that carry nothing but operands, and the escapes in strings.

use std::fmt::Write;

use crate::{Arithmetic, Bitwise, Comparison, Input, Op};

pub(super) const PLAIN: &[(&str, Op)] = &[
    ("block", Op::Block),
    ("assign", Op::Assign),
    ("if", Op::If),
    ("while", Op::While),
    ("return", Op::Return),
    ("halt", Op::Halt),
    ("add", Op::Arithmetic(Arithmetic::Add)),
    ("subtract", Op::Arithmetic(Arithmetic::Subtract)),
    ("multiply", Op::Arithmetic(Arithmetic::Multiply)),
    ("divide", Op::Arithmetic(Arithmetic::Divide)),
    ("remainder", Op::Arithmetic(Arithmetic::Remainder)),
    ("checked_add", Op::Checked(Arithmetic::Add)),
    ("checked_subtract", Op::Checked(Arithmetic::Subtract)),
    ("checked_multiply", Op::Checked(Arithmetic::Multiply)),
    ("checked_divide", Op::Checked(Arithmetic::Divide)),
    ("bit_and", Op::Bitwise(Bitwise::And)),
    ("bit_or", Op::Bitwise(Bitwise::Or)),
    ("bit_xor", Op::Bitwise(Bitwise::Xor)),
    ("shift_left", Op::Bitwise(Bitwise::ShiftLeft)),
    ("shift_right", Op::Bitwise(Bitwise::ShiftRight)),
    ("shift_right_unsigned", Op::Bitwise(Bitwise::ShiftRightUnsigned)),
    ("eq", Op::Compare(Comparison::Eq)),
    ("ne", Op::Compare(Comparison::Ne)),
    ("lt", Op::Compare(Comparison::Lt)),
    ("le", Op::Compare(Comparison::Le)),
    ("gt", Op::Compare(Comparison::Gt)),
    ("ge", Op::Compare(Comparison::Ge)),
    ("not", Op::Not),
    ("and", Op::And),
    ("or", Op::Or),
    ("convert", Op::Convert),
    ("index", Op::Index),
    ("deref", Op::Deref),
    ("ref", Op::Ref),
    ("aggregate", Op::Aggregate),
    ("call_closure", Op::CallClosure),
    ("call_value", Op::CallValue),
    ("copy", Op::Copy),
    ("cast", Op::Cast),
    ("new_vector", Op::NewVector),
    ("element", Op::Element),
    ("copy_elements", Op::CopyElements),
    ("length", Op::Length),
    ("to_string", Op::ToString),
    ("concat", Op::Concat),
    ("slice", Op::Slice),
    ("parse_integer", Op::ParseInteger),
    ("parse_float", Op::ParseFloat),
    ("write", Op::Write),
    ("read_byte", Op::Read(Input::Byte)),
    ("read_integer", Op::Read(Input::Integer)),
    ("read_int32", Op::Read(Input::WideInteger)),
    ("read_exact_byte", Op::Read(Input::ExactByte)),
    ("read_line", Op::Read(Input::Line)),
    ("skip_line", Op::Read(Input::SkipLine)),
    ("at_line_end", Op::Read(Input::AtLineEnd)),
    ("at_input_end", Op::Read(Input::AtInputEnd)),
    ("octet", Op::Octet),
    ("below", Op::Below),
    ("reinterpret", Op::Reinterpret),
    ("call_indirect", Op::CallIndirect),
];

/// A `float64` as text that reads back as the same one.
pub(super) fn float(value: f64) -> String {
    match value {
        _ if value.is_nan() => "(nan)".into(),
        _ if value.is_infinite() => format!("{}e999", value.signum()),
        _ => format!("{value:?}"),
    }
}

/// A string in quotes, in ASCII.
pub(super) fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text.push_str("\\n"),
            b'"' | b'\\' => text.extend(['\\', byte as char]),
            b' '..=b'~' => text.push(byte as char),
            _ => write!(text, "\\x{byte:02x}").expect("writing to a string cannot fail"),
        }
    }
    text + "\""
}

/// The bytes of a string or a byte in quotes, unless it has an unknown escape.
pub(super) fn unquoted(text: &str) -> Option<Vec<u8>> {
    let mut rest = text[1..text.len() - 1].bytes();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        bytes.push(match byte {
            b'\\' => match rest.next()? {
                b'n' => b'\n',
                b'x' => ((rest.next()? as char).to_digit(16)? * 16 + (rest.next()? as char).to_digit(16)?) as u8,
                escaped @ (b'"' | b'\\') => escaped,
                _ => return None,
            },
            _ => byte,
        });
    }
    Some(bytes)
}
