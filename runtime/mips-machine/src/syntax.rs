//! The syntax of assembly: a line is labels and then an instruction, a directive or a constant. Commas are optional.

use chumsky::prelude::*;
use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span, stray_character};
use logos::Logos;
use smallvec::SmallVec;

use crate::image::{F0, REGISTER_NAMES};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\f\u{A0},]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Token<'s> {
    #[regex(r"[A-Za-z_.][A-Za-z0-9_.$]*")]
    Word(&'s str),
    #[regex(r"\$[A-Za-z0-9]+")]
    Register(&'s str),
    #[regex(r"[0-9]+|0[xX][0-9A-Fa-f]+", |lexer| number(lexer.slice()))]
    #[regex(r"'([^\\\n]|\\[^\n])'", |lexer| unescape(lexer.slice()).first().map(|&byte| i64::from(byte)))]
    Number(i64),
    #[regex(r"[0-9]+\.[0-9]*([eE][-+]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Real(f64),
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text(&'s str),
    #[regex(r"[-+():=]", |lexer| lexer.slice().as_bytes()[0])]
    Mark(u8),
    #[regex(r"[\n;]")]
    End,
}

/// Anything above 32 bits stays above them, to be reported with its line.
fn number(text: &str) -> i64 {
    let parsed = text
        .get(2..)
        .filter(|_| text[1..].starts_with(['x', 'X']))
        .map_or_else(|| text.parse(), |digits| i64::from_str_radix(digits, 16));
    parsed.unwrap_or(i64::MAX).min(1 << 40)
}

/// The bytes between the quotes. As in SPIM, a backslash before anything unknown stays.
pub fn unescape(quoted: &str) -> Vec<u8> {
    let (mut rest, mut bytes) = (&quoted.as_bytes()[1..quoted.len() - 1], Vec::new());
    while let Some(&first) = rest.first() {
        let (byte, length) = match *rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', quoted @ (b'"' | b'\'' | b'\\'), ..] => (quoted, 2),
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), 4)
            }
            [b'\\', b'0', ..] => (0, 2),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

/// A number, or a label or a constant with a number added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Value<'s> {
    pub symbol: Option<&'s str>,
    pub number: i64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand<'s> {
    Register(u8),
    /// By its number among all of the machine's registers.
    FloatRegister(u8),
    Value(Value<'s>),
    Real(f64),
    /// `value($register)`
    Indexed(Value<'s>, u8),
    /// `value : count`
    Repeated(Value<'s>, i64),
    Text(&'s str),
}

impl Operand<'_> {
    /// Its value, if it is a number of either kind.
    pub fn real(self) -> Option<f64> {
        match self {
            Operand::Real(number) => Some(number),
            Operand::Value(Value { symbol: None, number }) => Some(number as f64),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Statement<'s> {
    Label(&'s str),
    Constant(&'s str, Value<'s>),
    /// An instruction, or a directive if its name starts with a dot.
    Operation(&'s str, SmallVec<[Operand<'s>; 3]>),
}

pub fn error(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error("A0001", message, span)
}

fn register(name: &str) -> Option<u8> {
    let numbered = name[1..].parse().ok().filter(|&number| number < 32);
    numbered
        .or_else(|| REGISTER_NAMES.iter().position(|known| *known == name).map(|number| number as u8))
        .or((name == "$s8").then_some(30))
}

fn float_register(name: &str) -> Option<u8> {
    name.strip_prefix("$f")?.parse().ok().filter(|&number: &u8| number < 32).map(|number| F0 + number)
}

/// ```text
/// statement ::= word "=" value | word operand*
/// operand ::= register | string | real | value? "(" register ")" | value (":" number)?
/// value ::= signed ("+" number)* | word (("+" | "-") number)?
/// ```
fn statement<'t, 's: 't>() -> impl Parser<'t, &'t [Token<'s>], Statement<'s>> {
    let mark = |mark| just(Token::Mark(mark));
    let (word, unsigned) = (select! { Token::Word(word) => word }, select! { Token::Number(number) => number });
    let register = any().filter_map(|token| if let Token::Register(name) = token { register(name) } else { None });
    let offset = mark(b'-').ignore_then(unsigned.map(|number: i64| -number)).or(mark(b'+').ignore_then(unsigned));
    let value = choice((
        unsigned
            .or(offset)
            .foldl(mark(b'+').ignore_then(unsigned).repeated(), i64::saturating_add)
            .map(|number| Value { symbol: None, number }),
        word.then(offset.or_not()).map(|(symbol, number)| Value { symbol: Some(symbol), number: number.unwrap_or(0) }),
    ));
    let real = select! { Token::Real(number) => number };
    let base = register.delimited_by(mark(b'('), mark(b')'));
    let operand = choice((
        register.map(Operand::Register),
        value.then(base.or_not()).then(mark(b':').ignore_then(unsigned).or_not()).map(|((value, base), count)| match (
            base, count,
        ) {
            (Some(base), _) => Operand::Indexed(value, base),
            (None, Some(count)) => Operand::Repeated(value, count),
            (None, None) => Operand::Value(value),
        }),
        base.map(|base| Operand::Indexed(Value::default(), base)),
        select! { Token::Text(text) => Operand::Text(text) },
        any()
            .filter_map(|token| if let Token::Register(name) = token { float_register(name) } else { None })
            .map(Operand::FloatRegister),
        mark(b'+')
            .or_not()
            .ignore_then(real)
            .or(mark(b'-').ignore_then(real).map(|number: f64| -number))
            .map(Operand::Real),
    ));
    let operands = empty().map(|()| SmallVec::new()).foldl(operand.repeated(), |mut operands, operand| {
        operands.push(operand);
        operands
    });
    let constant = word.then_ignore(mark(b'=')).then(value).map(|(name, value)| Statement::Constant(name, value));
    constant.or(word.then(operands).map(|(name, operands)| Statement::Operation(name, operands)))
}

/// The statements of a file, each with its span. Lines that cannot be read are reported and left out.
pub fn parse<'s>(file: &'s SourceFile, diagnostics: &mut Diagnostics) -> Vec<(Statement<'s>, Span)> {
    let (mut statements, mut tokens, mut spans, mut damaged) = (Vec::new(), Vec::new(), Vec::<Span>::new(), false);
    let end = file.text().len();
    for (token, range) in Token::lexer(file.text()).spanned().chain([(Ok(Token::End), end..end)]) {
        let span = file.span(range);
        match (token, &tokens[..]) {
            (Ok(Token::End), _) => {
                if let (Some(first), Some(last), false) = (spans.first(), spans.last(), std::mem::take(&mut damaged)) {
                    match statement().parse(&tokens).into_output() {
                        Some(statement) => statements.push((statement, first.to(*last))),
                        None => diagnostics.error_with(|| unreadable(&tokens, &spans)),
                    }
                }
                tokens.clear();
                spans.clear();
            }
            (Ok(Token::Mark(b':')), &[Token::Word(name)]) => {
                statements.push((Statement::Label(name), spans[0]));
                tokens.clear();
                spans.clear();
            }
            (Ok(token), _) => {
                tokens.push(token);
                spans.push(span);
            }
            (Err(()), _) if std::mem::replace(&mut damaged, true) => {}
            (Err(()), _) => {
                diagnostics.error_with(|| match file.text()[file.range(span).start..].chars().next().unwrap_or(' ') {
                    '"' => error("this string is not closed on its line", span),
                    character => stray_character(character, span),
                })
            }
        }
    }
    statements
}

fn unreadable(tokens: &[Token], spans: &[Span]) -> Diagnostic {
    let unknown = |(token, &span): (&Token, &Span)| match *token {
        Token::Register(name) if register(name).or(float_register(name)).is_none() => {
            Some(error(format!("there is no register `{name}`"), span).suggest(name, REGISTER_NAMES))
        }
        _ => None,
    };
    let whole = spans[0].to(spans[spans.len() - 1]);
    tokens
        .iter()
        .zip(spans)
        .find_map(unknown)
        .unwrap_or_else(|| error("expected an instruction or a directive, and its operands", whole))
}
