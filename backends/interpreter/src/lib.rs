//! The interpreter: walks the tree, as fast as that can be done. `eval` is the plain version.
//!
//! Before the run, `resolve` turns variables into slots and methods into table entries, and each node into the closure
//! that `meanings` has for it. The closures act on a `machine`, with objects in its `heap`.
//! `report` describes a failure in the source's terms, and `debugger` does that for every phrase of a run.

mod debugger;
mod heap;
mod machine;
mod meanings;
mod memory;
mod native_stack;
mod report;
mod resolve;
mod run;

use hourglass_host::{Console, Observer, Outcome};
use hourglass_ir::Program;
use hourglass_plugin::{Backend, BuildError, Level, Settings, Target};
use hourglass_source::Sources;

/// The `interp` target.
#[derive(Clone, Copy, Debug)]
pub struct Interpreter;

impl Backend for Interpreter {
    fn target(&self) -> Target {
        let mut target = Target::new("interp", "walks the IR tree").runs();
        target.level = Level::O0;
        target.has_registers = false;
        target.follows_phrases = true;
        target
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        hourglass_passes::lowering::convert_function_values(&program);
        run::run(&program, sources, settings, console, observer.filter(|_| settings.shows_values))
    }
}
