//! Reads a dump of tokens.
//!
//! The parser needs text to point into, so the tokens are written out again, with a new line wherever the dump's line
//! number changes. Their kinds stay the dump's, since a student's lexer may not agree with ours.

use hourglass_source::{Sources, Span};
use logos::Logos;

use super::Malformed;
use super::quoting::unquoted;
use crate::token::Token;

pub struct TokenDump {
    pub sources: Sources,
    pub tokens: Vec<(Token, Span)>,
    /// For each token, its line in the student's file, and what a syntax error calls it.
    details: Vec<(u32, String)>,
}

/// A token of the dump: its kind, its text, and what a syntax error calls it.
fn token<'d>(name: &'d str, value: &'d str) -> Result<(Token, &'d str, String), String> {
    let is_word = |first: fn(&u8) -> bool| {
        value.as_bytes().first().is_some_and(first)
            && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let with_value = |kind, is_right: bool, what: &str| match is_right {
        true => Ok((kind, value, format!("{name} = {value}"))),
        false => Err(format!("`{name}` needs {what} after it")),
    };
    let spelling = match name {
        "OBJECTID" => return with_value(Token::ObjectName, is_word(|_| true), "a name"),
        "TYPEID" => return with_value(Token::TypeName, is_word(|_| true), "a name"),
        "INT_CONST" => return with_value(Token::Integer, is_word(u8::is_ascii_digit), "digits"),
        "BOOL_CONST" => return with_value(Token::Boolean, ["true", "false"].contains(&value), "`true` or `false`"),
        "STR_CONST" | "ERROR" => {
            let bytes = unquoted(value).ok_or(format!("`{name}` needs a string in quotation marks after it"))?;
            return Ok(match name {
                "STR_CONST" => (Token::String, value, format!("{name} =  {value}")),
                // No rule takes this kind.
                _ => (Token::UnopenedComment, "*)", format!("{name} = {}", String::from_utf8_lossy(&bytes))),
            });
        }
        "ASSIGN" => "<-",
        "DARROW" => "=>",
        "LE" => "<=",
        _ => name
            .strip_prefix('\'')
            .and_then(|mark| mark.strip_suffix('\''))
            .filter(|mark| mark.len() == 1)
            .unwrap_or(name),
    };
    let mut lexer = Token::lexer(spelling);
    match lexer.next().filter(|_| lexer.remainder().is_empty() && value.is_empty()) {
        Some(Ok(kind)) if super::tokens::describe(kind, spelling, super::Reading::Decoded) == name => {
            Ok((kind, spelling, name.to_owned()))
        }
        _ => Err(format!("there is no token `{}`", format!("{name} {value}").trim_end())),
    }
}

/// One file's tokens, as they are written out.
#[derive(Default)]
struct File {
    name: String,
    text: String,
    tokens: Vec<(Token, std::ops::Range<usize>)>,
}

impl TokenDump {
    pub fn read(dump: &str) -> Result<TokenDump, Malformed> {
        let mut files = vec![File { name: "<stdin>".into(), ..File::default() }];
        let mut details = Vec::<(u32, String)>::new();
        for (index, line) in dump.lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty()) {
            let malformed = |problem: String| Malformed { line: index + 1, problem };
            let (head, rest) = split_word(line);
            if head == "#name" {
                let name = unquoted(rest).ok_or_else(|| malformed("`#name` needs a name in quotation marks".into()))?;
                files.push(File { name: String::from_utf8_lossy(&name).into(), ..File::default() });
                continue;
            }
            let number = head.strip_prefix('#').and_then(|digits| digits.parse().ok());
            let number =
                number.ok_or_else(|| malformed("a line starts with `#` and a number, or with `#name`".into()))?;
            let (name, value) = split_word(rest);
            let (kind, text, description) = token(name, value).map_err(malformed)?;
            let file = files.last_mut().expect("there is one from the start");
            file.text.push(if details.last().is_some_and(|last| last.0 != number) { '\n' } else { ' ' });
            file.tokens.push((kind, file.text.len()..file.text.len() + text.len()));
            file.text += text;
            details.push((number, description));
        }
        let mut sources = Sources::default();
        let mut tokens = Vec::new();
        for File { name, text, tokens: own } in files {
            let too_large = |_| Malformed { line: 1, problem: "it is too large".into() };
            let file = sources.add_generated(name, text).map_err(too_large)?;
            tokens.extend(own.into_iter().map(|(kind, range)| (kind, file.span(range))));
        }
        Ok(TokenDump { sources, tokens, details })
    }

    /// The line, in the student's file, of the token that a span starts in or at the end of.
    pub fn line(&self, span: Span) -> u32 {
        let count = self.tokens.partition_point(|(_, token)| token.start <= span.start);
        self.details[..count].last().map_or(0, |details| details.0)
    }

    /// The reference parser's words for an error at a token. An empty span is the end of the input.
    pub fn syntax_error(&self, span: Span) -> String {
        let at = self.tokens.binary_search_by_key(&span, |&(_, token)| token).ok();
        let file = at.and_then(|_| Some(self.sources.locate(span)?.file)).or(self.sources.files().last());
        let name = file.map_or("", |file| file.name());
        let near = at.map_or("EOF", |at| &self.details[at].1);
        format!("\"{name}\", line {}: syntax error at or near {near}", self.line(span))
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}
