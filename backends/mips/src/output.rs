//! The assembly file: start-up code, the functions with their source lines, the ways out to the library, and the data.

mod directives;
mod writer;

use hourglass_ir::{BuildError, DataId, FunctionId, Line, TextId, failure};
use hourglass_library::{COUNTERS, Statics};
use hourglass_mips_machine::GLOBAL_POINTER;
use hourglass_source::{Diagnostic, Sources, Span, printable, short_message};
use rustc_hash::FxHashMap;

use self::writer::Writer;
pub use self::writer::label;
use crate::Context;
use crate::assembly::Mnemonic::*;
use crate::assembly::{ARGUMENTS, Asm, Register};
use crate::data::{Global, Symbol};
use crate::routine::{LARGEST, Message, Routine};

/// The register for `report_failure`'s `detail`. Its parameters are the line, the column, the file, the message, that,
/// and the exit status.
pub const DETAIL: Register = ARGUMENTS[4];

// What stock SPIM holds. Its own start-up code takes a few of the instructions.
const SPIM_INSTRUCTIONS: usize = 16_384 - 16;
const SPIM_STATIC_DATA: i32 = 128 << 10;
const SPIM_DATA: i32 = 1 << 20;
const SPIM_STACK: i32 = 256 << 10;

/// A compiled program.
pub struct Assembly {
    pub text: String,
    /// For each line, its source and whether it is the library's.
    pub lines: Vec<(Span, bool)>,
    pub notes: Vec<String>,
    /// Each place where the program can fail, with its message.
    pub failures: Vec<(Span, TextId)>,
    /// Where each of the library's counters is: a register, or an address.
    pub counters: Vec<(&'static str, Result<Register, u32>)>,
}

impl Assembly {
    pub fn listing(&self) -> Vec<Line> {
        self.text.lines().zip(&self.lines).map(|(text, &(span, library))| Line::new(text, span, library)).collect()
    }
}

pub struct Output<'o, 'a> {
    context: &'o Context<'o, 'a>,
    sources: &'o Sources,
    writer: Writer<'o, 'a>,

    statics: Statics,
    /// The data made here, after the rest was laid out.
    late_data: Vec<DataId>,
    frame_table: Vec<(Symbol, i32, DataId)>,

    failures: Vec<(Span, TextId)>,
    cold_functions: Vec<FunctionId>,
    largest_frame: i32,
}

impl<'o, 'a> Output<'o, 'a> {
    pub fn new(context: &'o Context<'o, 'a>, sources: &'o Sources) -> Self {
        let (statics, late_data, frame_table, failures, cold_functions) = Default::default();
        let writer = Writer::new(context, sources);
        let mut output = Output {
            context,
            sources,
            writer,
            statics,
            late_data,
            frame_table,
            failures,
            cold_functions,
            largest_frame: 0,
        };
        output.start();
        output
    }

    fn start(&mut self) {
        let names: Vec<_> = self.sources.files().iter().map(|file| file.name().escape_default().to_string()).collect();
        for line in [
            &format!("# Compiled by Hourglass from {}", names.join(", ")),
            "        .text",
            "        .globl  main",
            "main:",
        ] {
            self.writer.text(line);
        }
        let (argument, enough) = (ARGUMENTS[0], Symbol::Local(0));
        let mut code = Vec::new();
        if self.context.data.large_size > 0 {
            self.writer.text("        # Extend the data segment to hold the large globals.");
            code.extend([Asm::LoadImmediate(argument, 0), Asm::LoadImmediate(Register::V0, 9), Asm::Syscall]);
            code.extend([
                Asm::LoadAddress(argument, Symbol::Large(0), self.context.data.large_size),
                Asm::Three(Subu, argument, argument, Register::V0),
            ]);
            code.extend([
                Asm::Branch(Blez, argument, Register::ZERO, enough),
                Asm::LoadImmediate(Register::V0, 9),
                Asm::Syscall,
                Asm::Label(enough),
            ]);
        }
        code.extend([
            Asm::Jump(Jal, Symbol::Code(self.context.program.entry())),
            Asm::LoadImmediate(Register::V0, 10),
            Asm::Syscall,
        ]);
        code.into_iter().for_each(|instruction| self.writer.instruction(instruction, Span::NONE));
    }

    pub fn routines(&mut self, routines: Vec<Routine>) -> Result<(), BuildError> {
        routines.into_iter().try_for_each(|routine| self.routine(routine))
    }

    fn routine(&mut self, Routine { id, frame_size, emitted }: Routine) -> Result<(), BuildError> {
        let (program, source) = (self.context.program, self.context.program.function(id));
        if frame_size >= LARGEST {
            return Err(BuildError::does_not_fit(
                &format!("the variables of `{}` take more than {} MiB", source.name, LARGEST >> 20),
                source.span,
            ));
        }
        self.largest_frame = self.largest_frame.max(frame_size);
        self.failures.extend(emitted.failures.iter().map(|site| (site.span, site.failure.message)));
        self.writer.library = source.span.is_none() && id != program.entry();
        self.writer.text("");
        emitted.code.into_iter().for_each(|(instruction, span)| self.writer.instruction(instruction, span));
        for safepoint in emitted.safepoints {
            let map = self.statics.map(program, safepoint.references);
            self.late_data.push(map);
            self.frame_table.push((safepoint.resumes_at, safepoint.frame_size, map));
        }
        self.cold_functions.extend(emitted.cold_calls);
        Ok(())
    }

    fn string(&mut self, text: &str) -> Symbol {
        self.late_data.push(self.statics.string(self.context.program, self.context.program.add_text(text)));
        Symbol::Data(self.late_data[self.late_data.len() - 1])
    }

    /// The code between the program and the library: each message's, and each cold function's.
    fn ways_out(&mut self, messages: FxHashMap<Message, u32>) {
        let (Context { program, runtime, data, .. }, mut code) = (self.context, Vec::new());
        let mut messages: Vec<_> = messages.into_iter().collect();
        messages.sort_unstable_by_key(|&(_, number)| number);
        for (Message { failure, file, has_detail }, number) in messages {
            let (error_code, status) =
                if failure.is_exhaustion { (failure::EXHAUSTED, 4) } else { (failure::FAILED, 3) };
            let file = self.string(&printable(file.map_or("", |file| self.sources.files()[file].name())));
            let text = self.string(&short_message(
                &Diagnostic::error(error_code, program.message(failure.message), Span::NONE),
                self.sources,
            ));
            code.extend([
                Asm::Label(Symbol::Message(number)),
                Asm::LoadAddress(ARGUMENTS[2], file, 0),
                Asm::LoadAddress(ARGUMENTS[3], text, 0),
            ]);
            code.extend((!has_detail).then_some(Asm::LoadImmediate(DETAIL, 0)));
            code.extend([
                Asm::LoadImmediate(ARGUMENTS[5], status),
                Asm::Jump(J, Symbol::Code(runtime.function("report_failure"))),
            ]);
        }
        self.cold_functions.sort_unstable();
        self.cold_functions.dedup();
        for &function in &self.cold_functions {
            code.push(Asm::Label(Symbol::ColdEntry(function)));
            for (register, global) in [(Register::SP, "stack_top"), (Register::RA, "stack_resumes_at")] {
                let offset = data
                    .global_pointer_offset(Symbol::Global(runtime.global(global)))
                    .expect("words are the first globals");
                code.push(Asm::Memory(Sw, register, offset, Register::GP));
            }
            code.push(Asm::Jump(J, Symbol::Code(function)));
        }
        self.writer.library = true;
        self.writer.text("");
        code.into_iter().for_each(|instruction| self.writer.instruction(instruction, Span::NONE));
    }

    pub fn finish(mut self, messages: FxHashMap<Message, u32>) -> Result<Assembly, BuildError> {
        self.ways_out(messages);
        let Context { runtime, data, .. } = self.context;
        self.late_data.sort_unstable();
        self.late_data.dedup();
        let static_size = directives::data_segment(&mut self.writer, self.context, &self.late_data, &self.frame_table);
        if static_size.saturating_add(data.large_size) >= LARGEST {
            return Err(BuildError::does_not_fit(
                &format!("its globals and constants take more than {} MiB", LARGEST >> 20),
                Span::NONE,
            ));
        }
        let needs = [
            (self.writer.instructions > SPIM_INSTRUCTIONS, "-stext", 4 * self.writer.instructions as i32),
            (static_size > SPIM_STATIC_DATA, "-sdata", static_size),
            (static_size + data.large_size > SPIM_DATA, "-ldata", static_size + data.large_size + SPIM_DATA),
            (self.largest_frame > SPIM_STACK / 2, "-lstack", self.largest_frame.saturating_mul(2)),
        ];
        let flags: String = needs
            .iter()
            .filter(|need| need.0)
            .map(|(_, flag, bytes)| format!("{flag} {} ", (*bytes as u32 + 4096).next_multiple_of(1 << 16)))
            .collect();
        let notes = (!flags.is_empty())
            .then(|| format!("this program is larger than SPIM holds by default; run it with `spim {flags}-file …`"));
        let counter = |name| match data.global(runtime.global(name))? {
            Global::Register(register) => Some((name, Ok(register))),
            Global::Memory(symbol) => {
                Some((name, Err((GLOBAL_POINTER as i32 + data.global_pointer_offset(symbol)?) as u32)))
            }
        };
        let failures = self.failures;
        let (text, lines) = self.writer.finish();
        Ok(Assembly {
            text,
            lines,
            notes: notes.into_iter().collect(),
            failures,
            counters: COUNTERS.into_iter().filter_map(counter).collect(),
        })
    }
}
