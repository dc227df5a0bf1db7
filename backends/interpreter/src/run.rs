//! Runs a program from its entry, and says how it went.

use hourglass_host::{Console, Ending, Observer, Outcome, Resource};
use hourglass_ir::{Program, text};
use hourglass_plugin::{BuildError, Level, Settings};
use hourglass_source::Sources;

use crate::machine::{Cause, Machine, Unwind, native_address};
use crate::watch::Watcher;
use crate::{report, resolve};

/// The native stack that the walk runs on. Only what is used takes memory.
const NATIVE_STACK: usize = 1 << 30;
/// What must be left of it at a call, and at every so many levels of a deep tree.
const MARGIN: usize = 1 << 20;

pub fn run(
    program: &Program,
    sources: &Sources,
    settings: &Settings,
    console: &mut Console,
    observer: Option<Observer>,
) -> Result<Outcome, BuildError> {
    let (loaded, homes) = resolve::program(program, settings.check_claims, observer.is_some().then_some(sources));
    let entry = loaded.routines[program.entry()];
    let body = program.function(program.entry()).body.expect("the entry has a body");
    let mut machine = Machine::new(program, loaded, settings, console);
    machine.watcher = observer.map(|observe| Box::new(Watcher::new(program, sources, &homes, observe)));
    let result = stacker::grow(NATIVE_STACK, || {
        machine.native_limit = native_address() - (NATIVE_STACK - MARGIN);
        machine.extend(entry.frame_size, body).map_err(|_| machine.exhaust(Resource::Memory, body))?;
        machine.evaluate(&entry.body)
    });
    if let Some(node) = machine.false_claim.filter(|_| settings.check_claims) {
        let fault = format!("this `!` is false: {}", text::print_node(program, node).trim_end());
        return Err(BuildError::internal(&fault, node.span));
    }
    machine.record(program.entry(), 0, body);
    let mut ending = match (result, std::mem::replace(&mut machine.cause, Cause::End(Ending::Finished))) {
        (Err(Unwind), Cause::End(ending)) => ending,
        _ => Ending::Finished,
    };
    if let (Ending::Failed(diagnostic), Level::O0) = (&mut ending, settings.level) {
        diagnostic.notes = report::call_stack(&machine, &homes, sources);
    }
    let statistics = vec![
        ("steps", settings.limits.steps - machine.steps_left),
        (Outcome::ALLOCATED, machine.heap.allocated),
        (Outcome::COLLECTIONS, machine.heap.collections),
    ];
    Ok(Outcome::new(machine.console.finish(ending), statistics))
}
