//! The assembly file: start-up code, the functions with their source lines, and the data.

mod spim;

use hourglass_codegen::{Linked, Listing, Lowered, NearData, Origin, Routine, Static, Symbol, Text, Word, heading};
use hourglass_mips_machine::DATA_BASE;
use hourglass_plugin::BuildError;
use hourglass_source::Sources;

use crate::assembly::Asm;
use crate::assembly::Mnemonic::*;
use crate::registers::{A0, GP, V0, ZERO};

const COMMENT_COLUMN: usize = 40;

/// A compiled program.
pub struct Assembly<'a> {
    pub file: Text,
    pub linked: Linked<'a>,
    /// How to run it, if `spim -file` is not enough.
    pub note: Option<String>,
}

struct Output<'o, 'a> {
    lowered: &'o Lowered<'o, 'a>,
    listing: Listing<'o, 'a>,
    needs: spim::Needs,
}

/// `has_any_size` says whether the program makes a vector whose length is not a constant. `keeps_lines` asks for the
/// source of each line.
pub fn assembly<'a>(
    lowered: &Lowered<'_, 'a>,
    sources: &Sources,
    has_any_size: bool,
    keeps_lines: bool,
) -> Result<Assembly<'a>, BuildError> {
    let listing = Listing::new(lowered.program, sources, "        # ", keeps_lines);
    let needs = spim::Needs { has_any_size, has_heap: lowered.may_collect(), ..Default::default() };
    let mut output = Output { lowered, listing, needs };
    let linked = lowered.compile(sources, &[], |routine, near| output.routine(routine, near))?;
    output.data_segment(&linked);
    output.start_up(sources, &linked);
    Ok(Assembly { note: output.needs.note(), file: output.listing.finish()?, linked })
}

impl Output<'_, '_> {
    fn routine(&mut self, routine: Routine<Asm>, near: &NearData) {
        let Lowered { program, runtime, .. } = self.lowered;
        self.needs.all_frames += routine.frame_size as u64;
        // The library's own recursions are shallow.
        if routine.makes_calls && routine.function.is_some_and(|id| id != program.entry() && !runtime.supplies(id)) {
            self.needs.largest_calling_frame = self.needs.largest_calling_frame.max(routine.frame_size as u64);
        }
        self.listing.library = routine.is_library;
        self.listing.text("");
        for (instruction, origin) in routine.code {
            self.needs.instructions += instruction.size() as u64;
            write(&mut self.listing, instruction, origin, near);
        }
    }

    fn start_up(&mut self, sources: &Sources, linked: &Linked) {
        let enough = Symbol::Local(0);
        let mut code = Vec::new();
        let syscall = |number| [Asm::LoadImmediate(V0, number), Asm::Syscall];
        // SPIM holds only 128 KiB of static data by default, so the program asks for this memory as it starts.
        if linked.far_globals_size > 0 {
            code.push(Asm::LoadImmediate(A0, 0));
            code.extend(syscall(9));
            code.push(Asm::LoadAddress(A0, Symbol::FarGlobals, linked.far_globals_size));
            code.push(Asm::Three(Subu, A0, A0, V0));
            code.push(Asm::Branch(Blez, A0, ZERO, enough));
            code.extend(syscall(9));
            code.push(Asm::Label(enough));
        }
        code.push(Asm::Jump(Jal, Symbol::Code(self.lowered.program.entry())));
        code.extend(syscall(10));
        self.needs.instructions += code.iter().map(|instruction| instruction.size() as u64).sum::<u64>();

        self.listing.library = false;
        self.listing.at_the_top(|listing| {
            listing.text(&format!("# {}", heading(sources)));
            for line in ["        .text", "        .globl  main", "main:"] {
                listing.text(line);
            }
            if linked.far_globals_size > 0 {
                listing.text("        # Extend the data segment to hold the far globals.");
            }
            for instruction in code {
                write(listing, instruction, Origin::default(), &linked.near);
            }
        });
    }

    fn data_segment(&mut self, linked: &Linked) {
        self.listing.library = true;
        self.listing.text("");
        self.listing.text(&format!("        .data   {DATA_BASE:#x}"));
        for content in &linked.data {
            write_data(&mut self.listing, content);
        }
        if linked.far_globals_size > 0 {
            self.listing.label(Symbol::FarGlobals, Origin::default());
        }
        // Copying a string may read a little past its end.
        self.listing.text("        .word   0");
        self.needs.static_data = linked.data.iter().map(Static::size).sum::<u64>() + 4;
        self.needs.far_globals = linked.far_globals_size as u64;
    }
}

/// Writes an instruction. An offset from `$gp` gets a comment that says what is there.
#[inline]
fn write(listing: &mut Listing, instruction: Asm, origin: Origin, near: &NearData) {
    if let Asm::Label(label) = instruction {
        return listing.label(label, origin);
    }
    listing.line(origin, |out, labels| {
        let start = out.len();
        instruction.write(out, labels);
        if let Asm::Memory(_, _, offset, GP) | Asm::Immediate(Addiu, _, GP, offset) = instruction
            && let Some(symbol) = near.symbol_at(offset)
        {
            out.extend(std::iter::repeat_n(' ', (start + COMMENT_COLUMN).saturating_sub(out.len())));
            out.push_str(" # ");
            labels.mention(symbol, out);
        }
    });
}

fn write_data(listing: &mut Listing, content: &Static) {
    let is_frame_table = content.label == Symbol::FrameTable;
    if is_frame_table {
        listing.text("        # For each call that may collect: where it returns to, its caller's frame size, and the references there.");
    }
    listing.label(content.label, Origin::default());
    if content.zeros > 0 {
        listing.text(&format!("        .space  {}", content.zeros));
    }
    // Commas mean nothing to the assembler, so after a label a negative number would be read as its offset.
    let runs = content.words.chunk_by(|_, next| !matches!(next, Word::Number(..0)));
    for line in runs.flat_map(|run| run.chunks(if is_frame_table { 3 } else { 6 })) {
        listing.words("        .word   ", line);
    }
    listing.bytes(content.bytes, "        .ascii  ", "        .byte   ");
    if !content.bytes.len().is_multiple_of(4) {
        listing.text("        .align  2");
    }
}
