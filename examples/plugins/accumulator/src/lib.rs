//! The code generator of Stanford's CS 143 notes: MIPS as a stack machine with an accumulator.
//!
//! The code for an expression leaves its value in `$a0`, and the stack as it found it. `cgen` has a template for each
//! operation, `frame` lays out the activation record, and `file` writes what goes around the functions.

mod cgen;
mod file;
mod frame;

use hourglass::host::{Console, Ending, Observer, Outcome, Resource};
use hourglass::ir::{Program, failure};
use hourglass::library::{Machine, Runtime};
use hourglass::mips_machine::{assemble, execute};
use hourglass::passes::lowering::Layout;
use hourglass::plugin::{Artefact, Backend, BuildError, Level, Settings, Target};
use hourglass::source::{Sources, Span};

use crate::file::Assembly;

const MACHINE: Machine = Machine::new(Layout::BYTES_32, include_str!("primitives.hir")).with_bits();

/// The `accumulator` target.
pub struct Accumulator;

fn compile(program: &Program, sources: &Sources, settings: &Settings) -> Result<Assembly, BuildError> {
    Runtime::lower_to_words(program, MACHINE, settings, |_| {});
    file::assembly(program, sources, settings.level > Level::O0)
}

impl Backend for Accumulator {
    fn target(&self) -> Target {
        let mut target = Target::new("accumulator", "MIPS as a stack machine").builds("s").runs();
        target.has_registers = false;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let file = compile(&program, sources, settings)?.file;
        let mut artefact = Artefact::new(file.text.clone());
        artefact.listing = file.listing();
        Ok(artefact)
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let Assembly { file, failures } = compile(&program, sources, settings)?;
        let mut text = Sources::default();
        text.add_generated("assembly", file.text)
            .map_err(|_| BuildError::does_not_fit("it is too long", Span::NONE))?;
        let image =
            assemble(text.files()).map_err(|faults| BuildError::internal(&faults.shown()[0].message, Span::NONE))?;

        let mut errors = Vec::new();
        let mut outcome = execute(&image, &text, settings.limits, console, &mut errors, None).outcome;
        let message = String::from_utf8_lossy(&errors);
        match &mut outcome.ending {
            // The program reports its own failures, so one that the machine finds is our fault.
            Ending::Failed(fault) => return Err(BuildError::internal(&fault.message, Span::NONE)),
            Ending::Exhausted(diagnostic) => diagnostic.span = Span::NONE,
            // Without a message, the status is the program's own.
            _ if message.is_empty() => {}
            Ending::Exited(4) => outcome.ending = Resource::Memory.exhausted(Span::NONE),
            _ => outcome.ending = Ending::Failed(failure::recognise(&message, &program, sources, &failures)),
        }
        Ok(outcome)
    }
}
