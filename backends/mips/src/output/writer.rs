//! Writes lines, and keeps account of which labels they define and mention.

use hourglass_ir::Program;
use hourglass_source::{Quoter, Sources};
use rustc_hash::FxHashMap;

use crate::assembly::{Asm, Mnemonic, Register};
use crate::link::Linker;
use crate::symbol::Symbol;
use crate::variables::Origin;

const COMMENT_COLUMN: usize = 40;

pub struct Writer<'w, 'a> {
    pub program: &'w Program<'a>,
    quoter: Quoter<'w>,
    out: String,
    lines: Option<Vec<(Origin, bool)>>,
    labels: Labels,
    /// Whether the lines being written are the runtime library's.
    pub library: bool,
    pub instructions: usize,
}

/// Each label that has been written, and whether it has been defined. Most are local, and those are kept by number.
#[derive(Default)]
struct Labels {
    local: Vec<Option<bool>>,
    others: FxHashMap<Symbol, bool>,
}

impl Labels {
    fn note(&mut self, symbol: Symbol, defines: bool) {
        let Symbol::Local(number) = symbol else { return *self.others.entry(symbol).or_default() |= defines };
        if number as usize >= self.local.len() {
            self.local.resize(2 * number as usize + 1, None);
        }
        *self.local[number as usize].get_or_insert(false) |= defines;
    }
}

impl<'w, 'a> Writer<'w, 'a> {
    pub fn new(program: &'w Program<'a>, sources: &'w Sources, keeps_lines: bool) -> Self {
        Writer {
            program,
            quoter: sources.quoter(),
            out: String::new(),
            lines: keeps_lines.then(Vec::new),
            labels: Labels::default(),
            library: false,
            instructions: 0,
        }
    }

    fn end_line(&mut self, origin: Origin) {
        self.out.push('\n');
        if let Some(lines) = &mut self.lines {
            lines.push((origin, self.library));
        }
    }

    pub fn text(&mut self, line: &str) {
        self.out.push_str(line);
        self.end_line(Origin::default());
    }

    /// Appends a label to a line that is to be written.
    pub fn mention(&mut self, symbol: Symbol, line: &mut String) {
        self.labels.note(symbol, false);
        symbol.spell(self.program, line);
    }

    pub fn instruction(&mut self, instruction: Asm, origin: Origin, linker: &Linker) {
        let is_label = matches!(instruction, Asm::Label(_));
        if !is_label && self.quoter.append("        # ", origin.span, &mut self.out) {
            self.end_line(origin);
        }
        let start = self.out.len();
        instruction.write(&mut self.out, |symbol, out| {
            self.labels.note(symbol, is_label);
            symbol.spell(self.program, out);
        });
        if let Asm::Memory(_, _, offset, Register::GP) | Asm::Immediate(Mnemonic::Addiu, _, Register::GP, offset) =
            instruction
            && let Some(symbol) = linker.near_symbol(offset)
        {
            self.out.extend(std::iter::repeat_n(' ', (start + COMMENT_COLUMN).saturating_sub(self.out.len())));
            self.out.push_str(" # ");
            symbol.spell(self.program, &mut self.out);
        }
        self.instructions += instruction.size();
        self.end_line(origin);
    }

    /// Puts the lines that `write` writes before all the others.
    pub fn at_the_top(&mut self, write: impl FnOnce(&mut Self)) {
        let bytes = self.out.len();
        let lines = self.lines.as_ref().map_or(0, Vec::len);
        write(self);
        let top = self.out.split_off(bytes);
        self.out.insert_str(0, &top);
        if let Some(all) = &mut self.lines {
            all.rotate_left(lines);
        }
    }

    /// A label that is mentioned and not defined, which would be a fault in the linker.
    pub fn undefined_label(&self) -> Option<Symbol> {
        let local = self.labels.local.iter().position(|&is_defined| is_defined == Some(false));
        let other = self.labels.others.iter().find(|(_, is_defined)| !**is_defined);
        local.map(|number| Symbol::Local(number as u32)).or(other.map(|(&symbol, _)| symbol))
    }

    pub fn finish(self) -> (String, Vec<(Origin, bool)>) {
        (self.out, self.lines.unwrap_or_default())
    }
}
