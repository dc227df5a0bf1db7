//! The little that needs to be known of an action's C.

use hourglass_source::c_code::pieces;

/// How long the action at the start of a text is: as far as the end of a line that is outside all braces.
pub fn length(text: &str) -> Option<usize> {
    if text.starts_with("%{") {
        return text.find("%}").map(|end| end + 2);
    }
    let mut length = 0;
    let mut depth = 0;
    for piece in pieces(text) {
        match piece {
            "\n" if depth <= 0 => break,
            "{" => depth += 1,
            "}" => depth -= 1,
            _ => {}
        }
        length += piece.len();
    }
    (depth <= 0).then_some(length)
}

pub fn words(action: &str) -> impl Iterator<Item = &str> {
    pieces(action).filter(|piece| piece.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_'))
}

/// The start condition that an action names after a `BEGIN` that it always reaches.
pub fn begun(action: &str) -> Option<&str> {
    // The depth of brackets at which the statement with a condition began, while we are in one.
    let mut depth = 0;
    let mut choice = None;
    let mut rest = action;
    for piece in pieces(action) {
        rest = &rest[piece.len()..];
        match piece {
            "return" => break,
            "BEGIN" if choice.is_none() => return words(rest).next(),
            "if" | "else" | "switch" | "while" | "for" => choice = choice.or(Some(depth)),
            "{" | "(" => depth += 1,
            "}" | ")" => depth -= 1,
            _ => {}
        }
        if choice == Some(depth) && [";", "}"].contains(&piece) {
            choice = None;
        }
    }
    None
}

/// Whether an action may change the start condition or the input, beyond one `BEGIN` that is followed.
pub fn steers(action: &str, is_followed: bool) -> bool {
    const STEERING: [&str; 9] =
        ["BEGIN", "REJECT", "yy_push_state", "yy_pop_state", "yyless", "yymore", "unput", "input", "yyinput"];
    words(action).filter(|word| STEERING.contains(word)).count() > usize::from(is_followed)
}
