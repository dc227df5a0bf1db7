//! The concrete syntax: atoms and parenthesised lists, with no meaning yet.

use chumsky::prelude::*;
use hourglass_source::{Diagnostic, SourceFile, Span, stray_character};
use logos::Logos;

use super::VERSION;
use crate::Arena;

/// A chain of operators prints as nested lists, so this is far above the limit for source languages.
const NESTING: usize = 200_000;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{A0}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(":")]
    Colon,
    #[regex(r"[A-Za-z_][A-Za-z0-9_.]*!?")]
    Word,
    #[regex(r"-?[0-9]+(:[a-z0-9]+)?")]
    Number,
    #[regex(r"-?[0-9]+(\.[0-9]+(e-?[0-9]+)?|e-?[0-9]+)")]
    Float,
    #[regex(r"'[ -~]'")]
    Character,
    #[regex(r"'\\[^'\s]+'")]
    EscapedByte,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"@[0-9]+:[0-9]+(:[0-9]+)?(\+[0-9]+)?")]
    Position,
}

/// An atom, or a list if its token is [`Token::Open`].
#[derive(Clone, Copy)]
pub(super) struct Form<'t> {
    pub(super) token: Token,
    pub(super) text: &'t str,
    pub(super) items: &'t [Form<'t>],
    /// The `@…` before it, without the `@`.
    pub(super) position: Option<&'t str>,
    pub(super) span: Span,
}

impl<'t> Form<'t> {
    /// The word that a list starts with.
    pub(super) fn head(&self) -> &'t str {
        self.items.first().filter(|first| first.token == Token::Word).map_or("", |first| first.text)
    }
}

pub(super) fn malformed(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error("I0001", message, span)
}

/// The forms that follow the version in each of some files, and the newest of those versions.
pub(super) fn declarations<'t>(
    files: impl IntoIterator<Item = &'t SourceFile>,
    arena: &'t Arena,
) -> Result<(Vec<Form<'t>>, u32), Diagnostic> {
    let mut all = Vec::new();
    let mut newest = 1;
    for file in files {
        let forms = forms(file, arena)?;
        newest = newest.max(version(forms.first(), file)?);
        all.extend(&forms[1..]);
    }
    Ok((all, newest))
}

fn version(first: Option<&Form>, file: &SourceFile) -> Result<u32, Diagnostic> {
    let Some(header) = first.filter(|form| form.head() == "hir") else {
        let message = format!("IR text starts with `(hir {VERSION})`");
        return Err(malformed(message, first.map_or(file.span(0..0), |form| form.span)));
    };
    let Some(number) = header.items.get(1) else { return Err(malformed("this list lacks a number", header.span)) };
    match number.text.parse() {
        Ok(known @ 1..=VERSION) => Ok(known),
        Ok(other) => {
            let message = format!("this is version {other} of the IR, and this Hourglass reads up to {VERSION}");
            Err(malformed(message, header.span))
        }
        Err(_) => Err(malformed("expected a version number", number.span)),
    }
}

/// Parses a file into its top-level forms.
fn forms<'t>(file: &'t SourceFile, arena: &'t Arena) -> Result<Vec<Form<'t>>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut ranges = Vec::new();
    let mut open = Vec::new();
    for (token, range) in Token::lexer(file.text()).spanned() {
        let span = file.span(range.clone());
        match token {
            Err(()) => {
                let character = file.text()[file.range(span).start..].chars().next().unwrap_or(' ');
                return Err(match character {
                    '"' => malformed("this string is not closed on its line", span),
                    _ => stray_character(character, span),
                });
            }
            Ok(Token::Open) if open.len() == NESTING => return Err(malformed("lists are nested too deeply", span)),
            Ok(Token::Open) => open.push(span),
            Ok(Token::Close) if open.pop().is_none() => return Err(malformed("this `)` closes nothing", span)),
            Ok(_) => {}
        }
        tokens.extend(token.ok());
        ranges.push(range);
    }
    if let Some(&unclosed) = open.last() {
        return Err(malformed("this `(` is never closed", unclosed));
    }

    let text = |at: SimpleSpan| &file.text()[ranges[at.start].clone()];
    let span = |at: SimpleSpan| file.span(ranges[at.start].start..ranges[at.end - 1].end);
    // form ::= position? (atom | "(" form* ")")
    let form = recursive(|form| {
        let atom = none_of::<_, &[Token], extra::Err<Cheap>>([Token::Open, Token::Close, Token::Position])
            .map_with(|token, extra| (token, &[][..], extra.span()));
        let list = form.repeated().collect::<Vec<Form>>().delimited_by(just(Token::Open), just(Token::Close));
        let list = list.map_with(|items, extra| (Token::Open, &*arena.alloc_slice_copy(&items), extra.span()));
        let position = just(Token::Position).map_with(|_, extra| &text(extra.span())[1..]);
        let whole = position.or_not().then(atom.or(list));
        whole.map(|(position, (token, items, at))| Form { token, text: text(at), items, position, span: span(at) })
    });
    let parsed = form.repeated().collect().parse(&tokens[..]).into_result();
    parsed.map_err(|errors| {
        let at = ranges.get(errors[0].span().start).or(ranges.last()).cloned().unwrap_or_default();
        malformed("a position must stand before an atom or a list", file.span(at))
    })
}
