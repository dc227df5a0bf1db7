//! Just enough of C to pass over it. The files of flex and Bison have C in them, whose braces must be counted.

/// A text cut into comments, literals, words and single characters. A brace or a line feed that is a piece by itself is
/// not inside a comment or a literal.
pub fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        let length = match *text.as_bytes() {
            [] => return None,
            [b'/', b'*', ..] => text[2..].find("*/").map_or(text.len(), |end| end + 4),
            [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
            [b'"' | b'\'', ..] => literal(text.as_bytes()).unwrap_or(1),
            [first, ..] if is_in_word(first) => text.bytes().take_while(|&byte| is_in_word(byte)).count(),
            _ => text.chars().next()?.len_utf8(),
        };
        let piece;
        (piece, text) = text.split_at(length);
        Some(piece)
    })
}

/// The length of the literal that a text starts with, if it is closed on its line.
fn literal(text: &[u8]) -> Option<usize> {
    // A lone apostrophe must not cost a search of all of a very long line.
    let mut at = 1;
    let longest = if text[0] == b'\'' { 12 } else { usize::MAX };
    while at < longest {
        at += match *text.get(at)? {
            b'\n' => return None,
            b'\\' => 2,
            byte if byte == text[0] => return Some(at + 1),
            _ => 1,
        };
    }
    None
}

#[test]
fn braces_in_comments_and_literals_are_not_pieces() {
    let text = "{ a_1 = '}'; /* } */ f(\"\\\"}\", '\\''); // }\n é' }";
    assert_eq!(pieces(text).collect::<String>(), text);
    assert_eq!(pieces(text).filter(|piece| *piece == "}").count(), 1);
}
