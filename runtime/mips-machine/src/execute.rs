//! Runs an image to its end, with or without an observer.

use std::io::Write;

use hourglass_ir::view::{Frame, Observer, Step};
use hourglass_ir::{Console, Ending, Limits, Outcome, Resource, failure};
use hourglass_source::{Sources, Span};

use crate::image::{Opcode, RA, SP};
use crate::machine::{Machine, Stop, Threaded};
use crate::{Image, REGISTER_NAMES};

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
}

/// Runs a program that was assembled from `sources`. `errors` is its descriptor 2.
pub fn execute<'i>(
    image: &'i Image,
    sources: &Sources,
    limits: Limits,
    console: &mut Console,
    errors: &mut dyn Write,
    mut observer: Option<Observer>,
) -> Run<'i> {
    let (mut machine, mut tracer) = (Machine::new(image, limits.memory), None);
    let code = Threaded::new(image);
    let stop = loop {
        let mut budget = limits.steps - machine.executed;
        if let Some(observe) = observer.as_mut().filter(|_| budget > 0) {
            let step = tracer.get_or_insert_with(|| Tracer::new(image)).step(&mut machine, sources, console);
            if observe(step) { budget = 1 } else { observer = None }
        }
        match machine.run(&code, budget) {
            Stop::Paused if machine.executed < limits.steps => {}
            Stop::Syscall => {
                if let Err(stop) = machine.syscall(console, errors) {
                    break stop;
                }
            }
            stop => break stop,
        }
    };
    let span = image.spans[machine.next];
    let ending = match stop {
        Stop::Exited(0) => Ending::Finished,
        Stop::Exited(status) => Ending::Exited(status as u8),
        Stop::Paused | Stop::Syscall => Resource::Steps.exhausted(span),
        Stop::Exhausted(resource) => resource.exhausted(span),
        Stop::Fault(message) => Ending::Failed(failure::report(message, span)),
        Stop::Disconnected(error) => Ending::Disconnected(error),
    };
    let statistics =
        vec![(Outcome::INSTRUCTIONS, machine.executed), (Outcome::CODE_SIZE, image.instruction_count() as u64)];
    Run { outcome: Outcome::new(console.finish(ending), statistics), machine }
}

/// MIPS has no frame links, so the tracer follows calls and returns for itself.
struct Tracer<'i> {
    /// The labels that are not just `L` and a number, by address.
    routines: Vec<(u32, &'i str)>,
    /// For each unfinished call, where it was made and what `$sp` was then.
    calls: Vec<(usize, i32)>,
}

impl<'i> Tracer<'i> {
    fn new(image: &'i Image) -> Self {
        let is_local =
            |name: &str| name.strip_prefix('L').is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
        let mut routines: Vec<_> = image
            .symbols
            .iter()
            .filter(|(name, _)| !is_local(name))
            .map(|(name, &address)| (address, name.as_str()))
            .collect();
        routines.sort_unstable();
        Tracer { routines, calls: Vec::new() }
    }

    fn step(&mut self, machine: &mut Machine, sources: &Sources, console: &Console) -> Step {
        const FRAMES: usize = 8;
        const WORDS: usize = 16;
        let (image, mut step, mut base) = (machine.image, Step::default(), machine.registers[SP]);
        if self.calls.last().is_some_and(|&(call, _)| call + 1 == machine.next) {
            self.calls.pop();
        }
        (step.span, step.address) = (image.spans[machine.next], format!("{:#010x}", image.address_of(machine.next)));
        step.line = sources.locate(step.span).map_or(0, |location| location.line as usize - 1);
        step.instruction = sources.text(step.span).to_owned();
        step.registers =
            (1..32).map(|number| (REGISTER_NAMES[usize::from(number)], machine.registers[number])).collect();
        step.output = console.bytes_written();
        let mut reached = machine.next;
        for &(call, top) in self.calls.iter().rev().take(FRAMES) {
            let (mut frame, resume) = (Frame::default(), image.address_of(call + 1) as i32);
            let routine = self.routines
                [..self.routines.partition_point(|&(address, _)| address <= image.address_of(reached))]
                .last();
            (frame.name, frame.base) = (routine.map_or("", |&(_, name)| name).to_owned(), base);
            let word =
                |address: i32| machine.memory.at(address as u32).map(|bytes| (address, i32::from_le_bytes(*bytes)));
            let words = (base..top).step_by(4).take(WORDS).filter_map(word);
            frame.words = words
                .map(|(address, value)| (address, value, if value == resume { "return address" } else { "" }))
                .collect();
            step.frames.push(frame);
            (reached, base) = (call, top);
        }
        if matches!(image.operations[machine.next].opcode, Opcode::Jal | Opcode::Jalr) {
            self.calls.push((machine.next, machine.registers[SP]));
        }
        step
    }
}
