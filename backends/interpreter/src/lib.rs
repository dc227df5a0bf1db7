//! The interpreter: walks the tree, and so defines what a program means.
//!
//! Before the run, `resolve` copies the IR into a tree of `code` in which variables are slots and methods are table
//! entries. `machine` walks that tree, with objects in `heap`. `report` describes a failure in the source's terms.

mod code;
mod heap;
mod machine;
mod report;
mod resolve;

use hourglass_ir::view::Observer;
use hourglass_ir::{Backend, BuildError, Console, Level, Outcome, Program, Settings, Target};
use hourglass_source::Sources;

/// The `interp` target.
#[derive(Clone, Copy, Debug)]
pub struct Interpreter;

impl Backend for Interpreter {
    fn target(&self) -> Target {
        let mut target = Target::new("interp", "walks the IR tree").runs();
        (target.level, target.has_registers) = (Level::O0, false);
        target
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let resolved = resolve::program(&program, settings.check_claims);
        machine::run(&program, &resolved, sources, settings, console)
    }
}
