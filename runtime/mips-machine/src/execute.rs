//! Runs an image to its end, with or without an observer.

use std::cell::RefCell;
use std::io::Write;

use hourglass_host::{Console, Ending, Examiner, Limits, Observer, Outcome, Resource, Words};
use hourglass_source::{Sources, Span};

use crate::image::{DATA_BASE, INITIAL_BREAK};
use crate::machine::{Machine, Stop, System, Threaded};
use crate::registers::RA;
use crate::trace::Tracer;
use crate::{Host, Image};

/// A finished run. Spans in it are the assembly's.
pub struct Run<'i> {
    /// How it went.
    pub outcome: Outcome,
    machine: Machine<'i>,
}

impl Run<'_> {
    /// What a register held at the end.
    pub fn register(&self, number: u8) -> i32 {
        self.machine.registers[number]
    }

    /// What a word of memory held at the end.
    pub fn word(&mut self, address: u32) -> Option<i32> {
        self.machine.memory.at(address).map(|bytes| i32::from_le_bytes(*bytes))
    }

    /// The call that `$ra` came from.
    pub fn caller(&self) -> Option<Span> {
        let image = self.machine.image;
        image.spans.get(image.index_of(self.register(RA) as u32)?.checked_sub(1)?).copied()
    }

    /// Whether it failed on reaching a line that could not be assembled, for want of a label.
    pub fn met_undefined_label(&self) -> bool {
        matches!(self.outcome.ending, Ending::Failed(_))
            && self.machine.image.unresolved.contains_key(&self.machine.next)
    }
}

/// Runs a program that was assembled from `sources`, without access to files. `errors` is its descriptor 2.
pub fn execute<'i>(
    image: &'i Image,
    sources: &Sources,
    limits: Limits,
    console: &mut Console,
    errors: &mut dyn Write,
    observer: Option<Observer>,
) -> Run<'i> {
    let arguments = sources.files().last().map(|file| file.name().into()).into_iter().collect();
    execute_on(Host { arguments, ..Host::default() }, image, sources, limits, console, errors, observer)
}

/// As [`execute`], with what a host gives the program.
pub fn execute_on<'i>(
    host: Host,
    image: &'i Image,
    sources: &Sources,
    limits: Limits,
    console: &mut Console,
    errors: &mut dyn Write,
    observer: Option<Observer>,
) -> Run<'i> {
    let mut examiner = observer.map(|observe| |step, _: Words| observe(step));
    examine(host, image, sources, limits, console, errors, examiner.as_mut().map(|examine| examine as Examiner))
}

/// As [`execute_on`], for an observer that reads the memory.
pub fn examine<'i>(
    host: Host,
    image: &'i Image,
    sources: &Sources,
    limits: Limits,
    console: &mut Console,
    errors: &mut dyn Write,
    mut observer: Option<Examiner>,
) -> Run<'i> {
    let mut machine = Machine::new(image, limits.memory, &host.arguments);
    let mut code = Threaded::new(image, host.shows_calls || observer.is_some());
    let mut system = System::new(host.files, errors);
    let mut tracer = None;
    let origins = match host.origin.filter(|_| observer.is_some()) {
        Some(origin) => &image.spans.iter().map(|&span| origin(span)).collect(),
        None => &image.spans,
    };
    console.watch.settle(origins.iter().copied());
    machine.start_up(&mut code);
    // The data that SPIM always has are not counted, so that a small program runs under any limit.
    let is_too_large = image.data.len() as u64 > limits.memory.saturating_add((INITIAL_BREAK - DATA_BASE).into());
    let stop = loop {
        if is_too_large {
            break Stop::Exhausted(Resource::Memory);
        }
        if let Err(error) = console.tick(machine.executed) {
            break Stop::Disconnected(error);
        }
        let mut budget = (limits.steps - machine.executed).min(Console::SLICE);
        if let Some(observe) = observer.as_mut().filter(|_| budget > 0) {
            let picked =
                image.is_written(machine.next).then(|| console.watch.pick(machine.next, origins[machine.next]));
            let goes_on = picked.flatten().is_none_or(|number| {
                let mut step = tracer.get_or_insert_with(|| Tracer::new(image, sources)).step(&mut machine, console);
                step.number = Some(number);
                let memory = RefCell::new(&mut machine.memory);
                observe(step, &|address| memory.borrow_mut().at(address as u32).map(|bytes| i32::from_le_bytes(*bytes)))
            });
            if goes_on { budget = 1 } else { observer = None }
        }
        match machine.run(&mut code, budget) {
            Stop::Paused if machine.executed < limits.steps => {}
            Stop::Syscall => {
                if let Err(stop) = machine.syscall(console, &mut system) {
                    break stop;
                }
            }
            stop => break stop,
        }
    };
    let span = image.spans[machine.next];
    let failed = |fault| Ending::Failed(Tracer::new(image, sources).with_calls(fault, &machine));
    let ending = match stop {
        Stop::Exited(0) => Ending::Finished,
        Stop::Exited(status) => Ending::Exited(status as u8),
        Stop::Paused | Stop::Syscall => Resource::Steps.exhausted(span),
        Stop::Exhausted(resource) => resource.exhausted(span),
        Stop::Fault(fault) => failed(fault.word(span)),
        Stop::Unresolved => failed(image.unresolved[&machine.next].clone()),
        Stop::Disconnected(error) => Ending::Disconnected(error),
    };
    let statistics =
        vec![(Outcome::INSTRUCTIONS, machine.executed), (Outcome::CODE_SIZE, image.instruction_count() as u64)];
    Run { outcome: Outcome::new(console.finish(ending), statistics), machine }
}
