//! The tokens of Bison's files. A piece of C is one token.

use hourglass_source::c_code::pieces;
use hourglass_source::{Diagnostic, SourceFile, Span};
use logos::{Lexer, Logos};

use crate::read::{doubt, error};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[rustfmt::skip]
pub enum Token {
    #[regex("[A-Za-z_.][A-Za-z0-9_.-]*")] Name,
    #[regex(r"'([^'\\\n]|\\[^\n])+'")] Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*"|_\("([^"\\\n]|\\[^\n])*"\)"#)] Alias,
    #[regex("[0-9]+|0[xX][0-9A-Fa-f]+")] Number,
    #[regex("%[A-Za-z][A-Za-z0-9_-]*")] Directive,
    #[regex(r"\{|%\?\{", action)] Action,
    #[token("%{", prologue)] Prologue,
    #[token("<", tag)] Tag,
    #[token("%%")] Section,
    #[token(":")] Colon,
    #[token("|")] Bar,
    #[token(";")] Semicolon,
    /// The name that an action calls a symbol by.
    #[regex(r"\[\s*[A-Za-z_.][A-Za-z0-9_.-]*\s*\]")] Nickname,
    #[regex("[,=]")] Stray,
    #[regex(r"#[^\n]*", allow_greedy = true)] HashLine,
}

fn action(lexer: &mut Lexer<Token>) -> bool {
    let mut depth = 1;
    for piece in pieces(lexer.remainder()) {
        lexer.bump(piece.len());
        depth += i32::from(piece == "{") - i32::from(piece == "}");
        if depth == 0 {
            return true;
        }
    }
    false
}

fn prologue(lexer: &mut Lexer<Token>) -> bool {
    for piece in pieces(lexer.remainder()) {
        lexer.bump(piece.len());
        if piece == "%" && lexer.remainder().starts_with('}') {
            lexer.bump(1);
            return true;
        }
    }
    false
}

/// A type, which in C++ may have angle brackets of its own.
fn tag(lexer: &mut Lexer<Token>) -> bool {
    let mut depth = 1;
    let mut previous = 0;
    for (at, byte) in lexer.remainder().bytes().enumerate().take_while(|&(_, byte)| byte != b'\n') {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>' && previous != b'-');
        previous = byte;
        if depth == 0 {
            lexer.bump(at + 1);
            return true;
        }
    }
    false
}

/// The code of a character in quotation marks, which C lets one write in several ways.
pub fn character(quoted: &str) -> Option<u32> {
    let inside = &quoted[1..quoted.len() - 1];
    let only = |text: &str| text.parse::<char>().ok().map(u32::from);
    let Some(escape) = inside.strip_prefix('\\') else { return only(inside) };
    match escape.strip_prefix(['x', 'u', 'U']) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None if escape.starts_with(|first: char| first.is_ascii_digit()) => u32::from_str_radix(escape, 8).ok(),
        None => "abtnvfr".find(escape).filter(|_| escape.len() == 1).map(|at| 7 + at as u32).or(only(escape)),
    }
}

/// The tokens before the second `%%`.
pub fn tokens(file: &SourceFile, doubts: &mut Vec<Diagnostic>) -> Result<Vec<(Token, Span)>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut has_rules = false;
    for (token, range) in Token::lexer(file.text()).spanned() {
        let rest = &file.text()[range.start..];
        match token {
            Ok(Token::Section) if std::mem::replace(&mut has_rules, true) => break,
            Ok(Token::Character) if character(&rest[..range.len()]).is_none() => {
                let error = error("only one character can stand between `'` marks", file.span(range));
                return Err(error.help("declare a name for it with `%token`, and have the scanner return that"));
            }
            Ok(Token::HashLine) if rest[1..].trim_start().starts_with("line") => {}
            Ok(Token::HashLine) => {
                let help = "write `//` before a comment, `'#'` for a token, and C between `%{` and `%}`";
                doubts.push(
                    doubt("Bison would refuse this `#`; the rest of its line is passed over", file.span(range))
                        .help(help),
                );
            }
            Ok(Token::Stray) if has_rules => {
                let mark = &rest[..1];
                let message = format!("this `{mark}` is no token of the grammar, and is passed over");
                doubts.push(doubt(message, file.span(range)).help(format!("write `'{mark}'` for the character")));
            }
            Ok(Token::Nickname) if has_rules && file.text()[..range.start].ends_with(char::is_whitespace) => {
                let message = "brackets give the symbol before them a name, and do not make anything optional";
                let help = "write the rule both with the part and without it; or, for a name, leave out the space";
                doubts.push(doubt(message, file.span(range)).help(help));
            }
            Ok(Token::Stray | Token::Nickname) => {}
            Ok(token) => tokens.push((token, file.span(range))),
            Err(()) => {
                let first = rest.chars().next().unwrap_or_default();
                let message = match ["{", "%{", "/*", "<", "'", "\""].into_iter().find(|open| rest.starts_with(open)) {
                    Some(open) => format!("this `{open}` is never closed"),
                    None => format!("`{first}` cannot stand here; a character as a token is written `'{first}'`"),
                };
                return Err(error(message, file.span(range.start..range.start + first.len_utf8())));
            }
        }
    }
    let end = file.span(file.text().len()..file.text().len());
    if has_rules { Ok(tokens) } else { Err(error("there is no `%%` before the rules", end)) }
}
