//! Joos's lexicon. The rest of Java's is recognised too, so that a program can be told that Joos lacks it.

use hourglass_kit::words;
use hourglass_source::{Diagnostic, Span};
use logos::{Filter, Lexer, Logos};

use crate::errors::not_joos;

#[words("abstract boolean byte char class else extends false final for if implements import instanceof int interface")]
#[words("native new null package protected public return short static this true void while")]
#[words("( ) { } [ ] ; , . = == != < <= > >= ! && || & | + - * / %")]
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex("[A-Za-z_$][A-Za-z0-9_$]*")]
    Identifier,
    #[regex("0|[1-9][0-9]*", priority = 4)]
    Integer,
    #[regex(r"'([^'\\\n]|\\[^\n])*'?")]
    Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*"?"#)]
    String,

    #[regex("break|case|catch|const|continue|default|do|double|finally|float|goto|long|private|strictfp")]
    #[regex("super|switch|synchronized|throw|throws|transient|try|volatile")]
    #[regex(r"\+\+|--|[-+*/%&|^]=|(<<|>>|>>>)=?|[?:~^]")]
    OnlyJava,
    #[regex(r"[0-9][0-9A-Za-z]*(\.[0-9A-Za-z]*)?|\.[0-9][0-9A-Za-z]*", priority = 1)]
    OtherNumber,
    /// A comment that is closed is skipped instead.
    #[token("/*", comment)]
    UnclosedComment,

    FileStart,
    FileEnd,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")"), ("{", "}"), ("[", "]")];
    const FILE_BOUNDS: Option<(Self, Self)> = Some((Token::FileStart, Token::FileEnd));

    fn fault(self, text: &str, span: Span) -> Option<Diagnostic> {
        let malformed = |message: &str, span| Diagnostic::error("J0002", message, span);
        match self {
            Token::OnlyJava => {
                Some(instead_of(text).into_iter().fold(not_joos(&format!("`{text}`"), span), Diagnostic::help))
            }
            Token::OtherNumber => Some(not_joos("numbers but decimal `int`s", span)),
            Token::UnclosedComment => {
                Some(malformed("this comment is never closed", Span { end: span.start + 2, ..span }))
            }
            Token::Character | Token::String => match characters(text) {
                Err(fault) => Some(malformed(fault, span)),
                Ok(all) if self == Token::Character && all.len() != 1 => {
                    Some(malformed("a character literal holds one character", span))
                }
                Ok(_) => None,
            },
            _ => None,
        }
    }
}

fn comment(lexer: &mut Lexer<Token>) -> Filter<()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    if end.is_some() { Filter::Skip } else { Filter::Emit(()) }
}

fn instead_of(java: &str) -> Option<&'static str> {
    Some(match java {
        "++" | "+=" => "write `i = i + 1`",
        "--" | "-=" => "write `i = i - 1`",
        "break" | "continue" | "do" => "use `while`, with a `boolean` that says whether to go on",
        "switch" | "?" => "use `if`",
        "private" => "write `protected`",
        "long" | "float" | "double" => "the numbers are `int`, `short`, `byte` and `char`",
        _ => return None,
    })
}

/// The characters between a literal's quotation marks, or what is wrong with it.
pub fn characters(literal: &str) -> Result<Vec<u8>, &'static str> {
    let quote = literal.as_bytes()[0];
    let mut rest = &literal.as_bytes()[1..];
    let mut value = Vec::new();
    let octal = |digits: &[u8]| digits.iter().fold(0, |value, digit| 8 * value + (digit - b'0'));
    loop {
        let (character, length) = match *rest {
            [] => return Err("this literal is not closed on its line"),
            [last] if last == quote => return Ok(value),
            [b'\\', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => (octal(&rest[1..4]), 4),
            [b'\\', b'0'..=b'7', b'0'..=b'7', ..] => (octal(&rest[1..3]), 3),
            [b'\\', b'0'..=b'7', ..] => (octal(&rest[1..2]), 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'f', ..] => (12, 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', itself @ (b'"' | b'\'' | b'\\'), ..] => (itself, 2),
            [b'\\', ..] => return Err(r#"the escapes are \b \t \n \f \r \" \' \\ and octal ones up to \377"#),
            [128..=255, ..] => return Err("Joos programs are written in ASCII"),
            [plain, ..] => (plain, 1),
        };
        value.push(character);
        rest = &rest[length..];
    }
}
