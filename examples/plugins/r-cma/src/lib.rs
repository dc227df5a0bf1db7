//! The Register C-Machine of the slides on code synthesis, which has as many registers as a program wants.
//!
//! `instruction` is its language, `translate` has the schemes that lead there from the IR, and `machine` runs the result.

mod executable;
mod instruction;
mod machine;
mod translate;

use hourglass::host::{Console, Observer, Outcome};
use hourglass::ir::Program;
use hourglass::library::{Machine, Runtime};
use hourglass::passes::lowering::Layout;
use hourglass::plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass::source::Sources;

use crate::executable::Executable;

/// Memory is addressed by cells, and each holds any integer.
const LAYOUT: Layout = Layout::new(1, 1, 1);
const MACHINE: Machine = Machine::new(LAYOUT, include_str!("primitives.hir")).with_jump_tables();

/// The `r-cma` target.
pub struct RCma;

fn compile(program: &Program, settings: &Settings) -> Result<Executable, BuildError> {
    Runtime::lower_to_words(program, MACHINE, settings, |_| {});
    Executable::new(program)
}

impl Backend for RCma {
    fn target(&self) -> Target {
        Target::new("r-cma", "the Register C-Machine").builds("rcma").runs()
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let listing = compile(&program, settings)?.listing(sources);
        let mut artefact = Artefact::new(listing.iter().flat_map(|line| [&line.text, "\n"]).collect::<String>());
        artefact.listing = listing;
        Ok(artefact)
    }

    fn run(
        &self,
        program: Program,
        _: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        machine::run(&compile(&program, settings)?, settings.limits, console)
    }
}
