//! What `parse_integer` means.

/// The signed integer after a text's leading white space, wrapping, or 0 if there is none.
pub fn parse_integer(text: &[u8]) -> i32 {
    let mut rest = text.iter().skip_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).peekable();
    let negative = rest.next_if(|byte| matches!(byte, b'-' | b'+')) == Some(&b'-');
    let value = rest
        .take_while(|byte| byte.is_ascii_digit())
        .fold(0i32, |value, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()));
    if negative { value.wrapping_neg() } else { value }
}
