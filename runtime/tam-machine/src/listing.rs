//! Listings, `.tasm`: the book's mnemonics, with labels for code addresses.

use std::fmt::{self, Display};

use chumsky::prelude::*;
use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span, stray_character};
use logos::Logos;
use rustc_hash::FxHashMap;

use crate::{CODE_WORDS, Instruction, MAXINT, Primitive, Register};

/// The first line of a listing, which gives the format's version. A listing without it is read as version 1.
pub const HEADER: &str = ".tasm 1";

const MNEMONICS: [&str; 15] = [
    "LOAD", "LOADA", "LOADI", "LOADL", "STORE", "STOREI", "CALL", "CALLI", "RETURN", "PUSH", "POP", "JUMP", "JUMPI",
    "JUMPIF", "HALT",
];

/// An instruction as text, with a label, if one is given, in place of its code address.
pub struct Spelt<'l>(pub Instruction, pub Option<&'l str>);

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Instruction::*;
        let address = |d: i16, r: Register| self.1.map_or_else(|| format!("{d}[{}]", r.name()), str::to_owned);
        let (operation, operand) = match self.0 {
            Load(n, d, r) => (format!("LOAD({n})"), address(d, r)),
            LoadAddress(d, r) => ("LOADA".into(), address(d, r)),
            LoadIndirect(n) => return write!(f, "LOADI({n})"),
            LoadLiteral(d) => ("LOADL".into(), d.to_string()),
            Store(n, d, r) => (format!("STORE({n})"), address(d, r)),
            StoreIndirect(n) => return write!(f, "STOREI({n})"),
            Call(link, d, r) => (format!("CALL({})", link.name()), address(d, r)),
            Primitive(primitive) => ("CALL".into(), primitive.name().into()),
            CallIndirect => return f.write_str("CALLI"),
            Return(n, d) => (format!("RETURN({n})"), d.to_string()),
            Push(d) => ("PUSH".into(), d.to_string()),
            Pop(n, d) => (format!("POP({n})"), d.to_string()),
            Jump(d, r) => ("JUMP".into(), address(d, r)),
            JumpIndirect => return f.write_str("JUMPI"),
            JumpIf(n, d, r) => (format!("JUMPIF({n})"), address(d, r)),
            Halt => return f.write_str("HALT"),
        };
        write!(f, "{operation:10} {operand}")
    }
}

/// A label for each address that an instruction names: the routine's name if it has one, and always the address, which
/// keeps labels apart from each other and from the primitives.
pub fn labels(code: &[Instruction], routines: &[(usize, String)]) -> Vec<Option<String>> {
    let mut labels = vec![None; code.len()];
    for target in code.iter().filter_map(|instruction| instruction.target()).filter(|&target| target < code.len()) {
        labels[target] = Some(format!("L{target}"));
    }
    for (address, name) in routines.iter().filter(|(address, _)| *address < code.len()) {
        let word: String = name
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || "._".contains(*c))
            .skip_while(|c| !c.is_ascii_alphabetic())
            .collect();
        labels[*address] = Some(format!("{}_{address}", if word.is_empty() { "routine" } else { &word }));
    }
    labels
}

/// One instruction's line, without its own label.
pub fn line(instruction: Instruction, labels: &[Option<String>]) -> String {
    format!("        {}", Spelt(instruction, instruction.target().and_then(|target| labels.get(target)?.as_deref())))
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\f\u{A0}]+")]
#[logos(skip(r"[;!][^\n]*", allow_greedy = true))]
enum Token<'s> {
    #[regex(r"[A-Za-z_.][A-Za-z0-9_.]*")]
    Word(&'s str),
    #[regex(r"[-+]?[0-9]+", |lexer| lexer.slice().parse().unwrap_or(i32::MAX))]
    Number(i32),
    #[regex(r"[():\[\]]")]
    Mark(&'s str),
}

#[derive(Clone, Copy)]
struct Statement<'s> {
    mnemonic: &'s str,
    n: Option<Token<'s>>,
    operand: Option<(Token<'s>, Option<&'s str>)>,
}

/// `line ::= (label ":")* (mnemonic ("(" n ")")? (operand ("[" register "]")?)?)?`
fn line_parser<'t, 's: 't>() -> impl Parser<'t, &'t [Token<'s>], (Vec<Token<'s>>, Option<Statement<'s>>)> {
    let word = select! { Token::Word(word) => word };
    let atom = any().filter(|token| !matches!(token, Token::Mark(_)));
    let mark = |mark| just(Token::Mark(mark));
    let operand = atom.then(word.delimited_by(mark("["), mark("]")).or_not());
    let statement = group((word, atom.delimited_by(mark("("), mark(")")).or_not(), operand.or_not()));
    atom.then_ignore(mark(":"))
        .repeated()
        .collect()
        .then(statement.map(|(mnemonic, n, operand)| Statement { mnemonic, n, operand }).or_not())
}

/// Reads a listing, giving each instruction and the span of its line.
///
/// # Errors
/// Each line that is not an instruction.
pub fn parse(file: &SourceFile) -> Result<(Vec<Instruction>, Vec<Span>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let mut statements = Vec::new();
    let mut labels = FxHashMap::default();
    let mut offset = 0;
    let error = |message: String, span| Diagnostic::error("A0003", message, span);
    for text in file.text().split_inclusive('\n') {
        let start = offset;
        offset += text.len();
        let lexed: Vec<_> = Token::lexer(text.trim_end_matches('\n')).spanned().collect();
        let (Some((_, first)), Some((_, last))) = (lexed.first(), lexed.last()) else { continue };
        let span = file.span(start + first.start..start + last.end);
        if let Some((_, at)) = lexed.iter().find(|(token, _)| token.is_err()) {
            let at = file.span(start + at.start..start + at.end);
            diagnostics.push(stray_character(file.text()[file.range(at).start..].chars().next().unwrap_or(' '), at));
            continue;
        }
        let tokens: Vec<_> = lexed.into_iter().filter_map(|(token, _)| token.ok()).collect();
        let Some((names, statement)) = line_parser().parse(&tokens).into_output() else {
            diagnostics.push(error("expected an instruction, such as `LOAD(1) 3[LB]`".into(), span));
            continue;
        };
        // A number before a colon is an address, as the book's disassembler prints.
        for name in names.into_iter().filter_map(|name| if let Token::Word(name) = name { Some(name) } else { None }) {
            if let Some((_, first)) = labels.insert(name, (statements.len(), span)) {
                diagnostics.push(
                    error(format!("the label `{name}` is defined twice"), span).label(first, "first defined here"),
                );
            }
        }
        match statement {
            Some(Statement { mnemonic: ".tasm", operand: Some((Token::Number(1), None)), .. }) | None => {}
            Some(Statement { mnemonic: ".tasm", .. }) => {
                diagnostics.push(error("this Hourglass reads only version 1 of listings".into(), span))
            }
            Some(statement) => statements.push((statement, span)),
        }
    }
    if !diagnostics.has_errors() && !(1..=CODE_WORDS).contains(&statements.len()) {
        diagnostics.push(error(format!("a listing has from 1 to {CODE_WORDS} instructions"), file.span(0..0)));
    }
    let mut code = Vec::new();
    for &(statement, span) in &statements {
        match statement.instruction(&|name| Some(labels.get(name)?.0 as i32)) {
            Ok(instruction) => code.push(instruction),
            Err(message) => diagnostics.error_with(|| match statement.operand {
                _ if !MNEMONICS.contains(&&*statement.mnemonic.to_uppercase()) => {
                    error(message, span).suggest(statement.mnemonic, MNEMONICS)
                }
                Some((Token::Word(name), _)) => error(message, span)
                    .suggest(name, labels.keys().copied().chain(Primitive::ALL.iter().map(|known| known.name()))),
                _ => error(message, span),
            }),
        }
    }
    if diagnostics.has_errors() {
        Err(diagnostics)
    } else {
        Ok((code, statements.into_iter().map(|(_, span)| span).collect()))
    }
}

impl Statement<'_> {
    fn instruction(self, label: &dyn Fn(&str) -> Option<i32>) -> Result<Instruction, String> {
        use Instruction::*;
        let mnemonic = self.mnemonic.to_uppercase();
        let word = |value: i32| {
            i16::try_from(value)
                .ok()
                .filter(|&word| word != i16::MIN)
                .ok_or(format!("a number must be within ±{MAXINT}"))
        };
        let register = |name: &str| Register::named(name).ok_or(format!("there is no register `{name}`"));
        let n = || match self.n {
            Some(Token::Number(n @ 0..=MAXINT)) => Ok(n as u16),
            _ => Err(format!("`{mnemonic}` needs a number in parentheses")),
        };
        let d = || match self.operand {
            Some((Token::Number(d), None)) => word(d),
            _ => Err(format!("`{mnemonic}` needs a number after it")),
        };
        let address = || match self.operand {
            Some((Token::Number(d), Some(name))) => Ok((word(d)?, register(name)?)),
            Some((Token::Word(name), None)) => match (label(name), self::Primitive::named(name)) {
                (Some(address), _) => Ok((word(address)?, Register::Cb)),
                (None, Some(primitive)) => Ok((primitive as i16 + 1, Register::Pb)),
                (None, None) => Err(format!("there is no label or primitive `{name}`")),
            },
            _ => Err(format!("`{mnemonic}` needs an address, such as `3[LB]` or a label")),
        };
        let bare =
            |instruction| self.operand.map_or(Ok(instruction), |_| Err(format!("`{mnemonic}` takes no operand")));
        match &*mnemonic {
            "LOAD" => address().and_then(|(d, r)| Ok(Load(n()?, d, r))),
            "LOADA" => address().map(|(d, r)| LoadAddress(d, r)),
            "LOADI" => bare(LoadIndirect(n()?)),
            "LOADL" => d().map(LoadLiteral),
            "STORE" => address().and_then(|(d, r)| Ok(Store(n()?, d, r))),
            "STOREI" => bare(StoreIndirect(n()?)),
            "CALL" => match (address()?, self.n) {
                ((d, Register::Pb), _) => self::Primitive::ALL
                    .get((d as usize).wrapping_sub(1))
                    .map(|&found| Primitive(found))
                    .ok_or("there is no such primitive".into()),
                ((d, r), Some(Token::Word(link))) => Ok(Call(register(link)?, d, r)),
                _ => Err("`CALL` of a routine needs the static link's register in parentheses".into()),
            },
            "CALLI" => bare(CallIndirect),
            "RETURN" => Ok(Return(n()?, d()?)),
            "PUSH" => d().map(Push),
            "POP" => Ok(Pop(n()?, d()?)),
            "JUMP" => address().map(|(d, r)| Jump(d, r)),
            "JUMPI" => bare(JumpIndirect),
            "JUMPIF" => address().and_then(|(d, r)| Ok(JumpIf(n()?, d, r))),
            "HALT" => bare(Halt),
            _ => Err(format!("there is no instruction `{}`", self.mnemonic)),
        }
    }
}
