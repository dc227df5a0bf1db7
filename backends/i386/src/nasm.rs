//! The program as one file for NASM.

use std::fmt::Write;

use hourglass_codegen::{Labels, Listing, Origin, Text, Word, heading};
use hourglass_ir::Program;
use hourglass_plugin::BuildError;
use hourglass_source::Sources;

use crate::assembly::{Address, Asm, Mnemonic, Number, Operand, Size};
use crate::program::Compiled;
use crate::registers::{BYTE_NAMES, I386};

const WORDS: &str = "        dd      ";
const BYTES: &str = "        db      ";

pub fn text(program: &Program, compiled: &Compiled, sources: &Sources, keeps_lines: bool) -> Result<Text, BuildError> {
    let mut listing = Listing::new(program, sources, "        ; ", keeps_lines);
    listing.text(&format!("; {}, for `nasm -f elf` and `ld -melf_i386`", heading(sources)));
    for line in ["        section .text", "        global  _start", "_start:"] {
        listing.text(line);
    }
    for &instruction in &compiled.start_up {
        write(&mut listing, instruction, Origin::default());
    }
    for routine in &compiled.routines {
        listing.library = routine.is_library;
        listing.text("");
        for &(instruction, origin) in &routine.code {
            write(&mut listing, instruction, origin);
        }
    }

    listing.text("");
    listing.text("        section .data");
    for content in compiled.linked.data.iter().filter(|content| content.zeros == 0) {
        listing.label(content.label, Origin::default());
        for line in content.words.chunks(6) {
            listing.words(WORDS, line);
        }
        listing.bytes(content.bytes, BYTES, BYTES);
        if !content.bytes.len().is_multiple_of(4) {
            listing.text("        align   4, db 0");
        }
    }
    listing.words(WORDS, &[Word::Number(0)]);

    listing.text("");
    listing.text("        section .bss");
    for global in compiled.linked.data.iter().filter(|content| content.zeros > 0) {
        listing.label(global.label, Origin::default());
        listing.text(&format!("        resb    {}", global.zeros));
    }
    listing.text("");
    listing.text("        section .note.GNU-stack noalloc noexec nowrite progbits");
    listing.finish()
}

fn write(listing: &mut Listing, instruction: Asm, origin: Origin) {
    match instruction {
        Asm::Label(label) => listing.label(label, origin),
        Asm::Entry(target) => listing.words(WORDS, &[Word::Address(target)]),
        Asm::Instruction(mnemonic, operands) => listing.line(origin, |out, labels| {
            let width = if operands[0].is_some() { 7 } else { 0 };
            _ = write!(out, "        {:width$}", mnemonic.name());
            // A register says how large the operand beside it is, unless the instruction is one that mixes sizes.
            let has_register = operands
                .iter()
                .flatten()
                .any(|operand| !matches!(operand, Operand::Memory(..) | Operand::Immediate(_)));
            let says_size =
                !has_register || matches!(mnemonic, Mnemonic::Movzx | Mnemonic::Shl | Mnemonic::Sar | Mnemonic::Shr);
            for (position, &operand) in operands.iter().flatten().enumerate() {
                out.push_str(if position == 0 { " " } else { ", " });
                spell(operand, says_size, out, labels);
            }
        }),
    }
}

fn spell(operand: Operand, says_size: bool, out: &mut String, labels: &mut Labels) {
    match operand {
        Operand::Register(register) => out.push_str(I386.name(register)),
        Operand::Byte(register) => out.push_str(BYTE_NAMES[usize::from(register.0)]),
        Operand::Float(number) => out.push_str(I386.float_names[usize::from(number)]),
        Operand::Immediate(number) => out.push_str(&sum(Vec::new(), number, labels)),
        Operand::Memory(size, Address { base, index, is_scaled, displacement }) => {
            if says_size {
                out.push_str(if size == Size::Byte { "byte " } else { "dword " });
            }
            let base = base.map(|base| I386.name(base).to_owned());
            let index = index.map(|index| format!("{}{}", I386.name(index), if is_scaled { "*4" } else { "" }));
            _ = write!(out, "[{}]", sum(base.into_iter().chain(index).collect(), displacement, labels));
        }
    }
}

/// Some terms and a number, as in `ebx+name-4`.
fn sum(mut terms: Vec<String>, Number { label, offset }: Number, labels: &mut Labels) -> String {
    if let Some(label) = label {
        let mut name = String::new();
        labels.mention(label, &mut name);
        terms.push(name);
    }
    match offset {
        _ if terms.is_empty() => offset.to_string(),
        0 => terms.join("+"),
        _ => format!("{}{offset:+}", terms.join("+")),
    }
}
