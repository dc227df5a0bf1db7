//! Guesses at what was meant: a similar name, or the plain character behind a typographic one.

use crate::{Diagnostic, Span, printable};

/// The candidate most like `written`, if any is within one slip for every three letters. Case is no slip.
pub fn closest<'c>(written: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    const LONGEST_COMPARED: usize = 64;
    let lower = written.to_lowercase();
    let allowed = written.len() / 3;
    candidates
        .into_iter()
        .filter(|name| *name != written && name.len() <= LONGEST_COMPARED)
        .filter(|name| name.len().abs_diff(written.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        // Letters are dropped more often than added, so a tie goes to the longer name.
        .min_by_key(|&(distance, name)| (distance, std::cmp::Reverse(name.len()), name))
        .map(|(_, name)| name)
}

/// The error for a character that starts no token, naming the plain one if a word processor has replaced it.
pub fn stray_character(character: char, span: Span) -> Diagnostic {
    let shown = printable(character.encode_utf8(&mut [0; 4])).into_owned();
    let (what, plain) = match character {
        '“' | '”' | '„' | '″' => ("a curly quotation mark", "\""),
        '‘' | '’' | '‚' | '′' | '´' => ("a curly quotation mark", "'"),
        '‐'..='―' | '−' => ("a typographic dash", "-"),
        '×' | '∗' => ("a typographic multiplication sign", "*"),
        '˜' | '∼' => ("a typographic tilde", "~"),
        '←' => ("a typographic arrow", "<-"),
        '≤' => ("a typographic sign", "<="),
        _ => {
            let number = if character.is_ascii() { String::new() } else { format!(" (U+{:04X})", character as u32) };
            return Diagnostic::error("S0002", format!("the character `{shown}`{number} cannot appear here"), span);
        }
    };
    Diagnostic::error("S0002", format!("`{shown}` is {what}"), span).help(format!("type the plain `{plain}` instead"))
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn suggests_near_names_only() {
        assert_eq!(closest("countr", ["count", "counter", "other"]), Some("counter"));
        assert_eq!(closest("integer", ["Integer"]), Some("Integer"));
        assert_eq!(closest("x", ["y"]), None);
    }
}
