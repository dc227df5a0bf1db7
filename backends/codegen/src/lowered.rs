//! What every stage needs to know of the whole program, once it has been lowered to words.

use hourglass_ir::{Program, VariableId};
use hourglass_library::{Machine, Runtime};
use hourglass_passes::analysis::Analysis;
use hourglass_passes::lowering::Layout;
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Level, Settings};

use crate::link::Linker;
use crate::{Processor, Register, graphs, select};

pub const LAYOUT: Layout = Layout::BYTES_32.with_float_words(2);

hourglass_library::symbols! {
    /// What the generated instructions refer to by themselves.
    pub struct Library {
        functions: [report_failure, refill],
        globals: [heap_next, heap_free, stack_top, stack_resumes_at],
    }
}

/// A program that has been linked with the runtime library and lowered to words, for a processor.
pub struct Lowered<'p, 'a> {
    /// The program.
    pub program: &'p Program<'a>,
    /// The library, with the processor's part of it.
    pub runtime: Runtime<'p, 'a>,
    pub(crate) processor: &'static Processor,
    pub(crate) library: Library,
    pub(crate) analysis: Analysis<'p, 'a>,
    pub(crate) optimise: bool,
    pub(crate) shows_values: bool,
}

impl<'p, 'a> Lowered<'p, 'a> {
    /// Lowers a program. `prepare` may rewrite it once the library is there.
    pub fn new(
        program: &'p Program<'a>,
        processor: &'static Processor,
        settings: &Settings,
        prepare: impl FnOnce(&Runtime<'p, 'a>),
    ) -> Self {
        let machine = Machine::new(LAYOUT, processor.runtime)
            .with_frame_table(processor.convention.link.is_none())
            .with_jump_tables()
            .with_bits()
            .with_tail_calls()
            .with_floats(include_str!("../hir/floats.hir"));
        let runtime = Runtime::lower_to_words(program, machine, settings, prepare);
        Lowered {
            program,
            processor,
            library: Library::resolve(&runtime),
            runtime,
            analysis: Analysis::new(program),
            optimise: settings.level > Level::O0,
            shows_values: settings.shows_values,
        }
    }

    /// Each function's three-address code and its registers, for `show cfg` and the page.
    pub fn flow_graphs(&self) -> Vec<FlowGraph> {
        let mut linker = Linker::new(self);
        let mut described = Vec::new();
        while let Some(id) = linker.next_function() {
            described.push(graphs::describe(self, select::function(self, &mut linker, id)));
        }
        described
    }

    /// The register that a global lives in, if it is one of the allocator's two.
    pub fn register_of(&self, global: VariableId) -> Option<Register> {
        let position = [self.library.heap_next, self.library.heap_free].iter().position(|&known| known == global)?;
        Some(self.processor.heap_registers?[position])
    }

    /// Whether anything in the program allocates.
    pub fn may_collect(&self) -> bool {
        self.program.function(self.library.refill).body.is_some()
    }
}
