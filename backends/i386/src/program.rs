//! A whole program's instructions and data, from which both the text and the executable are made.

use hourglass_codegen::{Linked, Lowered, Routine, Symbol, Value, limit_steps};
use hourglass_ir::Program;
use hourglass_plugin::{BuildError, Settings};
use hourglass_source::Sources;

use crate::assembly::Mnemonic::{Call, Jmp, Mov};
use crate::assembly::{Asm, Operand};
use crate::registers::{EAX, ESP, I386};

// The stack and the heap may each take what the limit on memory allows, within these.
const PAGE: u64 = 4096;
const LARGEST_STACK: u64 = 512 << 20;
const LARGEST_HEAP: u64 = 1 << 30;

hourglass_library::symbols! {
    struct Linux { functions: [start, halt], globals: [] }
}

/// What a program is told as it starts.
#[derive(Clone, Copy)]
pub struct Start {
    pub is_hosted: bool,
    pub failure_status: u8,
}

pub struct Compiled<'a> {
    /// The code at `_start`, which comes first.
    pub start_up: Vec<Asm>,
    pub routines: Vec<Routine<Asm>>,
    pub linked: Linked<'a>,
}

impl<'a> Compiled<'a> {
    pub fn new(
        program: &Program<'a>,
        sources: &Sources,
        settings: &Settings,
        start: Start,
    ) -> Result<Self, BuildError> {
        let lowered =
            Lowered::new(program, &I386, settings, |runtime| limit_steps(program, runtime, settings.limits.steps));
        let linux = Linux::resolve(&lowered.runtime);
        let mut routines = Vec::new();
        let linked = lowered.compile(sources, &[linux.start, linux.halt], |routine, _| routines.push(routine))?;

        let stack = settings.limits.memory.clamp(PAGE, LARGEST_STACK).next_multiple_of(PAGE);
        let heap = settings.limits.memory.min(LARGEST_HEAP);
        let arguments = [stack as i32, heap as i32, start.is_hosted.into(), start.failure_status.into()];
        let code = |function| Value::Address(Symbol::Code(function)).into();
        let mut start_up = Vec::new();
        for (&register, argument) in I386.convention.arguments.iter().zip(arguments) {
            start_up.push(Asm::new(Mov, &[register.into(), Operand::constant(argument)]));
        }
        start_up.extend([
            Asm::new(Call, &[code(linux.start)]),
            Asm::new(Mov, &[ESP.into(), EAX.into()]),
            Asm::new(Call, &[code(program.entry())]),
            Asm::new(Mov, &[EAX.into(), Operand::constant(0)]),
            Asm::new(Jmp, &[code(linux.halt)]),
        ]);
        Ok(Compiled { start_up, routines, linked })
    }
}
