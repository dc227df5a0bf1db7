//! The library's files. Some are linked only into the programs that need them, so that the others pay nothing.

use hourglass_ir::text::Reader;
use hourglass_ir::{Kinds, Program};
use hourglass_plugin::Settings;

use crate::Machine;

/// A file's name and its text.
macro_rules! module {
    ($name:literal) => {
        ($name, include_str!(concat!("../hir/", $name)))
    };
}

/// Which of the optional files a program needs.
#[derive(Clone, Copy)]
pub(crate) struct Modules {
    /// Whether the heap may hold vectors, or objects with records or arrays in them.
    pub(crate) vectors: bool,
    spelling: bool,
    pub(crate) floats: bool,
    /// Whether the program works on bits, and the machine cannot.
    pub(crate) bits: bool,
    /// Whether the program reads what a machine's own console cannot.
    pub(crate) fine_input: bool,
}

impl Modules {
    pub(crate) fn needed_by(program: &Program, machine: Machine) -> Self {
        Modules {
            vectors: program.holds(Kinds::ELEMENTS) || program.has_aggregate_fields(),
            spelling: program.holds(Kinds::STRING_ROUTINE),
            floats: program.holds(Kinds::FLOAT),
            bits: program.holds(Kinds::BITS) && !machine.has_bits,
            fine_input: program.holds(Kinds::FINE_INPUT),
        }
    }

    /// Whether all input goes through `console.hir`.
    pub(crate) fn reads(self, machine: Machine) -> bool {
        !machine.has_console || self.fine_input
    }

    /// Adds the files and the machine's primitives to a program, and gives their names.
    pub(crate) fn read<'p, 'a>(
        self,
        program: &'p Program<'a>,
        machine: Machine,
        settings: &Settings,
    ) -> Result<Reader<'p, 'a>, String> {
        let files = [
            (true, ("primitives", machine.primitives)),
            (machine.has_frame_table, module!("frame_table.hir")),
            (true, module!("heap.hir")),
            (true, module!("strings.hir")),
            (self.reads(machine), module!("console.hir")),
            (self.fine_input, module!("fine_input.hir")),
            (!machine.walks_stack, module!("shadow_stack.hir")),
            (self.vectors, module!("vectors.hir")),
            (self.spelling, module!("spelling.hir")),
            (self.floats, module!("naturals.hir")),
            (self.floats, module!("rounding.hir")),
            (self.floats, module!("decimals.hir")),
            (self.floats, machine.floats.map_or(module!("floats.hir"), |own| ("floats", own))),
            (self.bits, module!("bits.hir")),
            (self.bits, machine.bit_and.map_or(module!("bit_and.hir"), |own| ("bit_and", own))),
        ];
        let mut names = Reader::new(program);
        let word = machine.layout.word_size as i32;
        for (name, value) in [
            ("word_size", word),
            ("two_words", 2 * word),
            ("four_words", 4 * word),
            ("stress", settings.gc_stress.into()),
        ] {
            names.define_constant(name, value);
        }
        for (name, value) in [
            ("has_vectors", self.vectors),
            ("calls_push", machine.calls_push),
            ("has_console", machine.has_console),
            ("library_reads", self.reads(machine)),
            ("has_fine_input", self.fine_input),
        ] {
            names.define_flag(name, value);
        }
        let linked: Vec<_> = files.into_iter().filter(|&(is_needed, _)| is_needed).map(|(_, file)| file).collect();
        names.read_built_in(&linked).map(|()| names)
    }
}
