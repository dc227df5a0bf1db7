//! The MIPS back end. `hourglass-codegen` does all that is the same for every register machine, which leaves:
//!
//! - `registers`, the table that describes this one;
//! - `select`, which chooses its instructions, and `assembly`, which spells them;
//! - `output`, which writes the file, and `run`, which gives that to the built-in machine.

mod assembly;
mod output;
mod registers;
mod run;
mod select;

use hourglass_codegen::Lowered;
use hourglass_host::{Console, Observer, Outcome};
use hourglass_ir::{Kinds, Op, Program};
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass_source::Sources;

/// The `mips` target.
#[derive(Clone, Copy, Debug)]
pub struct Mips;

fn lower<'p, 'a>(program: &'p Program<'a>, settings: &Settings) -> Lowered<'p, 'a> {
    Lowered::new(program, &registers::MIPS, settings, |_| {})
}

/// Whether a program makes a vector whose length is not a constant.
fn has_any_size(program: &Program) -> bool {
    let mut found = false;
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::ELEMENTS, |node| {
            found |= node.op == Op::NewVector && node.operands[0].constant().is_none()
        });
    }
    found
}

impl Backend for Mips {
    fn target(&self) -> Target {
        let mut target = Target::new("mips", "MIPS32 assembly for SPIM").builds("s").runs();
        target.traces = true;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let has_any_size = has_any_size(&program);
        let assembly = output::assembly(&lower(&program, settings), sources, has_any_size, settings.keep_listing)?;
        let listing = assembly.file.listing();
        let mut artefact = Artefact::new(assembly.file.text);
        artefact.listing = listing;
        artefact.notes.extend(assembly.note);
        Ok(artefact)
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let lowered = lower(&program, settings);
        run::run(&lowered, &output::assembly(&lowered, sources, false, true)?, sources, settings, console, observer)
    }

    fn flow_graphs(&self, program: Program, settings: &Settings) -> Option<Vec<FlowGraph>> {
        Some(lower(&program, settings).flow_graphs())
    }
}
