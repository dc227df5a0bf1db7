//! The data segment.

use hourglass_ir::{DataId, Datum};
use hourglass_mips_machine::DATA_BASE;
use hourglass_source::Span;

use super::writer::{Writer, label};
use crate::assembly::Asm;
use crate::data::{Symbol, size_of_data};
use crate::{Context, LAYOUT};

/// Writes the segment, and gives its size. `late` is the data that no instruction reaches through `$gp`.
pub fn data_segment(
    writer: &mut Writer,
    context: &Context,
    late: &[DataId],
    frame_table: &[(Symbol, i32, DataId)],
) -> i32 {
    let program = context.program;
    let start = |writer: &mut Writer, symbol| writer.instruction(Asm::Label(symbol), Span::NONE);
    writer.library = true;
    writer.text("");
    writer.text(&format!("        .data   {DATA_BASE:#x}"));
    for symbol in context.data.near.iter().map(|&(_, symbol)| symbol).chain(late.iter().map(|&data| Symbol::Data(data)))
    {
        start(writer, symbol);
        match symbol {
            Symbol::Global(global) => {
                writer.text(&format!("        .space  {}", LAYOUT.size(program, program.variable(global).ty)))
            }
            Symbol::Data(data) => items(writer, context, program.data(data).1),
            _ => unreachable!("only globals and data are laid out"),
        }
    }
    if !frame_table.is_empty() {
        writer.text("        # For each call that may collect: where it returns to, its caller's frame size, and the references there.");
        start(writer, Symbol::FrameTable);
        for &(resumes_at, size, map) in frame_table {
            words(writer, context, [Ok(resumes_at), Err(size), Ok(Symbol::Data(map))].into_iter());
        }
        start(writer, Symbol::FrameTableEnd);
    }
    if context.data.large_size > 0 {
        start(writer, Symbol::Large(0));
    }
    // Copying a string may read a little past its end.
    writer.text("        .word   0");
    late.iter()
        .map(|&data| size_of_data(program, data))
        .fold(context.data.size, i32::saturating_add)
        .saturating_add(12 * frame_table.len() as i32 + 4)
}

fn words(writer: &mut Writer, context: &Context, words: impl Iterator<Item = Result<Symbol, i32>>) {
    let mut line = String::from("        .word   ");
    for (position, word) in words.enumerate() {
        line += if position > 0 { ", " } else { "" };
        match word {
            Ok(symbol) => label(context, symbol, &mut line),
            Err(number) => line += itoa::Buffer::new().format(number),
        }
    }
    writer.text(&line);
}

fn items(writer: &mut Writer, context: &Context, items: &[Datum]) {
    let (plain, bytes) =
        items.split_at(items.iter().position(|item| matches!(item, Datum::Bytes(_))).unwrap_or(items.len()));
    let word = |item: &Datum| match *item {
        Datum::Code(function) => Ok(Symbol::Code(function)),
        Datum::Address(data) => Ok(Symbol::Data(data)),
        Datum::Word(number) => Err(number),
        _ => unreachable!("bytes come last"),
    };
    plain.chunks(6).for_each(|line| words(writer, context, line.iter().map(word)));
    if let &[Datum::Bytes(text)] = bytes {
        string(writer, context.program.text(text));
    }
}

/// SPIM reads escapes in its own way, so anything that would need one is written as a number.
fn string(writer: &mut Writer, bytes: &[u8]) {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte);
    for run in bytes.chunk_by(|one, next| is_plain(one) == is_plain(next)) {
        if is_plain(&run[0]) {
            run.chunks(72)
                .for_each(|line| writer.text(&format!("        .ascii  \"{}\"", String::from_utf8_lossy(line))));
        } else {
            run.chunks(16).for_each(|line| {
                writer
                    .text(&format!("        .byte   {}", line.iter().map(u8::to_string).collect::<Vec<_>>().join(", ")))
            });
        }
    }
    if !bytes.len().is_multiple_of(4) {
        writer.text("        .align  2");
    }
}
