//! Runs a program from its entry, and says how it went.

use hourglass_host::{Console, Ending, Observer, Outcome, Resource};
use hourglass_ir::{Program, text};
use hourglass_plugin::{BuildError, Level, Settings};
use hourglass_source::Sources;

use crate::debugger::{self, Debugger};
use crate::machine::{Cause, Machine, Unwind, Watcher};
use crate::{report, resolve};

pub fn run(
    program: &Program,
    sources: &Sources,
    settings: &Settings,
    console: &mut Console,
    observer: Option<Observer>,
) -> Result<Outcome, BuildError> {
    let points = observer.is_some().then(|| debugger::points(program, sources));
    if let Some(points) = &points {
        console.watch.settle(debugger::spans(program, points).into_iter());
    }
    let (loaded, addresses) = resolve::program(program, settings.check_claims, points.as_ref());
    let mut debugger = observer.map(|observe| Debugger::new(program, sources, &addresses, observe));
    let entry = loaded.routines[program.entry()];
    let body = program.function(program.entry()).body.expect("the entry has a body");
    let mut machine = Machine::new(program, loaded, settings, console);
    machine.watcher = debugger.as_mut().map(|debugger| debugger as &mut dyn Watcher);
    let result = match machine.extend(entry.frame_size, body) {
        Ok(()) => machine.evaluate_deeply(&entry.body, || body.span),
        Err(Unwind) => Err(machine.exhaust(Resource::Memory, body)),
    };
    if let Some(node) = machine.false_claim.filter(|_| settings.check_claims) {
        let fault = format!("this `!` is false: {}", text::print_node(program, node).trim_end());
        return Err(BuildError::internal(&fault, node.span));
    }
    machine.record(program.entry(), 0, body, false);
    let mut ending = match (result, std::mem::replace(&mut machine.cause, Cause::End(Ending::Finished))) {
        (Err(Unwind), Cause::End(ending)) => ending,
        _ => Ending::Finished,
    };
    if let (Ending::Failed(diagnostic), Level::O0) = (&mut ending, settings.level) {
        diagnostic.notes = report::call_stack(&machine, &addresses, sources);
    }
    let statistics = vec![
        ("steps", settings.limits.steps - machine.steps_left()),
        (Outcome::ALLOCATED, machine.heap.allocated),
        (Outcome::COLLECTIONS, machine.heap.collections),
    ];
    Ok(Outcome::new(machine.console.finish(ending), statistics))
}
