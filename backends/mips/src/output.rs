//! The assembly file: start-up code, the functions with their source lines, the ways out to the library, and the data.

mod directives;
mod spim;
mod writer;

use hourglass_ir::{TextId, VariableId, failure};
use hourglass_library::{Statics, Whereabouts};
use hourglass_mips_machine::GLOBAL_POINTER;
use hourglass_plugin::BuildError;
use hourglass_source::{Diagnostic, Line, Sources, Span, printable, short_message};

use self::directives::FrameEntry;
use self::writer::Writer;
use crate::assembly::Mnemonic::*;
use crate::assembly::{ARGUMENTS, Asm, Register};
use crate::context::{Context, LAYOUT};
use crate::emit::StackMap;
use crate::link::{Address, Linker};
use crate::routine::{LARGEST, Message, Routine};
use crate::symbol::Symbol;
use crate::variables::{Locations, Origin};

/// A compiled program.
pub struct Assembly {
    pub text: String,
    /// For each line, its source and whether it is the library's, if that was asked for.
    pub lines: Vec<(Origin, bool)>,
    /// The lists that the lines' origins name.
    pub locations: Vec<Locations>,
    pub notes: Vec<String>,
    /// Each place where the program can fail, with its message.
    pub failures: Vec<(Span, TextId)>,
    /// Those of the library's counters that the program has.
    pub counters: Vec<(&'static str, Counter)>,
}

/// Where one of the library's counters is.
#[derive(Clone, Copy)]
pub enum Counter {
    Register(Register),
    Memory(u32),
}

impl Assembly {
    pub fn listing(&self) -> Vec<Line> {
        self.text
            .lines()
            .zip(&self.lines)
            .map(|(text, &(origin, library))| Line::new(text, origin.span, library))
            .collect()
    }
}

pub struct Output<'o, 'a> {
    context: &'o Context<'o, 'a>,
    sources: &'o Sources,
    pub linker: Linker<'o, 'a>,
    writer: Writer<'o, 'a>,
    statics: Statics,
    stack_maps: Vec<StackMap>,
    failures: Vec<(Span, TextId)>,
    needs: spim::Needs,
    locations: Vec<Locations>,
}

impl<'o, 'a> Output<'o, 'a> {
    pub fn new(context: &'o Context<'o, 'a>, sources: &'o Sources, keeps_lines: bool) -> Self {
        Output {
            context,
            sources,
            linker: Linker::new(context),
            writer: Writer::new(context.program, sources, keeps_lines),
            statics: Statics::default(),
            stack_maps: Vec::new(),
            failures: Vec::new(),
            needs: spim::Needs::default(),
            locations: Vec::new(),
        }
    }

    fn write(&mut self, code: &[Asm]) {
        for &instruction in code {
            self.writer.instruction(instruction, Origin::default(), &self.linker);
        }
    }

    pub fn routine(&mut self, Routine { id, frame_size, makes_calls, emitted }: Routine) -> Result<(), BuildError> {
        let program = self.context.program;
        let source = self.context.program.function(id);
        if frame_size >= LARGEST {
            let sizes = format!("the variables of `{}` take more than {} MiB", source.name, LARGEST >> 20);
            return Err(BuildError::does_not_fit(&sizes, source.span));
        }
        self.needs.all_frames += frame_size as u64;
        // The library's own recursions are shallow.
        if makes_calls && id != program.entry() && !self.context.runtime.supplies(id) {
            self.needs.largest_calling_frame = self.needs.largest_calling_frame.max(frame_size as u64);
        }
        self.failures.extend(emitted.failures.iter().map(|site| (site.span, site.failure.message)));
        self.stack_maps.extend(emitted.stack_maps);
        self.writer.library = source.span.is_none() && id != program.entry();
        self.writer.text("");
        for (instruction, mut origin) in emitted.code {
            if origin.locations > 0 {
                origin.locations += self.locations.len() as u32;
            }
            self.writer.instruction(instruction, origin, &self.linker);
        }
        self.locations.extend(emitted.locations);
        Ok(())
    }

    fn string(&mut self, text: &str) -> Symbol {
        let program = self.context.program;
        let symbol = Symbol::Data(self.statics.string(program, program.add_text(text)));
        self.linker.refer_to(symbol);
        symbol
    }

    /// The code that adds a message to a failure's line and column, on the way to `report_failure`.
    fn message(&mut self, label: Symbol, Message { failure, file, has_detail }: Message) {
        let (code, status) = if failure.is_exhaustion { (failure::EXHAUSTED, 4) } else { (failure::FAILED, 3) };
        let diagnostic = Diagnostic::error(code, self.context.program.message(failure.message), Span::NONE);
        let file = self.string(&printable(file.map_or("", |file| self.sources.files()[file].name())));
        let text = self.string(&short_message(&diagnostic, self.sources));
        self.write(&[
            Asm::Label(label),
            Asm::LoadAddress(ARGUMENTS[2], file, 0),
            Asm::LoadAddress(ARGUMENTS[3], text, 0),
        ]);
        if !has_detail {
            self.write(&[Asm::LoadImmediate(Register::DETAIL, 0)]);
        }
        let report = Symbol::Code(self.context.library.report_failure);
        self.write(&[Asm::LoadImmediate(ARGUMENTS[5], status), Asm::Jump(J, report)]);
    }

    /// The code that notes where the program is, for the collector, on the way in to each cold function.
    fn cold_entries(&mut self) {
        let library = self.context.library;
        for function in self.linker.cold_functions.clone() {
            self.write(&[Asm::Label(Symbol::ColdEntry(function))]);
            for (register, global) in [(Register::SP, library.stack_top), (Register::RA, library.stack_resumes_at)] {
                let Address::Near(offset) = self.linker.global(global) else {
                    unreachable!("the linker keeps room for the library's globals")
                };
                self.write(&[Asm::Memory(Sw, register, offset, Register::GP)]);
            }
            self.write(&[Asm::Jump(J, Symbol::Code(function))]);
        }
    }

    fn frame_table(&mut self) -> Vec<FrameEntry> {
        let mut table = Vec::new();
        if self.linker.has_frame_table {
            for StackMap { resumes_at, frame_size, references } in std::mem::take(&mut self.stack_maps) {
                let references = self.statics.map_of(self.context.program, LAYOUT, &references);
                self.linker.refer_to(Symbol::Data(references));
                table.push(FrameEntry { resumes_at, frame_size, references });
            }
        }
        table
    }

    fn start_up(writer: &mut Writer, sources: &Sources, linker: &Linker) {
        let own = sources.files().iter().filter(|file| !file.is_library());
        let names: Vec<_> = own.map(|file| file.name().escape_default().to_string()).collect();
        writer.library = false;
        writer.text(&format!("# Compiled by Hourglass from {}", names.join(", ")));
        for line in ["        .text", "        .globl  main", "main:"] {
            writer.text(line);
        }
        let size = ARGUMENTS[0];
        let enough = Symbol::Local(0);
        let mut code = Vec::new();
        let syscall = |number| [Asm::LoadImmediate(Register::V0, number), Asm::Syscall];
        if linker.far_globals_size > 0 {
            writer.text("        # Extend the data segment to hold the far globals.");
            code.push(Asm::LoadImmediate(size, 0));
            code.extend(syscall(9));
            code.push(Asm::LoadAddress(size, Symbol::FarGlobals, linker.far_globals_size));
            code.push(Asm::Three(Subu, size, size, Register::V0));
            code.push(Asm::Branch(Blez, size, Register::ZERO, enough));
            code.extend(syscall(9));
            code.push(Asm::Label(enough));
        }
        code.push(Asm::Jump(Jal, Symbol::Code(writer.program.entry())));
        code.extend(syscall(10));
        for instruction in code {
            writer.instruction(instruction, Origin::default(), linker);
        }
    }

    /// Where a global is, if the code has referred to it. Those that are far from `$gp` are not shown.
    pub fn whereabouts(&self, global: VariableId) -> Option<Whereabouts> {
        match (self.context.register_of(global), self.linker.placed_global(global)) {
            (Some(register), _) => Some(Whereabouts::Register(register.name())),
            (_, Some(Address::Near(offset))) => Some(Whereabouts::Memory(GLOBAL_POINTER as i32 + offset)),
            _ => None,
        }
    }

    fn counters(&self) -> Vec<(&'static str, Counter)> {
        let mut counters = Vec::new();
        for (name, global) in self.context.runtime.counters() {
            if let Some(register) = self.context.register_of(global) {
                counters.push((name, Counter::Register(register)));
            } else if let Some(Address::Near(offset)) = self.linker.placed_global(global) {
                counters.push((name, Counter::Memory(GLOBAL_POINTER.wrapping_add_signed(offset))));
            }
        }
        counters
    }

    /// Completes the file, once every function that is referred to has been written. `messages` are in order of number.
    pub fn finish(mut self, messages: impl IntoIterator<Item = Message>) -> Result<Assembly, BuildError> {
        self.writer.library = true;
        self.writer.text("");
        for (number, message) in (0..).zip(messages) {
            self.message(Symbol::Message(number), message);
        }
        self.cold_entries();
        let frame_table = self.frame_table();
        let static_size = directives::data_segment(&mut self.writer, &self.linker, &frame_table);
        self.writer.at_the_top(|writer| Self::start_up(writer, self.sources, &self.linker));

        if static_size.saturating_add(self.linker.far_globals_size) >= LARGEST {
            let sizes = format!("its globals and constants take more than {} MiB", LARGEST >> 20);
            return Err(BuildError::does_not_fit(&sizes, Span::NONE));
        }
        if let Some(symbol) = self.writer.undefined_label() {
            let fault = format!("the MIPS code has no label `{}`", symbol.spelling(self.context.program));
            return Err(BuildError::internal(&fault, Span::NONE));
        }
        let counters = self.counters();
        let needs = spim::Needs {
            instructions: self.writer.instructions as u64,
            static_data: static_size as u64,
            far_globals: self.linker.far_globals_size as u64,
            has_any_size: self.context.has_any_size,
            has_heap: self.linker.has_frame_table,
            ..self.needs
        };
        let (text, lines) = self.writer.finish();
        Ok(Assembly {
            text,
            lines,
            locations: self.locations,
            notes: needs.note().into_iter().collect(),
            failures: self.failures,
            counters,
        })
    }
}
