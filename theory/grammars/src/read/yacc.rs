//! Bison's files, unedited. The C in them is passed over, and so is every directive that does not change the tables.

use hourglass_source::c_code::pieces;
use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};
use logos::{Lexer, Logos};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, doubt, error};
use crate::{Associativity, Method, Precedence, Symbol};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s,=]+")]
#[logos(skip(r"(//|#)[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
// The name that an action calls a symbol by.
#[logos(skip r"\[\s*[A-Za-z_.][A-Za-z0-9_.-]*\s*\]")]
#[rustfmt::skip]
enum Token {
    #[regex("[A-Za-z_.][A-Za-z0-9_.-]*")] Name,
    #[regex(r"'([^'\\\n]|\\[^\n])+'")] Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*"|_\("([^"\\\n]|\\[^\n])*"\)"#)] Alias,
    #[regex("[0-9]+|0[xX][0-9A-Fa-f]+")] Number,
    #[regex("%[A-Za-z][A-Za-z_-]*")] Directive,
    #[regex(r"\{|%\?\{", action)] Action,
    #[token("%{", prologue)] Prologue,
    #[token("<", tag)] Tag,
    #[token("%%")] Section,
    #[token(":")] Colon,
    #[token("|")] Bar,
    #[token(";")] Semicolon,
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
    let (mut depth, mut previous) = (1, 0);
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
fn character(quoted: &str) -> Option<u32> {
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
fn tokens(file: &SourceFile) -> Result<Vec<(Token, Span)>, Diagnostic> {
    let (mut tokens, mut has_rules) = (Vec::new(), false);
    for (token, range) in Token::lexer(file.text()).spanned() {
        let rest = &file.text()[range.start..];
        match token {
            Ok(Token::Section) if std::mem::replace(&mut has_rules, true) => break,
            Ok(Token::Character) if character(&rest[..range.len()]).is_none() => {
                let error = error("only one character can stand between `'` marks", file.span(range));
                return Err(error.help("declare a name for it with `%token`, and have the scanner return that"));
            }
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

struct Reader<'r> {
    file: &'r SourceFile,
    builder: &'r mut Builder,
    tokens: &'r [(Token, Span)],
    declared: FxHashSet<Symbol>,
    characters: FxHashMap<Option<u32>, Symbol>,
    level: u32,
}

pub fn read(file: &SourceFile, builder: &mut Builder) -> Result<(), Diagnostics> {
    let tokens = tokens(file)?;
    let (declared, characters) = ([Symbol::END].into_iter().collect(), FxHashMap::default());
    let mut reader = Reader { file, builder, tokens: &tokens, declared, characters, level: 0 };
    let mut is_in_rules = false;
    reader.builder.method = Some(Method::Lalr);
    while let Some(&(token, span)) = reader.tokens.first() {
        match token {
            Token::Directive => reader.directive(is_in_rules)?,
            Token::Name if is_in_rules && reader.is_at_heading() => reader.rules()?,
            Token::Section | Token::Prologue | Token::Semicolon => {
                is_in_rules |= token == Token::Section;
                reader.tokens = &reader.tokens[1..];
            }
            _ if is_in_rules => return Err(error("expected a rule's name and `:`", span).into()),
            _ => return Err(error("expected a declaration, such as `%token`, or `%%`", span).into()),
        }
    }
    reader.check()
}

impl<'r> Reader<'r> {
    fn text(&self, span: Span) -> &'r str {
        &self.file.text()[self.file.range(span)]
    }

    fn next_if(&mut self, is_wanted: impl Fn(Token) -> bool) -> Option<(Token, Span)> {
        let (&first, rest) = self.tokens.split_first().filter(|(first, _)| is_wanted(first.0))?;
        self.tokens = rest;
        Some(first)
    }

    fn is_at_heading(&self) -> bool {
        matches!(self.tokens, [(Token::Name, _), (Token::Colon, _), ..])
    }

    fn symbol(&mut self, token: Token, span: Span) -> Symbol {
        let text = self.text(span);
        let symbol = match token {
            Token::Character => {
                *self.characters.entry(character(text)).or_insert_with(|| self.builder.symbol(text, span))
            }
            _ if text == "YYEOF" => Symbol::END,
            _ => self.builder.symbol(text, span),
        };
        if token != Token::Name || ["error", "YYUNDEF", "YYerror"].contains(&text) {
            self.declared.insert(symbol);
        }
        symbol
    }

    fn directive(&mut self, is_in_rules: bool) -> Result<(), Diagnostic> {
        let name = self.next_if(|_| true).map_or("", |(_, span)| self.text(span));
        let associativity = match name {
            "%left" => Some(Associativity::Left),
            "%right" => Some(Associativity::Right),
            "%nonassoc" | "%binary" => Some(Associativity::Neither),
            "%precedence" => Some(Associativity::Unsaid),
            _ => None,
        };
        self.level += 1;
        self.builder.has_default_precedence &= name != "%no-default-prec";
        let (declares, mut last) =
            (associativity.is_some() || ["%token", "%term"].contains(&name), None::<(Symbol, &str)>);
        let is_argument =
            |token| !matches!(token, Token::Directive | Token::Section | Token::Semicolon | Token::Prologue);
        while !(is_in_rules && self.is_at_heading())
            && let Some((token, span)) = self.next_if(is_argument)
        {
            let text = self.text(span);
            match (token, last) {
                (Token::Name, Some(_)) if name == "%start" => {
                    self.builder.doubts.push(doubt("only the first start symbol is analysed", span));
                }
                (Token::Name, None) if name == "%start" => {
                    let start = self.symbol(token, span);
                    (self.builder.start, last) = (Some(start), Some((start, text)));
                }
                _ if name == "%define" && ["ielr", "canonical-lr"].contains(&text.trim_matches('"')) => {
                    self.builder.method = Some(Method::Lr1);
                }
                _ if !declares => {}
                // The token with the number 0 is the end of the input.
                (Token::Number, Some((_, spelling))) if text == "0" => {
                    self.builder.by_spelling.insert(spelling.to_owned(), Symbol::END);
                    last = Some((Symbol::END, spelling));
                }
                (Token::Alias, Some((symbol, _))) if associativity.is_none() => self.alias(symbol, text),
                (Token::Name | Token::Character | Token::Alias, _) => {
                    let symbol = self.symbol(token, span);
                    self.declared.insert(symbol);
                    if let Some(associativity) = associativity {
                        let precedence = Precedence { level: self.level, associativity };
                        if self.builder.symbols[symbol.index()].precedence.replace(precedence).is_some() {
                            return Err(error(format!("`{text}` has been given a precedence already"), span));
                        }
                    }
                    last = Some((symbol, text));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn alias(&mut self, symbol: Symbol, text: &str) {
        let alias = text.strip_prefix("_(").and_then(|marked| marked.strip_suffix(')')).unwrap_or(text);
        self.builder.symbols[symbol.index()].alias = Some(alias.to_owned());
        // The alias may have been given its precedence first.
        if let Some(earlier) = self.builder.by_spelling.insert(alias.to_owned(), symbol) {
            let precedence = self.builder.symbols[earlier.index()].precedence;
            self.builder.symbols[symbol.index()].precedence =
                self.builder.symbols[symbol.index()].precedence.or(precedence);
        }
    }

    /// A name, a colon, and right sides with bars between them.
    fn rules(&mut self) -> Result<(), Diagnostic> {
        let (name, mut before) = (self.tokens[0].1, self.tokens[1].1);
        self.tokens = &self.tokens[2..];
        let left = self.builder.define(self.text(name), name);
        if self.declared.contains(&left) || self.text(name) == "error" {
            return Err(error(format!("`{}` is a token, so it cannot have a rule", self.text(name)), name));
        }
        loop {
            self.right_side(left, before)?;
            while self.next_if(|token| token == Token::Semicolon).is_some() {}
            match self.next_if(|token| token == Token::Bar) {
                Some((_, bar)) => before = bar,
                None => return Ok(()),
            }
        }
    }

    /// One with no symbols is placed at what stands `before` it.
    fn right_side(&mut self, left: Symbol, before: Span) -> Result<(), Diagnostic> {
        let (mut right, mut place, mut like, mut action) = (Vec::new(), None::<Span>, None, None);
        while !self.is_at_heading()
            && let Some((token, span)) = self.next_if(|token| !matches!(token, Token::Bar | Token::Semicolon))
        {
            // An action with more after it is run in the middle of the rule, by reducing an empty rule of its own.
            if let (Some(span), Token::Name | Token::Character | Token::Alias | Token::Action) = (action, token) {
                let helper = self.builder.fresh("{…}", span);
                self.builder.symbols[helper.index()].is_helper = true;
                self.builder.rule(helper, Vec::new(), span, None);
                right.push(helper);
                action = None;
            }
            match (token, self.text(span)) {
                (Token::Name | Token::Character | Token::Alias, _) => right.push(self.symbol(token, span)),
                (Token::Directive, "%empty") => {}
                (Token::Directive, "%prec") => {
                    let named = self.next_if(|token| matches!(token, Token::Name | Token::Character | Token::Alias));
                    let (token, span) = named.ok_or_else(|| error("`%prec` needs a token after it", span))?;
                    let symbol = *like.insert(self.symbol(token, span));
                    if self.declared.insert(symbol) {
                        let doubt = doubt(format!("`{}` has no precedence to give", self.text(span)), span);
                        self.builder.doubts.push(doubt.help("name it after `%left`, `%right` or `%precedence`"));
                    }
                    continue;
                }
                (Token::Action, _) => {
                    action = Some(Span { end: span.start + 1, ..span });
                    continue;
                }
                (Token::Directive, "%dprec" | "%merge" | "%expect" | "%expect-rr")
                | (Token::Number | Token::Tag, _) => continue,
                (_, text) => {
                    return Err(error(
                        format!("`{}` cannot stand in a rule", text.lines().next().unwrap_or(text)),
                        span,
                    ));
                }
            }
            place = Some(place.unwrap_or(span).to(span));
        }
        self.builder.rule(left, right, place.unwrap_or(before), like);
        Ok(())
    }

    /// Unlike the other notations, this one declares its terminals.
    fn check(&self) -> Result<(), Diagnostics> {
        let (mut errors, symbols) = (Diagnostics::default(), &self.builder.symbols);
        for (index, entry) in symbols.iter().enumerate() {
            let symbol = Symbol(index as u32);
            if entry.rules.is_empty() && (!self.declared.contains(&symbol) || self.builder.start == Some(symbol)) {
                errors.error_with(|| {
                    let what =
                        if self.builder.start == Some(symbol) { "the start symbol" } else { "not declared as a token" };
                    let others = symbols.iter().map(|other| &*other.name);
                    error(format!("`{}` is {what}, and has no rule", entry.name), entry.span)
                        .suggest(&entry.name, others)
                });
            }
        }
        if errors.has_errors() { Err(errors) } else { Ok(()) }
    }
}
