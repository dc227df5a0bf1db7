//! Bison's directives. Those that do not change the tables are passed over.

use hourglass_source::{Diagnostic, Span};

use super::Reader;
use super::token::Token;
use crate::read::{doubt, error};
use crate::{Associativity, Method, Precedence, Symbol};

/// All that Bison has outside a rule. It takes `_` for `-` in the older ones.
const DIRECTIVES: &str = "%binary %code %debug %default-prec %define %defines %destructor %error-verbose %expect \
    %expect-rr %file-prefix %fixed-output-files %glr-parser %header %initial-action %language %left %lex-param \
    %locations %name-prefix %no-default-prec %no-lines %nonassoc %nondeterministic-parser %nterm %output %param \
    %parse-param %precedence %printer %pure-parser %require %right %skeleton %start %term %token %token-table %type \
    %union %verbose %yacc";

pub fn is_known(directive: &str) -> bool {
    DIRECTIVES.split(' ').any(|known| known == directive.replace('_', "-"))
}

fn is_zero(number: &str) -> bool {
    number.trim_start_matches(['0', 'x', 'X']).is_empty()
}

impl Reader<'_> {
    /// Takes the tokens after a directive.
    pub(super) fn arguments(&mut self, is_in_rules: bool) -> Vec<(Token, Span)> {
        let is_argument =
            |token| !matches!(token, Token::Directive | Token::Section | Token::Semicolon | Token::Prologue);
        let mut arguments = Vec::new();
        while !(is_in_rules && self.is_at_heading())
            && let Some(argument) = self.next_if(is_argument)
        {
            arguments.push(argument);
        }
        arguments
    }

    pub(super) fn declaration(&mut self, directive: Span, arguments: &[(Token, Span)]) -> Result<(), Diagnostic> {
        let names = || arguments.iter().filter(|(token, _)| *token == Token::Name).map(|&(_, span)| span);
        match &*self.text(directive).replace('_', "-") {
            "%token" | "%term" => self.declare_tokens(arguments, None)?,
            "%left" => self.declare_tokens(arguments, Some(Associativity::Left))?,
            "%right" => self.declare_tokens(arguments, Some(Associativity::Right))?,
            "%nonassoc" | "%binary" => self.declare_tokens(arguments, Some(Associativity::Neither))?,
            "%precedence" => self.declare_tokens(arguments, Some(Associativity::Unsaid))?,
            "%default-prec" => self.builder.has_default_precedence = true,
            "%no-default-prec" => self.builder.has_default_precedence = false,
            "%type" => self.typed.extend(names()),
            "%nterm" => self.nonterminals.extend(names()),
            "%define" => self.define(arguments),
            "%start" => {
                for name in names() {
                    self.start(name);
                }
            }
            name if is_known(name) => {}
            name => {
                let warning = doubt(format!("Bison has no directive `{name}`, so it is passed over"), directive);
                self.builder.doubts.push(warning.suggest(name, DIRECTIVES.split(' ')));
            }
        }
        Ok(())
    }

    fn start(&mut self, name: Span) {
        match self.builder.start {
            Some(_) => self.builder.doubts.push(doubt("only the first start symbol is analysed", name)),
            None => self.builder.start = Some(self.symbol(Token::Name, name)),
        }
    }

    fn define(&mut self, arguments: &[(Token, Span)]) {
        let word = |at: usize| arguments.get(at).map_or("", |&(_, span)| self.text(span).trim_matches(['"', '{', '}']));
        match (&*word(0).replace('_', "-"), word(1)) {
            ("lr.type", "ielr" | "canonical-lr") => self.builder.method = Some(Method::Lr1),
            ("lr.type", "lalr") => self.builder.method = Some(Method::Lalr),
            ("lr.type", _) => {
                let warning = doubt("Bison has no such type of parser, so LALR(1) is used", arguments[0].1);
                self.builder.doubts.push(warning.help("it has `lalr`, `ielr` and `canonical-lr`"));
            }
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", value) => {
                self.builder.keeps_unreachable_states = value != "false";
            }
            _ => {}
        }
    }

    /// `%token`, or a directive that gives its tokens the next level of precedence.
    fn declare_tokens(
        &mut self,
        arguments: &[(Token, Span)],
        associativity: Option<Associativity>,
    ) -> Result<(), Diagnostic> {
        self.level += 1;
        let mut last = None::<(Symbol, &str)>;
        for &(token, span) in arguments {
            let text = self.text(span);
            match (token, last) {
                // The token with the number 0 is the end of the input.
                (Token::Number, Some((_, spelling))) if is_zero(text) => {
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
                (Token::Number | Token::Tag, _) => {}
                _ => self.builder.doubts.push(doubt("Bison would refuse this among the names of tokens", span)),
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
}
