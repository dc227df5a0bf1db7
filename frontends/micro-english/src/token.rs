//! The words of micro-English.

use hourglass_source::{Diagnostic, Span};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Token {
    #[token("I", priority = 3)]
    I,
    #[token("me")]
    Me,
    #[regex("a|the", priority = 3)]
    Article,
    /// Only a sentence's first word may be capitalised, and that is `I` or an article.
    #[regex("A|The", priority = 3)]
    CapitalArticle,
    #[regex("cat|mat|rat")]
    Noun,
    #[regex("like|is|see|sees")]
    Verb,
    #[token(".")]
    FullStop,
    #[regex("[A-Za-z]+", priority = 1)]
    Unknown,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[];

    fn fault(self, text: &str, span: Span) -> Option<Diagnostic> {
        (self == Token::Unknown).then(|| crate::errors::unknown_word(text, span))
    }
}
