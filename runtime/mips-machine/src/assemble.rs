//! The assembler's one pass over the statements. It gives each label its address and each line its bytes, and leaves
//! for `link` whatever names a label that is not yet known.

mod alignment;
mod directives;
mod labels;
mod link;
mod segment;

use hourglass_source::{Diagnostics, SourceFile, Span};
use rustc_hash::FxHashMap;

use self::alignment::Aligned;
use self::labels::Labels;
use self::segment::{Kind, Segments};
use crate::errors::{Caution, Mistake, Remarks};
use crate::expand::{Expander, Fixup, Refusal, by_global_pointer};
use crate::image::{Image, KERNEL_TEXT_BASE, TEXT_BASE};
use crate::mnemonics::{Forms, Meaning, Mnemonic, Pseudo};
use crate::registers::{AT, ZERO};
use crate::syntax::{Operand, Statement, Value, directive_of_mars, parse};
use crate::version::Version;

/// Assembles files into one program, which starts at `__start` if there is one and otherwise at `main`.
///
/// # Errors
/// Every line that cannot be assembled, or that names a label which is not defined.
pub fn assemble(files: &[SourceFile]) -> Result<Image, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    match Assembler::run(files, true, &mut diagnostics) {
        Some(image) => Ok(image),
        None => Err(diagnostics),
    }
}

/// Assembles files as SPIM loads them, where an undefined label does no harm until it is reached. There is no program
/// if there are errors. The warnings tell what SPIM would refuse, or would take otherwise than it looks.
pub fn load(files: &[SourceFile], diagnostics: &mut Diagnostics) -> Option<Image> {
    Assembler::run(files, false, diagnostics)
}

/// What SPIM puts before a program that has no `__start`: it calls `main(argc, argv, envp)`, and then exits.
const START_UP: &str = "
    lw $a0, 0($sp); addiu $a1, $sp, 4; addiu $a2, $a1, 4; sll $v0, $a0, 2; addu $a2, $a2, $v0
    jal main; nop; li $v0, 10; syscall";
/// SPIM's own exception handler comes with that code, and takes up the kernel's text as far as this.
const AFTER_HANDLER: u32 = KERNEL_TEXT_BASE + 0x250;

/// A word that waits for a label.
struct Pending<'s> {
    kind: Kind,
    address: u32,
    fixup: Fixup<'s>,
    span: Span,
    file: usize,
}

struct Assembler<'s> {
    files: &'s [SourceFile],
    version: Version,
    remarks: Remarks<'s>,
    segments: Segments,
    labels: Labels<'s>,
    /// Every file's, for a line that uses one before it is defined.
    constants: FxHashMap<&'s str, i32>,
    expander: Expander<'s>,
    pending: Vec<Pending<'s>>,
    /// What `.extern` has named without making room for it: the name, its size, and where it was said.
    externs: Vec<(&'s str, u32, usize, Span)>,
    /// The file and the statement that are being read.
    file: usize,
    span: Span,
    /// Whether data is aligned to its size, and whether the program may name `$at`.
    aligns: bool,
    allows_at: bool,
    /// The labels that an `.align` in the text has just followed.
    aligned: Option<Aligned<'s>>,
}

impl<'s> Assembler<'s> {
    fn run(files: &'s [SourceFile], needs_every_label: bool, diagnostics: &mut Diagnostics) -> Option<Image> {
        let version = Version::of(files);
        let mut remarks = Remarks::new(files);
        let parsed: Vec<_> = files.iter().map(|file| parse(file, version, &mut remarks)).collect();
        let mut assembler = Assembler {
            files,
            version,
            remarks,
            segments: Segments::new(),
            labels: Labels::declared_in(&parsed),
            constants: FxHashMap::default(),
            expander: Expander::new(version),
            pending: Vec::new(),
            externs: Vec::new(),
            file: files.len().saturating_sub(1),
            span: Span::NONE,
            aligns: true,
            allows_at: false,
            aligned: None,
        };
        for (statement, _) in parsed.iter().flatten() {
            if let &Statement::Constant(name, value) = statement {
                let base = value.label.and_then(|name| assembler.constants.get(name));
                assembler.constants.insert(name, value.plus(base.copied().unwrap_or(0)).number);
            }
        }
        if !assembler.labels.is_declared("__start") {
            assembler.start_up();
        }
        for (file, statements) in parsed.into_iter().enumerate() {
            assembler.file = file;
            assembler.segments.current = Kind::Text;
            for (statement, span) in statements {
                assembler.span = span;
                assembler.statement(statement);
            }
            assembler.move_aligned_labels();
        }
        assembler.allocate_externs();
        if assembler.remarks.diagnostics.has_errors()
            && let Some((name, span)) = files.iter().find_map(directive_of_mars)
        {
            assembler.remarks.explain_mistakes(Mistake::ForMars(name), span);
        }
        let image = (!assembler.remarks.diagnostics.has_errors()).then(|| assembler.link(needs_every_label));
        *diagnostics = assembler.remarks.finish();
        image.filter(|_| !diagnostics.has_errors())
    }

    fn start_up(&mut self) {
        static TEXT: std::sync::LazyLock<hourglass_source::Sources> = std::sync::LazyLock::new(|| {
            let mut sources = hourglass_source::Sources::default();
            sources.add_library("start-up", START_UP);
            sources
        });
        for (statement, _) in parse(&TEXT.files()[0], self.version, &mut self.remarks) {
            self.statement(statement);
        }
        self.segments[Kind::KernelText].here = AFTER_HANDLER;
    }

    fn statement(&mut self, statement: Statement<'s>) {
        let result = match statement {
            Statement::Label(name) => return self.label(name),
            Statement::Constant(..) => Ok(()),
            Statement::Operation(name, mut operands) if name.starts_with('.') => self.directive(name, &mut operands),
            Statement::Operation(name, mut operands) => self.instruction(name, &mut operands),
        };
        if let Err(mistake) = result {
            self.remarks.mistake(mistake, self.span);
        }
        self.labels.settle();
    }

    fn caution(&mut self, caution: Caution<'s>) {
        self.remarks.caution(caution, self.span);
    }

    fn label(&mut self, name: &'s str) {
        if Mnemonic::named(name).is_some() {
            self.caution(Caution::MnemonicAsLabel(name));
        }
        if directives::is_directive(name) {
            self.caution(Caution::DirectiveAsLabel(name));
            // `.data:` is the directive with a slip after it, and may stand more than once.
            if let Some(kind) = directives::segment_named(name) {
                return self.enter(kind);
            }
        }
        // SPIM loads its own start-up code, unless it is given an exception file.
        if name == "__start" && self.files.len() == 1 {
            self.caution(Caution::OwnStart);
        }
        if let Some(first) = self.labels.define(self.file, name, self.segments.here(), self.span) {
            self.remarks.mistake(Mistake::LabelTwice(name, first), self.span);
        }
    }

    fn instruction(&mut self, name: &'s str, operands: &mut [Operand<'s>]) -> Result<(), Mistake<'s>> {
        let mnemonic = Mnemonic::named(name).ok_or(Mistake::NoInstruction(name))?;
        self.keep_aligned_labels();
        self.start_word();
        let is_ignored = matches!(mnemonic.meaning, Meaning::Pseudo(Pseudo::Ignored));
        let takes_address = mnemonic.forms.0.ends_with('a');
        let is_spims = is_ignored || self.check_form(&mnemonic.forms, operands)?;
        for operand in operands.iter_mut() {
            if matches!(operand, Operand::Register(AT) | Operand::Indexed(_, AT)) && !self.allows_at {
                self.caution(Caution::Reserved);
            }
            if let Some(name) = operand.label().filter(|name| self.labels.is_hidden_from(self.file, name)) {
                self.caution(Caution::NotGlobal(name));
            }
            let label = operand.label().and_then(|name| self.labels.known(self.file, name));
            *operand = match (*operand, label) {
                (Operand::Value(value) | Operand::Indexed(value, ZERO), Some(label))
                    if label.is_small && takes_address =>
                {
                    by_global_pointer(label.address.wrapping_add_signed(value.number))
                }
                _ => self.with_known_label(*operand),
            };
        }
        let expanded = self.expander.instruction(name, mnemonic, operands);
        let (mut words, cautions) =
            (std::mem::take(&mut self.expander.words), std::mem::take(&mut self.expander.cautions));
        match expanded {
            Err(Refusal::Operands) => return Err(Mistake::Operands(name, mnemonic.forms.clone())),
            Err(Refusal::Other(mistake)) => return Err(mistake),
            Ok(()) if is_spims => {}
            Ok(()) => self.caution(Caution::Operands(name, mnemonic.forms.clone())),
        }
        for caution in cautions {
            self.caution(caution);
        }
        if !self.segments.current.is_text() {
            self.caution(Caution::InstructionInData);
        }
        for (word, fixup) in words.drain(..) {
            self.word(word, fixup)?;
        }
        self.expander.words = words;
        Ok(())
    }

    /// Says whether SPIM takes these operands. If it does not, they may yet make sense once the constants that it would
    /// not know are filled in.
    fn check_form(&mut self, forms: &Forms, operands: &mut [Operand<'s>]) -> Result<bool, Mistake<'s>> {
        if forms.admit(operands) {
            return Ok(true);
        }
        for value in operands.iter_mut().filter_map(Operand::value_mut) {
            let Some(name) = value.label.filter(|name| !self.labels.is_declared(name)) else { continue };
            if let Some(&number) = self.constants.get(name) {
                *value = Value { label: None, ..value.plus(number) };
                self.caution(Caution::DefinedLater(name));
            } else if name.starts_with('$') {
                return Err(Mistake::NoRegister(name));
            }
        }
        Ok(forms.admit(operands))
    }

    /// An operand with its label's address in place of the label, if that has been defined by now.
    fn with_known_label(&self, mut operand: Operand<'s>) -> Operand<'s> {
        if let Some(value) = operand.value_mut()
            && let Some(label) = value.label.and_then(|name| self.labels.known(self.file, name))
        {
            *value = Value { label: None, ..value.plus(label.address as i32) };
        }
        operand
    }

    fn word(&mut self, word: u32, fixup: Option<Fixup<'s>>) -> Result<(), Mistake<'s>> {
        let kind = self.segments.current;
        let address = self.segments.here();
        let span = self.span;
        let file = self.file;
        if address == TEXT_BASE && self.segments[kind].span_at(address) == Some(Span::NONE) {
            self.caution(Caution::StartOverwritten);
        }
        self.pending.extend(fixup.map(|fixup| Pending { kind, address, fixup, span, file }));
        self.segments[kind].write(&word.to_le_bytes(), span)
    }
}
