//! The little that needs to be known of an action's C.

use hourglass_source::c_code::pieces;

/// How long the action at the start of a text is: as far as the end of a line that is outside all braces.
pub fn length(text: &str) -> Option<usize> {
    if text.starts_with("%{") {
        return text.find("%}").map(|end| end + 2);
    }
    let (mut length, mut depth) = (0, 0);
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

/// The start condition that an action names after `BEGIN`, if it does so before it has made any choice.
pub fn begun(action: &str) -> Option<&str> {
    let certain = words(action).take_while(|word| !["if", "switch", "while", "for", "return"].contains(word));
    certain.skip_while(|word| *word != "BEGIN").nth(1)
}
