//! The MIPS back end. Each function goes down one road at every level of optimisation:
//!
//! 1. `select` flattens the tree into three-address code (`tac`).
//! 2. `allocate` gives each temporary a register or a slot.
//! 3. `frame` and `emit` choose the instructions (`assembly`), and `peephole` tidies them. `routine` joins these steps.
//! 4. `output` writes the file.
//!
//! `link` says which functions and data that file is to have.

mod allocate;
mod assembly;
mod background;
mod context;
mod emit;
mod frame;
mod graphs;
mod link;
mod output;
mod peephole;
mod routine;
mod run;
mod select;
mod symbol;
mod tac;
mod variables;

use hourglass_host::{Console, Observer, Outcome};
use hourglass_ir::Program;
use hourglass_library::Inspector;
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass_source::Sources;

use crate::context::Context;
use crate::link::Linker;
use crate::output::{Assembly, Output};
use crate::routine::Finisher;

/// The `mips` target.
#[derive(Clone, Copy, Debug)]
pub struct Mips;

/// `keeps_lines` asks for the source of each line of the assembly.
fn compile<'p, 'a>(
    program: &'p Program<'a>,
    sources: &Sources,
    settings: &Settings,
    keeps_lines: bool,
) -> Result<(Assembly, Option<Inspector<'p, 'a>>), BuildError> {
    let context = Context::new(program, settings);
    let mut output = Output::new(&context, sources, keeps_lines);
    let mut finisher = Finisher::new(sources, settings, context.may_collect());
    background::relay(
        &mut output,
        |output| output.linker.next_function().map(|id| select::function(&context, &mut output.linker, id)),
        |function| finisher.finish(function),
        |output, routine| output.routine(routine),
    )?;
    let inspector = settings
        .shows_values
        .then(|| context.runtime.inspector(sources, |global| output.whereabouts(global), |words| words[0].into()));
    Ok((output.finish(finisher.messages)?, inspector))
}

impl Backend for Mips {
    fn target(&self) -> Target {
        let mut target = Target::new("mips", "MIPS32 assembly for SPIM").builds("s").runs();
        target.traces = true;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let (assembly, _) = compile(&program, sources, settings, settings.keep_listing)?;
        let listing = if settings.keep_listing { assembly.listing() } else { Vec::new() };
        let mut artefact = Artefact::new(assembly.text);
        artefact.listing = listing;
        artefact.notes = assembly.notes;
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
        run::run(&program, compile(&program, sources, settings, true)?, sources, settings, console, observer)
    }

    fn flow_graphs(&self, program: Program, settings: &Settings) -> Option<Vec<FlowGraph>> {
        let context = Context::new(&program, settings);
        let mut linker = Linker::new(&context);
        let mut described = Vec::new();
        while let Some(id) = linker.next_function() {
            described.push(graphs::describe(&context, select::function(&context, &mut linker, id)));
        }
        Some(described)
    }
}
