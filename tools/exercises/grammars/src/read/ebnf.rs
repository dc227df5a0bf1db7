//! EBNF, by recursive descent. Each group and each repetition becomes a helper nonterminal, whose name is its own text, so
//! that whatever is said of it still speaks of the rule as it is written. Parts that are written alike share one helper.
//!
//! ```text
//! rule         ::= name arrow alternatives (";" | ".")?
//! alternatives ::= factor* ("|" factor*)*
//! factor       ::= (name | quoted | "(" alternatives ")" | "[" alternatives "]" | "{" alternatives "}") ("*" | "+" | "?")*
//! ```

use hourglass_source::limits::with_stack;
use hourglass_source::{Diagnostic, SourceFile, Span, stray_character};
use logos::Logos;

use super::{Builder, error};
use crate::Symbol;

const DEEPEST: usize = 200;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
#[logos(skip r"\(\*([^*]|\*+[^*)])*\*+\)")]
enum Token {
    #[regex(r"[\p{L}_]([\p{L}\p{N}_]|-[\p{L}\p{N}])*'*|<[^<>\n]+>")]
    Name,
    #[regex(r#""[^"\n]+"|'[^'\n]+'"#)]
    Quoted,
    #[regex(r#"ε|ϵ|%empty|""|''"#, priority = 10)]
    Empty,
    #[regex("->|-->|→|⟶|::=|=|:")]
    Arrow,
    #[token(",")]
    Comma,
    /// The start of a pattern's class, such as `[a-z]`, which would otherwise pass for something optional.
    #[regex(r"\[\^?(a-z|A-Z|0-9|1-9|a-f)")]
    Class,
    #[regex(r"[|()\[\]{}*+?;.]", |lexer| lexer.slice().chars().next())]
    Mark(char),
}

/// Right sides, each with its place.
type Alternatives = Vec<(Vec<Symbol>, Span)>;

struct Reader<'r> {
    file: &'r SourceFile,
    builder: &'r mut Builder,
    tokens: Vec<(Token, Span)>,
    at: usize,
    depth: usize,
    /// The helpers' rules, which are numbered after the user's.
    helpers: Vec<(Symbol, Alternatives)>,
}

const RANGES: &str =
    "there are no ranges or counts; quote each terminal, or let a name such as `digit` stand for a token";

fn unquoted(mark: char, span: Span) -> Diagnostic {
    error(format!("`{mark}` is no part of EBNF"), span)
        .help(format!("write a terminal in quotation marks: `\"{mark}\"`"))
}

pub fn read(file: &SourceFile, builder: &mut Builder) -> Result<(), Diagnostic> {
    let first_arrow = Token::lexer(file.text()).spanned().find(|(token, _)| *token == Ok(Token::Arrow));
    let arrow = first_arrow.map(|(_, range)| &file.text()[range]);
    let token = |(token, range): (Result<Token, ()>, std::ops::Range<usize>)| {
        let first = file.text()[range.start..].chars().next().unwrap_or_default();
        let span = file.span(range.start..range.start + first.len_utf8());
        match token {
            Ok(Token::Class) => {
                Err(error("here `[ ]` marks what is optional, and is no class of characters", span).help(RANGES))
            }
            // ISO's notation has `=` for its arrow and `,` between symbols. ANTLR's has `:`.
            Ok(Token::Comma) if arrow != Some("=") => Err(unquoted(first, span)),
            Ok(Token::Arrow) if first == ':' && range.len() == 1 && arrow != Some(":") => Err(unquoted(first, span)),
            Ok(token) => Ok((token, file.span(range))),
            Err(()) if "\"'".contains(first) => Err(error("this terminal is not closed on its line", span)),
            Err(()) if "“”‘’".contains(first) => Err(stray_character(first, span)),
            Err(()) if first == '…' || first.is_ascii_digit() => Err(unquoted(first, span).help(RANGES)),
            Err(()) => Err(unquoted(first, span)),
        }
    };
    let mut tokens: Vec<_> = Token::lexer(file.text()).spanned().map(token).collect::<Result<_, _>>()?;
    tokens.retain(|&(token, _)| token != Token::Comma);
    let mut reader = Reader { file, builder, tokens, at: 0, depth: 0, helpers: Vec::new() };
    while reader.at < reader.tokens.len() {
        reader.rule()?;
    }
    for (left, alternatives) in reader.helpers {
        for (right, span) in alternatives {
            builder.rule(left, right, span, None);
        }
    }
    Ok(())
}

impl<'r> Reader<'r> {
    fn peek(&self, ahead: usize) -> Option<Token> {
        self.tokens.get(self.at + ahead).map(|&(token, _)| token)
    }

    fn takes(&mut self, mark: char) -> bool {
        let is_next = self.peek(0) == Some(Token::Mark(mark));
        self.at += usize::from(is_next);
        is_next
    }

    fn text(&self, span: Span) -> &'r str {
        &self.file.text()[self.file.range(span)]
    }

    /// The place of the tokens from `start` to here, or of the one before if there are none.
    fn since(&self, start: usize) -> Span {
        self.tokens[start.min(self.at - 1)].1.to(self.tokens[self.at - 1].1)
    }

    fn is_at_heading(&self) -> bool {
        (self.peek(0), self.peek(1)) == (Some(Token::Name), Some(Token::Arrow))
    }

    fn rule(&mut self) -> Result<(), Diagnostic> {
        let span = self.tokens[self.at].1;
        if !self.is_at_heading() {
            let message = format!("expected a rule's name and `::=`, found `{}`", self.text(span));
            return Err(error(message, span).help("a terminal such as `;` or `*` is written in quotation marks"));
        }
        self.at += 2;
        let left = self.builder.define(self.text(span), span);
        for (right, span) in self.alternatives()? {
            self.builder.rule(left, right, span, None);
        }
        _ = self.takes(';') || self.takes('.');
        Ok(())
    }

    fn alternatives(&mut self) -> Result<Alternatives, Diagnostic> {
        let mut alternatives = Vec::new();
        loop {
            let start = self.at;
            let mut right = Vec::new();
            while let Some(symbols) = self.factor()? {
                right.extend(symbols);
            }
            alternatives.push((right, self.since(start)));
            if !self.takes('|') {
                return Ok(alternatives);
            }
        }
    }

    /// The symbols that stand for the factor that comes next, if one does.
    fn factor(&mut self) -> Result<Option<Vec<Symbol>>, Diagnostic> {
        let Some(&(token, span)) = self.tokens.get(self.at).filter(|_| !self.is_at_heading()) else { return Ok(None) };
        if matches!(token, Token::Arrow) || matches!(token, Token::Mark(mark) if !"([{".contains(mark)) {
            return Ok(None);
        }
        let start = self.at;
        self.at += 1;
        let mut alternatives = match token {
            Token::Mark(open) => self.group(open, span)?,
            Token::Name => vec![(vec![self.builder.symbol(self.text(span), span)], span)],
            Token::Quoted => vec![(vec![self.terminal(span)], span)],
            _ => vec![(Vec::new(), span)],
        };
        let mut mark = match token {
            Token::Mark('[') => Some('?'),
            Token::Mark('{') => Some('*'),
            _ => None,
        };
        while let Some(mark) = mark.take().or_else(|| ['*', '+', '?'].into_iter().find(|&mark| self.takes(mark))) {
            let span = self.since(start);
            alternatives = vec![(vec![self.repetition(mark, alternatives, span)], span)];
        }
        Ok(Some(match alternatives.len() {
            1 => alternatives.remove(0).0,
            _ => vec![self.helper(&self.name_of(self.since(start)), self.since(start), |_| alternatives)],
        }))
    }

    fn group(&mut self, open: char, span: Span) -> Result<Alternatives, Diagnostic> {
        if self.depth == DEEPEST {
            return Err(error("this group is nested too deeply", span));
        }
        self.depth += 1;
        let alternatives = with_stack(|| self.alternatives())?;
        self.depth -= 1;
        let close = match open {
            '[' => ']',
            '{' => '}',
            _ => ')',
        };
        if self.takes(close) { Ok(alternatives) } else { Err(error(format!("this `{open}` is never closed"), span)) }
    }

    /// A quoted terminal is never the nonterminal of the same name, nor the end of the input.
    fn terminal(&mut self, span: Span) -> Symbol {
        let name = &self.text(span)[1..self.text(span).len() - 1];
        let symbol = self.builder.symbol(&format!("\"{name}\""), span);
        self.builder.symbols[symbol.index()].name = name.to_owned();
        symbol
    }

    /// Repetition goes to the right, so that a grammar which is LL(1) as it is written stays so.
    fn repetition(&mut self, mark: char, alternatives: Alternatives, span: Span) -> Symbol {
        let followed_by = |alternatives: &Alternatives, more: Symbol| -> Alternatives {
            alternatives.iter().map(|(right, span)| ([&right[..], &[more]].concat(), *span)).collect()
        };
        let name = self.name_of(span);
        let nothing = vec![(Vec::new(), span)];
        match mark {
            '?' => self.helper(&name, span, |_| [alternatives, nothing].concat()),
            '*' => self.helper(&name, span, |itself| [followed_by(&alternatives, itself), nothing].concat()),
            _ => {
                let starred = format!("{}*", &name[..name.len() - 1]);
                let more = self.helper(&starred, span, |itself| [followed_by(&alternatives, itself), nothing].concat());
                self.helper(&name, span, |_| followed_by(&alternatives, more))
            }
        }
    }

    /// A part's text on one line. A very long one is cut, and told from others by its place.
    fn name_of(&self, span: Span) -> String {
        const LONGEST: usize = 400;
        let text = self.text(span);
        match text.len() > LONGEST {
            true => format!("(… {}-{}){}", span.start, span.end, if text.ends_with('+') { "+" } else { "" }),
            false => text.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }

    fn helper(&mut self, name: &str, span: Span, rules: impl FnOnce(Symbol) -> Alternatives) -> Symbol {
        let symbol = self.builder.symbol(name, span);
        if !std::mem::replace(&mut self.builder.symbols[symbol.index()].is_helper, true) {
            self.helpers.push((symbol, rules(symbol)));
        }
        symbol
    }
}
