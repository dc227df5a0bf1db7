//! Writes lines and labels. A label made from a source name ends in `_` and a number, and keeps only letters, digits
//! and dots, so no name can be read as a mnemonic, a directive or another label.

use hourglass_ir::Id;
use hourglass_source::{Quoter, Sources, Span};

use crate::Context;
use crate::assembly::{Asm, Mnemonic, Register};
use crate::data::Symbol;

const COMMENT_COLUMN: usize = 40;

pub struct Writer<'w, 'a> {
    context: &'w Context<'w, 'a>,
    quoter: Quoter<'w>,
    out: String,
    lines: Vec<(Span, bool)>,
    /// Whether the lines being written are the runtime library's.
    pub library: bool,
    pub instructions: usize,
}

pub fn label(context: &Context, symbol: Symbol, out: &mut String) {
    const LONGEST_NAME: usize = 60;
    let (program, mut number) = (context.program, itoa::Buffer::new());
    let (name, kind, index) = match symbol {
        Symbol::Local(index) => return out.extend(["L", number.format(index)]),
        Symbol::Large(0) => return out.push_str("large_globals"),
        Symbol::Large(offset) => return out.extend(["large_globals+", number.format(offset)]),
        Symbol::FrameTable => return out.push_str("frame_table"),
        Symbol::FrameTableEnd => return out.push_str("frame_table_end"),
        Symbol::Code(function) => (program.function(function).name, "_", function.index()),
        Symbol::ColdEntry(function) => (program.function(function).name, "_entry", function.index()),
        Symbol::Data(data) => (program.data(data).0, "_d", data.index()),
        Symbol::Global(global) => (program.variable(global).name, "_g", global.index()),
        Symbol::Message(index) => ("fail", "_m", index as usize),
    };
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        out.push('x');
    }
    out.extend(name.chars().take(LONGEST_NAME).map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' }));
    out.extend([kind, number.format(index)]);
}

impl<'w, 'a> Writer<'w, 'a> {
    pub fn new(context: &'w Context<'w, 'a>, sources: &'w Sources) -> Self {
        Writer {
            context,
            quoter: sources.quoter(),
            out: String::new(),
            lines: Vec::new(),
            library: false,
            instructions: 0,
        }
    }

    fn end_line(&mut self, span: Span) {
        self.out.push('\n');
        self.lines.push((span, self.library));
    }

    pub fn text(&mut self, line: &str) {
        self.out.push_str(line);
        self.end_line(Span::NONE);
    }

    pub fn instruction(&mut self, instruction: Asm, span: Span) {
        if let Some(source) = (!matches!(instruction, Asm::Label(_))).then(|| self.quoter.quote(span)).flatten() {
            self.out.extend(["        # ", &source]);
            self.end_line(span);
        }
        let (start, context) = (self.out.len(), self.context);
        instruction.write(&mut self.out, |symbol, out| label(context, symbol, out));
        if let Asm::Memory(_, _, offset, Register::GP) | Asm::Immediate(Mnemonic::Addiu, _, Register::GP, offset) =
            instruction
            && let Some(symbol) = context.data.at_global_pointer(offset)
        {
            self.out.extend(
                std::iter::repeat_n(' ', (start + COMMENT_COLUMN).saturating_sub(self.out.len()))
                    .chain([' ', '#', ' ']),
            );
            label(context, symbol, &mut self.out);
        }
        self.instructions += instruction.size();
        self.end_line(span);
    }

    pub fn finish(self) -> (String, Vec<(Span, bool)>) {
        (self.out, self.lines)
    }
}
