//! The data segment.

use hourglass_ir::{DataId, Datum};
use hourglass_mips_machine::DATA_BASE;

use super::writer::Writer;
use crate::assembly::Asm;
use crate::context::LAYOUT;
use crate::link::Linker;
use crate::symbol::Symbol;

/// One call during which the collector may run.
pub struct FrameEntry {
    pub resumes_at: Symbol,
    pub frame_size: i32,
    pub references: DataId,
}

#[derive(Clone, Copy)]
enum Word {
    Number(i32),
    Address(Symbol),
}

/// Writes the segment, and gives its size.
pub fn data_segment(writer: &mut Writer, linker: &Linker, frame_table: &[FrameEntry]) -> i32 {
    let program = writer.program;
    let define = |writer: &mut Writer, symbol| writer.instruction(Asm::Label(symbol), Default::default(), linker);
    writer.library = true;
    writer.text("");
    writer.text(&format!("        .data   {DATA_BASE:#x}"));
    let near = linker.near.iter().map(|&(_, symbol)| symbol);
    for symbol in near.chain(linker.far_data.iter().map(|&data| Symbol::Data(data))) {
        define(writer, symbol);
        match symbol {
            Symbol::Global(global) => {
                writer.text(&format!("        .space  {}", LAYOUT.size(program, program.variable(global).ty)))
            }
            Symbol::Data(data) => items(writer, program.data(data).1),
            _ => unreachable!("only globals and data are laid out"),
        }
    }
    if linker.has_frame_table {
        writer.text("        # For each call that may collect: where it returns to, its caller's frame size, and the references there.");
        define(writer, Symbol::FrameTable);
        for entry in frame_table {
            let references = Word::Address(Symbol::Data(entry.references));
            words(writer, [Word::Address(entry.resumes_at), Word::Number(entry.frame_size), references]);
        }
        define(writer, Symbol::FrameTableEnd);
    }
    if linker.far_globals_size > 0 {
        define(writer, Symbol::FarGlobals);
    }
    // Copying a string may read a little past its end.
    writer.text("        .word   0");
    linker.data_size().saturating_add(12 * frame_table.len() as i32 + 4)
}

fn words(writer: &mut Writer, words: impl IntoIterator<Item = Word>) {
    let mut line = String::from("        .word   ");
    for (position, word) in words.into_iter().enumerate() {
        line += if position > 0 { ", " } else { "" };
        match word {
            Word::Address(symbol) => writer.mention(symbol, &mut line),
            Word::Number(number) => line += itoa::Buffer::new().format(number),
        }
    }
    writer.text(&line);
}

fn items(writer: &mut Writer, items: &[Datum]) {
    let (plain, text) = match items {
        [plain @ .., Datum::Bytes(text)] => (plain, writer.program.text(*text)),
        plain => (plain, &[][..]),
    };
    let word = |item: &Datum| match *item {
        Datum::Code(function) => Word::Address(Symbol::Code(function)),
        Datum::Address(data) => Word::Address(Symbol::Data(data)),
        Datum::Word(number) => Word::Number(number),
        _ => unreachable!("bytes come last"),
    };
    // Commas mean nothing to the assembler, so after a label a negative number would be read as its offset.
    let runs = plain.chunk_by(|_, next| !matches!(next, Datum::Word(..0)));
    for line in runs.flat_map(|run| run.chunks(6)) {
        words(writer, line.iter().map(word));
    }
    string(writer, text);
}

/// SPIM reads escapes in its own way, so anything that would need one is written as a number.
fn string(writer: &mut Writer, bytes: &[u8]) {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte);
    for run in bytes.chunk_by(|one, next| is_plain(one) == is_plain(next)) {
        if is_plain(&run[0]) {
            for line in run.chunks(72) {
                writer.text(&format!("        .ascii  \"{}\"", String::from_utf8_lossy(line)));
            }
        } else {
            for line in run.chunks(16) {
                let numbers: Vec<_> = line.iter().map(u8::to_string).collect();
                writer.text(&format!("        .byte   {}", numbers.join(", ")));
            }
        }
    }
    if !bytes.len().is_multiple_of(4) {
        writer.text("        .align  2");
    }
}
