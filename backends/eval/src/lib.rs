//! The definition of the IR: what each operation means, in one `match`.
//!
//! It is written to be read, and is slow. It uses no pass and no lowering, and makes every check whatever the IR claims.
//! So it shares no logic with the other targets, and the trials compare them all with it.
//!
//! As in a textbook's semantics, an *environment* says which location each variable is, and the `store` what `value` each
//! location holds. `evaluate` has the rules, and `operations` those that take values and give one.

mod evaluate;
mod operations;
mod store;
mod value;

use hourglass_host::{Console, Observer, Outcome};
use hourglass_ir::Program;
use hourglass_plugin::{Backend, BuildError, Level, Settings, Target};
use hourglass_source::Sources;

/// The `eval` target.
#[derive(Clone, Copy, Debug)]
pub struct Eval;

impl Backend for Eval {
    fn target(&self) -> Target {
        let mut target = Target::new("eval", "the IR's definition, plain and slow").runs();
        target.level = Level::O0;
        target.has_registers = false;
        target.is_optional = true;
        target
    }

    fn run(
        &self,
        program: Program,
        _: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        Ok(evaluate::run(&program, settings.limits, console))
    }
}
