//! Bison's files, unedited. The C in them is passed over. A slip that Bison would refuse gets a warning if its meaning
//! is plain.

mod declarations;
mod token;

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::token::{Token, character, tokens};
use super::{Builder, doubt, error};
use crate::{Method, Symbol};

/// The directives that belong to a right side. Any other ends it.
const IN_A_RULE: [&str; 6] = ["%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr"];

struct Reader<'r> {
    file: &'r SourceFile,
    builder: &'r mut Builder,
    tokens: &'r [(Token, Span)],
    declared: FxHashSet<Symbol>,
    characters: FxHashMap<Option<u32>, Symbol>,
    level: u32,
    /// The names after `%type`, and those after `%nterm`.
    typed: Vec<Span>,
    nonterminals: Vec<Span>,
    actions: Vec<Span>,
}

pub fn read(file: &SourceFile, builder: &mut Builder) -> Result<(), Diagnostics> {
    let tokens = tokens(file, &mut builder.doubts)?;
    builder.method = Some(Method::Lalr);
    let declared = [Symbol::END].into_iter().collect();
    let (characters, typed, nonterminals, actions) = Default::default();
    let mut reader =
        Reader { file, builder, tokens: &tokens, declared, characters, level: 0, typed, nonterminals, actions };
    // A declaration may follow the rules that it is about, so all the declarations are read first.
    reader.all_declarations()?;
    reader.tokens = &tokens;
    reader.all_rules()?;
    reader.add_nonterminals_without_rules();
    reader.doubt_braced_symbols();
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

    fn is_at_known_declaration(&self) -> bool {
        let &[(Token::Directive, span), ..] = self.tokens else { return false };
        declarations::is_known(self.text(span)) && !IN_A_RULE.contains(&self.text(span))
    }

    fn all_declarations(&mut self) -> Result<(), Diagnostic> {
        let mut is_in_rules = false;
        while let Some((token, span)) = self.next_if(|_| true) {
            match token {
                Token::Directive if is_in_rules && IN_A_RULE.contains(&self.text(span)) => {}
                Token::Directive => {
                    let arguments = self.arguments(is_in_rules);
                    self.declaration(span, &arguments)?;
                }
                Token::Section => is_in_rules = true,
                Token::Prologue | Token::Semicolon => {}
                _ if is_in_rules => {}
                _ => return Err(error("expected a declaration, such as `%token`, or `%%`", span)),
            }
        }
        Ok(())
    }

    fn all_rules(&mut self) -> Result<(), Diagnostic> {
        while self.next_if(|token| token != Token::Section).is_some() {}
        while let Some(&(token, span)) = self.tokens.first() {
            if self.is_at_heading() {
                self.rules()?;
                continue;
            }
            self.tokens = &self.tokens[1..];
            match token {
                Token::Directive => _ = self.arguments(true),
                Token::Section | Token::Prologue | Token::Semicolon => {}
                _ => return Err(error("expected a rule's name and `:`", span)),
            }
        }
        Ok(())
    }

    /// A name, a colon, and right sides with bars between them.
    fn rules(&mut self) -> Result<(), Diagnostic> {
        let name = self.tokens[0].1;
        let mut before = self.tokens[1].1;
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
        let mut right = Vec::new();
        let mut place = None::<Span>;
        let mut like = None;
        let mut action = None;
        let mut said_empty = None;
        while !self.is_at_heading()
            && !self.is_at_known_declaration()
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
                (Token::Directive, "%empty") => said_empty = Some(span),
                (Token::Directive, "%prec") => {
                    if like.replace(self.precedence_giver(span)?).is_some() {
                        self.builder.doubts.push(doubt("Bison would refuse a second `%prec` in a rule", span));
                    }
                    continue;
                }
                (Token::Action, _) => {
                    self.actions.push(span);
                    action = Some(Span { end: span.start + 1, ..span });
                    continue;
                }
                (Token::Directive, "%dprec" | "%merge" | "%expect" | "%expect-rr") => {
                    self.next_if(|token| matches!(token, Token::Number | Token::Tag));
                    continue;
                }
                // The type of an action's value.
                (Token::Tag, _) if matches!(self.tokens, [(Token::Action, _), ..]) => continue,
                (Token::Number | Token::Tag, text) => {
                    let warning = doubt(format!("Bison would refuse `{text}` here; it is passed over"), span);
                    self.builder
                        .doubts
                        .push(warning.help("a symbol is a plain name, or one character between `'` marks"));
                    continue;
                }
                (_, text) => {
                    let text = text.lines().next().unwrap_or(text);
                    return Err(error(format!("`{text}` cannot stand in a rule"), span).suggest(text, IN_A_RULE));
                }
            }
            place = Some(place.unwrap_or(span).to(span));
        }
        if let Some(span) = said_empty.filter(|_| !right.is_empty()) {
            let warning = doubt("Bison would refuse `%empty` in a rule that has symbols", span);
            self.builder.doubts.push(warning.help("is a `|` missing?"));
        }
        self.builder.rule(left, right, place.unwrap_or(before), like);
        Ok(())
    }

    /// The token after a `%prec`.
    fn precedence_giver(&mut self, directive: Span) -> Result<Symbol, Diagnostic> {
        let named = self.next_if(|token| matches!(token, Token::Name | Token::Character | Token::Alias));
        let (token, span) = named.ok_or_else(|| error("`%prec` needs a token after it", directive))?;
        let symbol = self.symbol(token, span);
        if self.declared.insert(symbol) {
            let doubt = doubt(format!("`{}` has no precedence to give", self.text(span)), span);
            self.builder.doubts.push(doubt.help("name it after `%left`, `%right` or `%precedence`"));
        }
        Ok(symbol)
    }

    /// A name after `%nterm` needs no rule. Nor does one that only `%type` mentions. Both are useless.
    fn add_nonterminals_without_rules(&mut self) {
        let mut names = std::mem::take(&mut self.typed);
        names.retain(|&name| !self.builder.by_spelling.contains_key(self.text(name)));
        for name in names.into_iter().chain(std::mem::take(&mut self.nonterminals)) {
            let symbol = self.symbol(Token::Name, name);
            self.builder.symbols[symbol.index()].is_declared_nonterminal = !self.declared.contains(&symbol);
        }
    }

    /// `{ item }` is a repetition in EBNF, and here it is C.
    fn doubt_braced_symbols(&mut self) {
        for &action in &self.actions {
            let mut words = self.text(action).trim_matches(['{', '}']).split_whitespace().peekable();
            if words.peek().is_some() && words.all(|word| self.builder.by_spelling.contains_key(word)) {
                let warning = doubt("braces hold C, and do not repeat anything", action);
                self.builder.doubts.push(warning.help("write a list as a recursive rule"));
            }
        }
    }

    /// Unlike the other notations, this one declares its terminals.
    fn check(&self) -> Result<(), Diagnostics> {
        let mut errors = Diagnostics::default();
        let symbols = &self.builder.symbols;
        for (index, entry) in symbols.iter().enumerate() {
            let symbol = Symbol(index as u32);
            let is_undeclared = entry.is_terminal() && !self.declared.contains(&symbol);
            if is_undeclared || entry.rules.is_empty() && self.builder.start == Some(symbol) {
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
