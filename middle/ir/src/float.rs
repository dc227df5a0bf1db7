//! What `float64`'s conversions mean. The runtime library does the same in integer arithmetic.

/// The shortest digits that read back as the same number. From 10⁻⁶ up to 10²¹ they are in plain decimal.
///
/// ```
/// use hourglass_ir_core::float::format;
///
/// assert_eq!([3.0, 0.1 + 0.2, 1.5e-7, 6e21, -0.0].map(format), ["3", "0.30000000000000004", "1.5e-7", "6e21", "-0"]);
/// ```
pub fn format(value: f64) -> String {
    match value {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if value == 0.0 || (1e-6..1e21).contains(&value.abs()) => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// The nearest `float64` to the number after a text's leading white space, or NaN if there is none. A number is a sign,
/// digits with a point among them, and an exponent, of which only a digit is needed; or `Infinity` after the sign.
pub fn parse(text: &[u8]) -> f64 {
    let skip = |from: usize, is_skipped: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|&byte| is_skipped(byte)).count()
    };
    let skip_one =
        |from: usize, marks: &[u8]| from + usize::from(text.get(from).is_some_and(|byte| marks.contains(byte)));
    let start = skip(0, |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
    let unsigned = skip_one(start, b"+-");
    let mut end = skip(skip_one(skip(unsigned, u8::is_ascii_digit), b"."), u8::is_ascii_digit);
    if text[unsigned..].starts_with(b"Infinity") {
        end = unsigned + "Infinity".len();
    } else if skip_one(end, b"eE") > end {
        let exponent = skip_one(end + 1, b"+-");
        if text.get(exponent).is_some_and(u8::is_ascii_digit) {
            end = skip(exponent, u8::is_ascii_digit);
        }
    }
    String::from_utf8_lossy(&text[start..end]).parse().unwrap_or(f64::NAN)
}

/// The integer part, if it is an `int32`.
pub fn truncate(value: f64) -> Option<i32> {
    (value > BELOW_INT32 && value < ABOVE_INT32).then_some(value as i32)
}

/// The greatest number whose integer part is below every `int32`.
pub const BELOW_INT32: f64 = i32::MIN as f64 - 1.0;
/// The least number whose integer part is above every `int32`.
pub const ABOVE_INT32: f64 = i32::MAX as f64 + 1.0;
