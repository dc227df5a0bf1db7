//! What every stage needs to know of the whole program, once it has been lowered to words.

use hourglass_ir::{Kinds, Op, Program, VariableId};
use hourglass_library::{Machine, Runtime};
use hourglass_passes::analysis::Analysis;
use hourglass_passes::lowering::Layout;
use hourglass_plugin::{Level, Settings};

use crate::assembly::Register;

pub const LAYOUT: Layout = Layout::BYTES_32.with_float_words(2);
const MACHINE: Machine = Machine::new(LAYOUT, include_str!("../hir/primitives.hir"))
    .walking_its_stack()
    .with_jump_tables()
    .with_bits()
    .with_tail_calls()
    .with_floats(include_str!("../hir/floats.hir"));

hourglass_library::symbols! {
    /// What the back end's own instructions refer to.
    pub struct Library {
        functions: [report_failure, refill],
        globals: [heap_next, heap_free, stack_top, stack_resumes_at],
    }
}

pub struct Context<'c, 'a> {
    pub program: &'c Program<'a>,
    pub runtime: Runtime<'c, 'a>,
    pub library: Library,
    pub analysis: Analysis<'c, 'a>,
    pub optimise: bool,
    /// Whether it makes a vector whose length is not a constant.
    pub has_any_size: bool,
}

impl<'c, 'a> Context<'c, 'a> {
    pub fn new(program: &'c Program<'a>, settings: &Settings) -> Self {
        let mut has_any_size = false;
        for (_, body) in program.bodies().filter(|(_, body)| body.kinds.meets(Kinds::ELEMENTS)) {
            body.walk(|node| has_any_size |= node.op == Op::NewVector && node.operands[0].constant().is_none());
        }
        let runtime = Runtime::lower_to_words(program, MACHINE, settings, |_| {});
        let library = Library::resolve(&runtime);
        Context {
            program,
            runtime,
            library,
            analysis: Analysis::new(program),
            optimise: settings.level > Level::O0,
            has_any_size,
        }
    }

    /// The register that a global lives in, if it is one of the allocator's two.
    pub fn register_of(&self, global: VariableId) -> Option<Register> {
        let position = [self.library.heap_next, self.library.heap_free].iter().position(|&known| known == global)?;
        Some(Register::HEAP[position])
    }

    /// Whether anything in the program allocates.
    pub fn may_collect(&self) -> bool {
        self.program.function(self.library.refill).body.is_some()
    }
}
