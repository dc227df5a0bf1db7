//! All that the assembler has to say: mistakes, which stop it, and cautions, which do not.

use std::mem::{Discriminant, discriminant};

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span, stray_character};
use rustc_hash::FxHashMap;

use crate::mnemonics::{Forms, Mnemonic, mnemonics};
use crate::registers::REGISTER_NAMES;

pub const MISTAKE: &str = "A0001";
/// SPIM would not take what we have taken.
const REFUSED: &str = "A0005";
/// SPIM takes it, as we do, but not as it looks.
const SURPRISING: &str = "A0006";
const NO_ENTRY: &str = "no instruction is labelled `main` or `__start`";

#[derive(Debug)]
pub enum Mistake<'s> {
    Stray(char),
    OpenString,
    Unreadable,
    NoRegister(&'s str),
    NoInstruction(&'s str),
    NoDirective(&'s str),
    /// The file has this directive, which only MARS has.
    ForMars(&'s str),
    /// A line of data that has no directive.
    DataGoesOn,
    Operands(&'s str, Forms),
    ShiftDistance,
    OddRegister,
    LabelTwice(&'s str, Span),
    DataInText,
    DataTooLarge,
    SegmentAddress(&'s str, u32),
    LabelInPartOfWord,
    NoEntry,
    /// There is no entry, and the labels are those of coolc's code.
    NoRuntime,
    /// There is no entry, but this label is nearly one.
    NearlyMain(&'s str),
}

/// What a caution holds is only for its wording.
#[derive(Debug)]
pub enum Caution<'s> {
    SavedForm,
    NotAscii,
    NoBreakSpace,
    EndsInBackslash,
    OwnStart,
    Capital(char),
    EscapedCharacter(i32),
    ShortOctal,
    DollarInName,
    TwoLabels,
    MnemonicAsLabel(&'s str),
    DirectiveAsLabel(&'s str),
    AlignedCodeLabel,
    AfterOddSpace,
    ConstantForm,
    DefinedLater(&'s str),
    LargeExtern(&'s str),
    Operands(&'s str, Forms),
    OutOfRange(&'s str, i32, i32),
    DivisionByZero,
    DebuggersBreak,
    Reserved,
    GlobalMisspelt,
    NotInMips1(&'s str),
    ReturnFromException,
    NotGlobal(&'s str),
    LaterLabelInText,
    FarBranch,
    TextAddress,
    LargeText(usize),
    LargeData(usize),

    NumberCut(i32),
    NoSuchEscape(char),
    OctalDigitLost,
    TwoItems,
    MinusAdds,
    Ignored(&'s str),
    InstructionInData,
    LabelMovedToData,
    StartOverwritten,
    CarryLost,
    BoundWraps,
}

fn any_of(examples: Vec<String>) -> String {
    format!("write it like `{}`", examples.join("` or `"))
}

impl Mistake<'_> {
    fn word(self, span: Span) -> Diagnostic {
        use Mistake::*;
        let error = |message: &str| Diagnostic::error(MISTAKE, message, span);
        match self {
            Stray(character) => stray_character(character, span),
            OpenString => error("this string is not closed"),
            Unreadable => error("expected an instruction or a directive, and its operands"),
            NoRegister(name) => {
                let error = error(&format!("there is no register `{name}`"));
                match name.strip_prefix("$r").and_then(|number| number.parse::<u8>().ok()) {
                    Some(number @ ..32) => error.help(format!("write `${number}`")),
                    _ => error.suggest(name, REGISTER_NAMES),
                }
            }
            NoInstruction(name @ ("subi" | "subiu")) => error(&format!("there is no instruction `{name}`"))
                .help(format!("that is MARS's; in SPIM `{}` takes a number too", name.replace('i', ""))),
            NoInstruction(name) if Mnemonic::named(&name.to_lowercase()).is_some() => {
                let help = format!("unlike MARS, SPIM needs lower case: `{}`", name.to_lowercase());
                error(&format!("there is no instruction `{name}`")).help(help)
            }
            NoInstruction(name) => error(&format!("there is no instruction `{name}`")).suggest(name, mnemonics()),
            NoDirective(name) => error(&format!("there is no directive `{name}`")),
            ForMars(name) => {
                let help = match name {
                    ".eqv" => "write `NAME = 10` for a constant",
                    ".include" => "name each file on the command line",
                    _ => "write the macro out where it is used, or make it a routine",
                };
                error(&format!("this file is for MARS: SPIM, which Hourglass follows, has no `{name}`")).help(help)
            }
            DataGoesOn => error("this line of data has no directive")
                .help("MARS lets a list go on from the line before; for SPIM, write the directive again"),
            Operands(name, forms) => {
                error(&format!("these are not the operands that `{name}` takes")).help(any_of(forms.examples(name)))
            }
            ShiftDistance => error("a shift is by 0 to 31 bits"),
            OddRegister => error("a double needs an even register"),
            LabelTwice(name, first) => {
                error(&format!("the label `{name}` is defined twice")).label(first, "first defined here")
            }
            DataInText => {
                error("only `.word` and `.space` can stand in a text segment").help("write `.data` before this")
            }
            DataTooLarge => error("the segment is too large"),
            SegmentAddress(name, address) => error(&format!("`{name}` cannot start at {address:#x}")),
            LabelInPartOfWord => error("a label that is defined later takes one whole word"),
            NoEntry => error(NO_ENTRY)
                .help("write `main:` before the first instruction to run, under `.text`; only MARS starts without it"),
            NoRuntime => {
                error(NO_ENTRY).help("code from coolc needs its runtime: pass `--exception-file trap.handler`")
            }
            NearlyMain(name) => error(NO_ENTRY).help(format!("write `main` for `{name}`")),
        }
    }
}

impl Caution<'_> {
    #[rustfmt::skip]
    fn word(self, span: Span) -> Diagnostic {
        use Caution::*;
        let refused = |what: &str, help: &str| Diagnostic::warning(REFUSED, format!("SPIM would refuse {what}"), span).help(help);
        let surprising = |message: &str, help: &str| Diagnostic::warning(SURPRISING, message, span).help(help);
        match self {
            SavedForm => refused("this file as it is saved", "save it as plain text, with no byte-order mark and with LF or CR LF line ends"),
            NotAscii => Diagnostic::warning(REFUSED, "SPIM 8.0 may hang on this character, which is not ASCII", span).help("leave it out, even in a comment"),
            EndsInBackslash => refused(r"a string that ends with `\`, and read on past its end", "write the backslash as `.byte 92`"),
            OwnStart => refused("a second `__start`", "give it `-noexception`, or start at `main`"),
            NoBreakSpace => refused("this no-break space", "type a plain space"),
            Capital(letter) => refused(&format!("the capital `{letter}` in this number"), "write it in lower case"),
            EscapedCharacter(value) => refused("any character here but a plain one", &format!("write {value}")),
            ShortOctal => refused(r"`\0` in a string", r"write `\000`, or let `.asciiz` end the string"),
            DollarInName => refused("a `$` inside a name", "use `_` or `.`"),
            TwoLabels => refused("a second label on a line", "put each on a line of its own"),
            MnemonicAsLabel(name) => refused(&format!("the instruction `{name}` as a label"), "choose another name"),
            DirectiveAsLabel(name) => refused(&format!("a colon after the directive `{name}`"), "leave the colon out, or choose another name for the label"),
            AlignedCodeLabel => refused("to run this code, since `.align` moves the label before it to the data segment", "leave `.align` out; instructions are always aligned"),
            AfterOddSpace => refused("this, since the `.space` before it is not a multiple of 4", "put that `.space` under `.data`"),
            ConstantForm => refused("this constant", "define a name once, as one number, on a line without a label"),
            DefinedLater(name) => refused(&format!("`{name}` here"), "define it earlier in this file"),
            LargeExtern(name) => refused(&format!("to make room for `{name}`, which is over 8 bytes"), "define it with `.space`"),
            Operands(name, forms) => refused(&format!("these operands for `{name}`"), &any_of(forms.examples(name))),
            OutOfRange(name, least, most) => refused(&format!("this number for `{name}`"), &format!("it takes {least} to {most}")),
            DivisionByZero => refused("a division by the number 0", "divide by a register"),
            DebuggersBreak => refused("`break 1`, which is its debugger's", "use another number"),
            Reserved => refused("`$at`, which is the assembler's", "use another register, or write `.set noat` first"),
            GlobalMisspelt => refused("`.global`", "write `.globl`"),
            NotInMips1(what) => refused(&format!("{what} in the version that this exception handler is for"), "use the instructions of MIPS I"),
            ReturnFromException => refused("to execute `rfe`", "MIPS32 returns from an exception with `eret`"),
            NotGlobal(name) => refused(&format!("`{name}`, which is another file's own label"), &format!("write `.globl {name}` there")),
            LaterLabelInText => refused("to fill in a later label in a text segment, and leave 0", "put the word under `.data`"),
            FarBranch => refused("to branch more than 8,191 instructions away, and go astray", "branch over a `j` instead"),
            TextAddress => refused("text at this address", "leave the address out"),
            LargeText(bytes) => refused("this much text", &format!("give it `-stext {bytes}`")),
            LargeData(bytes) => refused("this much static data", &format!("give it `-sdata {bytes} -ldata {}`", 2 * bytes)),

            NumberCut(word) => surprising(&format!("this number does not fit in a word, and is read as {word}"), "SPIM does the same"),
            NoSuchEscape(letter) => surprising(&format!(r"SPIM has no escape `\{letter}`, so the backslash stays in the string"), r#"its escapes are `\n`, `\t`, `\"` and the like of `\X0D`"#),
            OctalDigitLost => surprising("SPIM drops the first of an escape's three octal digits", r"write it in hexadecimal, like `\X41`"),
            TwoItems => surprising("this is two items, the second of them negative", "SPIM does no arithmetic in data"),
            MinusAdds => surprising("the SPIM that this exception handler is for adds these numbers", "write the difference"),
            Ignored(name) => surprising(&format!("`{name}` is left out of the program"), "SPIM does not have it, and does the same"),
            InstructionInData => surprising("this instruction is in a data segment, where it cannot be run", "write `.text` before it"),
            LabelMovedToData => surprising("`.align` moves the label before it to the data segment, where no room is kept for it", "write `.data` before the label"),
            StartOverwritten => surprising("this takes the place of the start-up code, so the run starts here and not at `main`", "write `.text` without an address"),
            BoundWraps => surprising("SPIM adds one to this bound, which wraps, so the branch goes the wrong way", "compare with a register"),
            CarryLost => surprising("the SPIM that this exception handler is for gets this address wrong by 64 KiB", "load the label with `la` first, or define it before this line"),
        }
    }
}

/// Gathers what is said. A compiler that makes a slip makes it everywhere, so each kind of caution is given once.
pub struct Remarks<'s> {
    pub diagnostics: Diagnostics,
    cautions: FxHashMap<Discriminant<Caution<'s>>, Diagnostic>,
    /// The library's files, which are not the user's to mend.
    quiet: Vec<Span>,
}

impl<'s> Remarks<'s> {
    pub fn new(files: &[SourceFile]) -> Self {
        let quiet = files.iter().filter(|file| file.is_library()).map(|file| file.span(0..file.text().len())).collect();
        Remarks { diagnostics: Diagnostics::default(), cautions: FxHashMap::default(), quiet }
    }

    pub fn mistake(&mut self, mistake: Mistake, span: Span) {
        self.diagnostics.error_with(|| mistake.word(span));
    }

    pub fn caution(&mut self, caution: Caution<'s>, span: Span) {
        let is_quiet = span.is_none() || self.quiet.iter().any(|file| (file.start..=file.end).contains(&span.start));
        if !is_quiet {
            self.cautions.entry(discriminant(&caution)).or_insert_with(|| caution.word(span));
        }
    }

    /// Replaces all the mistakes by the one that explains them.
    pub fn explain_mistakes(&mut self, cause: Mistake, span: Span) {
        self.diagnostics = cause.word(span).into();
    }

    /// The mistakes, or if there are none, the cautions.
    pub fn finish(mut self) -> Diagnostics {
        if !self.diagnostics.has_errors() {
            let mut cautions: Vec<_> = self.cautions.into_values().collect();
            cautions.sort_by(|one, other| one.message.cmp(&other.message));
            for caution in cautions {
                self.diagnostics.push(caution);
            }
        }
        self.diagnostics
    }
}
