//! What can be wrong with a text, and how it is worded.

use hourglass_source::{Diagnostic, Diagnostics, ErrorCode, Span};

use crate::ast::Phrase;
use crate::attributes::{Analysis, Person};

const WORDS: [&str; 11] = ["I", "me", "a", "the", "cat", "mat", "rat", "like", "is", "see", "sees"];

pub const CODES: &[ErrorCode] = &[
    ErrorCode::new(
        "E0001",
        "micro-English has eleven words: I, me, a, the, cat, mat, rat, like, is, see and sees.",
        "The cat likes me.\n",
    ),
    ErrorCode::new(
        "E0002",
        "`I` agrees with `like` and `see`; other subjects agree with `is` and `sees`. The grammar allows the other \
         pairs, so this is a warning.",
        "I sees the cat.\n",
    ),
];

pub fn unknown_word(word: &str, span: Span) -> Diagnostic {
    if WORDS.contains(&&*word.to_lowercase()) {
        let error = Diagnostic::error("E0001", format!("`{word}` cannot be written with a capital"), span);
        return error.help("a sentence begins with `I`, `A` or `The`, and its other words are in lower case");
    }
    Diagnostic::error("E0001", format!("`{word}` is not a word of micro-English"), span).suggest(word, WORDS)
}

/// Warns of each verb whose person is not the one that it inherits.
pub fn collect(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    for (sentence, _) in analysis.meanings() {
        let Phrase::Sentence { subject, verb, .. } = sentence.phrase else { continue };
        let expected = analysis.expected_person(verb);
        if analysis.person(verb) != expected {
            let forms = if expected == Person::First { "`like` or `see`" } else { "`is` or `sees`" };
            let message = format!("`{}` does not agree with `{}`", analysis.meaning(verb), analysis.meaning(subject));
            let warning =
                Diagnostic::warning("E0002", message, verb.span).here("the verb").label(subject.span, "its subject");
            diagnostics.push(warning.help(format!("this subject takes {forms}")));
        }
    }
}
