//! Reads a file line by line, since a constant stands for its number from the line after its definition.

use chumsky::Parser;
use hourglass_source::{SourceFile, Span};
use logos::Logos;
use rustc_hash::FxHashMap;

use super::{Spelling, Statement, statement};
use crate::errors::{Caution, Mistake, Remarks};
use crate::mnemonics::Mnemonic;
use crate::registers;
use crate::token::{Lexeme, Token, character, integer};
use crate::version::Version;

struct Reader<'s, 'r> {
    version: Version,
    remarks: &'r mut Remarks<'s>,
    constants: FxHashMap<&'s str, i32>,
    statements: Vec<(Statement<'s>, Span)>,
    /// The line so far, after its labels.
    tokens: Vec<Token<'s>>,
    spans: Vec<Span>,
    has_label: bool,
    is_damaged: bool,
}

/// The statements of a file, each with its span. Lines that cannot be read are reported and left out.
pub fn parse<'s>(file: &'s SourceFile, version: Version, remarks: &mut Remarks<'s>) -> Vec<(Statement<'s>, Span)> {
    let (constants, statements, tokens, spans) = Default::default();
    let mut reader =
        Reader { version, remarks, constants, statements, tokens, spans, has_label: false, is_damaged: false };
    if file.is_saved_unusually() {
        reader.remarks.caution(Caution::SavedForm, file.span(0..0));
    }
    let mut no_break_spaces = Vec::new();
    for (lexeme, range) in Lexeme::lexer(file.text()).spanned() {
        let span = file.span(range.clone());
        if lexeme == Ok(Lexeme::NoBreakSpace) {
            no_break_spaces.push(range.start);
        }
        match lexeme {
            Ok(lexeme) => reader.take(lexeme, &file.text()[range], span),
            Err(()) if reader.is_damaged => {}
            Err(()) => {
                let character = file.text()[file.range(span).start..].chars().next().unwrap_or(' ');
                let span = file.span(range.start..range.start + character.len_utf8());
                reader
                    .remarks
                    .mistake(if character == '"' { Mistake::OpenString } else { Mistake::Stray(character) }, span);
                reader.is_damaged = true;
            }
        }
    }
    reader.end_line();
    // A no-break space between two words has had a warning of its own.
    let mut foreign = file.text().match_indices(|character: char| !character.is_ascii());
    let unreported = foreign.find(|(at, _)| no_break_spaces.binary_search(at).is_err());
    if let Some((at, found)) = unreported.filter(|_| version == Version::Spim8) {
        reader.remarks.caution(Caution::NotAscii, file.span(at..at + found.len()));
    }
    reader.statements
}

/// The first directive in a file that only MARS has.
pub fn directive_of_mars(file: &SourceFile) -> Option<(&str, Span)> {
    let mut words =
        Lexeme::lexer(file.text()).spanned().map(|(_, range)| (&file.text()[range.clone()], file.span(range)));
    words.find(|(word, _)| [".eqv", ".macro", ".include"].contains(word))
}

impl<'s> Reader<'s, '_> {
    fn take(&mut self, lexeme: Lexeme, text: &'s str, span: Span) {
        // `jr$ra` is two words.
        if let (Lexeme::Word, Some(at @ 1..)) = (lexeme, text.find('$'))
            && self.tokens.is_empty()
            && Mnemonic::named(&text[..at]).is_some()
            && registers::general(&text[at..]).or_else(|| registers::float(&text[at..])).is_some()
        {
            let middle = span.start + at as u32;
            self.take(lexeme, &text[..at], Span { end: middle, ..span });
            return self.take(lexeme, &text[at..], Span { start: middle, ..span });
        }
        let token = match lexeme {
            Lexeme::End => return self.end_line(),
            Lexeme::NoBreakSpace => return self.remarks.caution(Caution::NoBreakSpace, span),
            Lexeme::Word => self.word(text, span),
            Lexeme::Decimal | Lexeme::Hexadecimal => Token::Number(self.number(lexeme, text, span)),
            Lexeme::Character => {
                let value = character(&text[1..text.len() - 1]);
                if text.len() > 3 && self.version == Version::Spim8 {
                    self.remarks.caution(Caution::EscapedCharacter(value), span);
                }
                Token::Number(value)
            }
            Lexeme::Real => {
                if text.contains('E') {
                    self.remarks.caution(Caution::Capital('E'), span);
                }
                Token::Real(text.parse().expect("the pattern is a number's"))
            }
            Lexeme::Text => {
                if text.ends_with("\\\"") {
                    self.remarks.caution(Caution::EndsInBackslash, span);
                }
                Token::Text(&text[1..text.len() - 1])
            }
            Lexeme::Mark => Token::Mark(text.as_bytes()[0]),
        };
        if let (&[Token::Word(name)], Token::Mark(b':')) = (&self.tokens[..], token) {
            if std::mem::replace(&mut self.has_label, true) {
                self.remarks.caution(Caution::TwoLabels, self.spans[0]);
            }
            self.statements.push((Statement::Label(name), self.spans[0]));
            self.tokens.clear();
            self.spans.clear();
        } else {
            self.tokens.push(token);
            self.spans.push(span);
        }
    }

    fn word(&mut self, text: &'s str, span: Span) -> Token<'s> {
        if text.starts_with('$') {
            let register = registers::general(text).map(Token::Register);
            if let Some(register) = register.or_else(|| registers::float(text).map(Token::FloatRegister)) {
                return register;
            }
        }
        if text[1..].contains('$') {
            self.remarks.caution(Caution::DollarInName, span);
        }
        match self.constants.get(text) {
            Some(&number) if !self.tokens.is_empty() => Token::Number(number),
            _ => Token::Word(text),
        }
    }

    fn number(&mut self, lexeme: Lexeme, text: &str, span: Span) -> i32 {
        let is_decimal = lexeme == Lexeme::Decimal;
        let number = integer(text, if is_decimal { 10 } else { 16 });
        let word = if is_decimal { self.version.word(number) } else { number as i32 };
        if number != i64::from(word) && number != i64::from(word as u32) {
            self.remarks.caution(Caution::NumberCut(word), span);
        }
        if !is_decimal && text.contains('X') {
            self.remarks.caution(Caution::Capital('X'), span);
        }
        word
    }

    fn end_line(&mut self) {
        if let (Some(first), Some(last), false) = (self.spans.first(), self.spans.last(), self.is_damaged) {
            self.statement(first.to(*last));
        }
        self.tokens.clear();
        self.spans.clear();
        self.has_label = false;
        self.is_damaged = false;
    }

    fn statement(&mut self, span: Span) {
        let is_directive = matches!(self.tokens[0], Token::Word(name) if name.starts_with('.'));
        let after_number = match self.version {
            _ if is_directive => None,
            // It reads `8-4` as 8 less -4.
            Version::Spim6 => Some(-1),
            Version::Spim8 => Some(1),
        };
        for (pair, spans) in self.tokens.windows(2).zip(self.spans.windows(2)).skip(1) {
            if let (&[before, Token::Number(..0)], true) = (pair, spans[0].end == spans[1].start) {
                let span = spans[0].to(spans[1]);
                match (before, after_number) {
                    (Token::Word(_) | Token::Number(_), None) => self.remarks.caution(Caution::TwoItems, span),
                    (Token::Number(_), Some(-1)) => self.remarks.caution(Caution::MinusAdds, span),
                    _ => {}
                }
            }
        }
        let Some(statement) = statement(after_number).parse(&self.tokens).into_output() else {
            let false_register = |(token, &span): (&Token<'s>, &Span)| match *token {
                Token::Word(name) if name.starts_with('$') => Some((Mistake::NoRegister(name), span)),
                _ => None,
            };
            let found = self.tokens.iter().zip(&self.spans).find_map(false_register);
            let is_data =
                self.tokens.iter().all(|token| matches!(token, Token::Number(_) | Token::Real(_) | Token::Text(_)));
            let otherwise = if is_data && !self.has_label { Mistake::DataGoesOn } else { Mistake::Unreadable };
            let (mistake, span) = found.unwrap_or((otherwise, span));
            return self.remarks.mistake(mistake, span);
        };
        if let Statement::Constant(name, value) = statement {
            let is_second = value.label.is_none() && self.constants.insert(name, value.number).is_some();
            if is_second || self.has_label || value.label.is_some() || value.spelling != Spelling::Single {
                self.remarks.caution(Caution::ConstantForm, span);
            }
        }
        self.statements.push((statement, span));
    }
}
