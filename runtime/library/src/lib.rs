//! What compiled programs link with: the collector, strings and input, written once in IR text, and the passes that
//! turn the IR's objects and strings into calls of it.
//!
//! A back end describes its [`Machine`], links, lowers, and compiles whatever the program then reaches.
//! `docs/runtime.md` lists the functions that a machine supplies.

mod bits;
mod classes;
mod empty_strings;
mod floats;
mod heap_places;
mod inspector;
mod modules;
mod objects;
mod references;
mod shadow_stack;
mod statics;
mod symbols;

use std::ops::Range;

use hourglass_ir::text::Reader;
use hourglass_ir::{Id, Privilege, Program};
use hourglass_passes::lowering::{
    Layout, convert_closures, convert_function_values, flatten, lower_checked_arithmetic, lower_switches,
    lower_tail_calls,
};
use hourglass_passes::{check_after, remove_unreachable, tidy_lowered};
use hourglass_plugin::Settings;

pub use floats::FLOAT_PRIMITIVES;
#[doc(hidden)]
pub use hourglass_ir::{FunctionId, VariableId};
pub use inspector::{Inspector, Whereabouts};
use modules::Modules;
pub use references::References;
pub use shadow_stack::MovedRoot;
pub use statics::{Statics, used_data_and_globals};

/// What the library needs to know of a machine.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Machine {
    /// How values lie in memory.
    pub layout: Layout,
    /// IR text that defines the machine's primitives.
    pub primitives: &'static str,
    /// Whether the back end itself compiles `write` of bytes and `int16`s, and every `read` but `read_line`.
    pub has_console: bool,
    /// Whether the primitives define `visit_stack`. If not, references are kept on a shadow stack.
    pub walks_stack: bool,
    /// Whether the library's own `visit_stack` does that, from the back end's table of stack maps.
    pub has_frame_table: bool,
    /// Whether a call pushes its return address, rather than leaving it in a register.
    pub calls_push: bool,
    /// Whether the back end compiles a `switch` that [`lower_switches`] leaves as a table.
    pub has_jump_tables: bool,
    /// If the back end compiles the floating-point primitives, IR text that defines `unpack_float` and `pack_float`.
    pub floats: Option<&'static str>,
    /// Whether the back end compiles the operations on bits.
    pub has_bits: bool,
    /// If it does not, IR text that defines a faster `bit_and` than the library's.
    pub bit_and: Option<&'static str>,
    /// Whether the back end compiles tail calls. If not, [`Runtime::lower_to_words`] gives them a trampoline.
    pub has_tail_calls: bool,
}

impl Machine {
    /// A machine that does only what it must, and leaves the rest to the library.
    pub const fn new(layout: Layout, primitives: &'static str) -> Self {
        Machine {
            layout,
            primitives,
            has_console: false,
            walks_stack: false,
            has_frame_table: false,
            calls_push: false,
            has_jump_tables: false,
            floats: None,
            has_bits: false,
            bit_and: None,
            has_tail_calls: false,
        }
    }

    /// The same, with its own console operations.
    pub const fn with_console(self) -> Self {
        Machine { has_console: true, ..self }
    }

    /// The same, finding the references on its own stack.
    pub const fn walking_its_stack(self) -> Self {
        Machine { walks_stack: true, ..self }
    }

    /// The same, with the table of stack maps that `frame_table.hir` describes.
    pub const fn with_frame_table(self, calls_push: bool) -> Self {
        Machine { walks_stack: true, has_frame_table: true, calls_push, ..self }
    }

    /// The same, with jump tables.
    pub const fn with_jump_tables(self) -> Self {
        Machine { has_jump_tables: true, ..self }
    }

    /// The same, with floating point of its own. Its layout must say how large a `float64` is.
    pub const fn with_floats(self, conversions: &'static str) -> Self {
        Machine { floats: Some(conversions), ..self }
    }

    /// The same, with operations on bits of its own.
    pub const fn with_bits(self) -> Self {
        Machine { has_bits: true, ..self }
    }

    /// The same, making tail calls itself.
    pub const fn with_tail_calls(self) -> Self {
        Machine { has_tail_calls: true, ..self }
    }

    /// The same, with its own version of the function on which the library builds its operations on bits.
    pub const fn with_bit_and(self, text: &'static str) -> Self {
        Machine { bit_and: Some(text), ..self }
    }
}

/// The library, linked into a program.
pub struct Runtime<'p, 'a> {
    program: &'p Program<'a>,
    machine: Machine,
    modules: Modules,
    names: Reader<'p, 'a>,
    variables: Range<VariableId>,
    /// How many functions the program had of its own.
    own_functions: usize,
}

impl<'p, 'a> Runtime<'p, 'a> {
    /// Adds the library and the machine's primitives to a program.
    ///
    /// # Panics
    /// If the primitives are not valid IR text, or leave out a function that the library calls.
    pub fn link(program: &'p Program<'a>, machine: Machine, settings: &Settings) -> Self {
        let modules = Modules::needed_by(program, machine);
        let first_variable = program.next_variable();
        let own_functions = program.functions().count();
        let names = modules
            .read(program, machine, settings)
            .unwrap_or_else(|fault| panic!("the runtime library does not link: {fault}"));
        Runtime { program, machine, modules, names, variables: first_variable..program.next_variable(), own_functions }
    }

    /// A function of the library or the primitives. [`symbols!`] resolves a back end's names all at once.
    ///
    /// # Panics
    /// If there is none of that name.
    pub fn function(&self, name: &str) -> FunctionId {
        self.names.function(name).unwrap_or_else(|| panic!("the runtime library has no function `{name}`"))
    }

    /// A global of the library or the primitives.
    ///
    /// # Panics
    /// If there is none of that name.
    pub fn global(&self, name: &str) -> VariableId {
        self.names.global(name).unwrap_or_else(|| panic!("the runtime library has no global `{name}`"))
    }

    /// Whether a global is the library's or the primitives', and not the program's.
    pub fn owns(&self, global: VariableId) -> bool {
        self.variables.contains(&global)
    }

    /// Whether a function is the library's or the primitives', and not the program's.
    pub fn supplies(&self, function: FunctionId) -> bool {
        function.index() >= self.own_functions
    }

    /// Each of [`COUNTERS`], with its global.
    pub fn counters(&self) -> [(&'static str, VariableId); 4] {
        COUNTERS.map(|name| (name, self.global(name)))
    }

    /// Whether the library finds the ends of lines for itself, on a machine that has a console. Its `next_byte` must then
    /// give each byte as it is in the file.
    pub fn needs_exact_input(&self) -> bool {
        self.modules.fine_input
    }

    /// Lowers objects, vectors, strings, floats, bits, checks for overflow, switches and the console to raw memory, tests and calls.
    pub fn lower_objects(&self) {
        lower_switches(self.program, self.machine.has_jump_tables);
        lower_checked_arithmetic(self.program);
        if self.modules.vectors {
            heap_places::settle(self.program);
        }
        if self.modules.bits {
            bits::lower(self);
        }
        floats::lower_operations(self);
        objects::lower(self);
        floats::lower_constants(self);
        check_after("lowering objects", self.program, Privilege::Raw);
    }

    /// Moves each reference that a collection could move to where the collector finds it. Nothing may be inlined afterwards.
    pub fn keep_references_on_shadow_stack(&self) {
        self.move_roots();
    }

    /// The same, saying where each variable has gone.
    pub fn move_roots(&self) -> Vec<MovedRoot> {
        let moved = shadow_stack::lower(self);
        check_after("making the shadow stack", self.program, Privilege::Raw);
        moved
    }

    /// Every lowering, for a machine with 32-bit words. What is left is functions of words that use `memory`, calls,
    /// arithmetic and control flow, and `require`. `prepare` runs once the library is there, and before what is unused is dropped.
    pub fn lower_to_words(
        program: &'p Program<'a>,
        machine: Machine,
        settings: &Settings,
        prepare: impl FnOnce(&Self),
    ) -> Self {
        convert_function_values(program);
        remove_unreachable(program);
        convert_closures(program);
        let runtime = Runtime::link(program, machine, settings);
        runtime.lower_objects();
        prepare(&runtime);

        flatten(program, machine.layout);
        tidy_lowered(program, settings.level);
        if !machine.has_tail_calls {
            lower_tail_calls(program);
            check_after("making a trampoline", program, Privilege::Raw);
        }
        if !machine.walks_stack {
            runtime.keep_references_on_shadow_stack();
        }
        runtime
    }
}

/// The figures for `--stats`, from the values that the library's globals have at the end of a run.
pub fn heap_statistics(bytes_per_address: u64, global: impl Fn(&str) -> i64) -> [(&'static str, u64); 2] {
    let allocated = (global("allocated") + global("heap_next") - global("survivors_end")) as u32;
    [
        (hourglass_host::Outcome::ALLOCATED, u64::from(allocated) * bytes_per_address),
        (hourglass_host::Outcome::COLLECTIONS, global("collections") as u64),
    ]
}

/// The globals that [`heap_statistics`] asks for.
pub const COUNTERS: [&str; 4] = ["allocated", "heap_next", "survivors_end", "collections"];
