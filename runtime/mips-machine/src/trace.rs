//! What the machine is doing, in the program's own terms: one step for an observer, or the calls that led to a fault.

use hourglass_host::{Console, Frame, Step};
use hourglass_source::{Diagnostic, Sources, Span, printable};

use crate::Image;
use crate::instructions::Opcode;
use crate::machine::Machine;
use crate::registers::{REGISTER_NAMES, SP};

pub struct Tracer<'i> {
    image: &'i Image,
    sources: &'i Sources,
    /// The labels that may be a routine's, by address.
    routines: Vec<(u32, &'i str)>,
}

impl<'i> Tracer<'i> {
    pub fn new(image: &'i Image, sources: &'i Sources) -> Self {
        // Compilers number their other labels: `L9`, `$L9`, `label9`.
        let is_numbered = |name: &str| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            stem != name && ["L", "$L", ".L", "label"].contains(&stem)
        };
        let named = image.symbols.iter().filter(|(name, _)| !is_numbered(name));
        let mut routines: Vec<_> = named.map(|(name, &address)| (address, name.as_str())).collect();
        routines.sort_unstable();
        Tracer { image, sources, routines }
    }

    /// The name of the routine that the call at `site` went to, given an instruction that has since been reached in it.
    fn callee(&self, site: usize, reached: usize) -> &'i str {
        let call = self.image.operations[site];
        let address =
            self.image.address_of(if call.opcode == Opcode::Jalr { reached } else { call.immediate as usize });
        let before = &self.routines[..self.routines.partition_point(|&(start, _)| start <= address)];
        before.last().map_or("", |&(_, name)| name)
    }

    pub fn step(&self, machine: &mut Machine, console: &Console) -> Step {
        const FRAMES: usize = 14;
        const WORDS: usize = 16;
        let image = self.image;
        let mut step = Step::default();
        let mut base = machine.registers[SP];
        step.span = image.spans[machine.next];
        step.address = format!("{:#010x}", image.address_of(machine.next));
        let line_of =
            |index: usize| self.sources.locate(image.spans[index]).map_or(0, |location| location.line as usize - 1);
        step.line = line_of(machine.next);
        step.instruction = self.sources.text(step.span).to_owned();
        step.registers =
            (1..32).map(|number| (REGISTER_NAMES[usize::from(number)], machine.registers[number])).collect();
        step.output = console.bytes_written();
        let operation = image.operations[machine.next];
        step.stores_to = matches!(operation.opcode, Opcode::Sw | Opcode::Sh | Opcode::Sb | Opcode::Swc1 | Opcode::Sdc1)
            .then(|| machine.registers[operation.s].wrapping_add(operation.immediate));
        let mut reached = machine.next;
        for call in machine.calls.newest_first().take(FRAMES) {
            let mut frame = Frame::default();
            let resume = image.address_of(call.site() + 1) as i32;
            frame.name = self.callee(call.site(), reached).to_owned();
            frame.base = base;
            frame.line = line_of(reached);
            let word =
                |address: i32| machine.memory.at(address as u32).map(|bytes| (address, i32::from_le_bytes(*bytes)));
            let words = (base..call.stack_pointer).step_by(4).take(WORDS).filter_map(word);
            frame.words = words
                .map(|(address, value)| (address, value, if value == resume { "return address" } else { "" }))
                .collect();
            step.frames.push(frame);
            reached = call.site();
            base = call.stack_pointer;
        }
        step
    }

    /// A fault with the calls that led to it. One inside the library is put at the user's call, since that is what
    /// passed the bad value.
    pub fn with_calls(&self, mut fault: Diagnostic, machine: &Machine) -> Diagnostic {
        const SHOWN: usize = 6;
        // Each place once, however deep a recursion was.
        let mut calls = Vec::<(Span, &str)>::new();
        let mut reached = machine.next;
        for call in machine.calls.newest_first() {
            let span = self.image.spans[call.site()];
            let is_new = !span.is_none() && calls.iter().all(|&(known, _)| known != span);
            if is_new && !self.sources.is_in_library(span) && calls.len() <= SHOWN {
                calls.push((span, self.callee(call.site(), reached)));
            }
            reached = call.site();
        }
        let place = |span| {
            self.sources.locate(span).map_or(String::new(), |at| format!("{}:{}", printable(at.file.name()), at.line))
        };
        let mut story = Vec::from_iter(fault.help.take().map(String::from));
        if let (true, Some(&(call, callee))) = (self.sources.is_in_library(fault.span), calls.first()) {
            story.push(format!("it happened at {}, inside this call of `{callee}`", place(fault.span)));
            let inside = std::mem::replace(&mut fault.span, call);
            fault = fault.label(inside, "it happened here");
            calls.remove(0);
        }
        if !calls.is_empty() {
            let places: Vec<_> = calls.iter().take(SHOWN).map(|&(span, _)| place(span)).collect();
            story.push(format!(
                "called from {}{}",
                places.join(", from "),
                if calls.len() > SHOWN { ", …" } else { "" }
            ));
        }
        for (span, callee) in calls.into_iter().take(SHOWN) {
            fault = fault.label(span, format!("`{callee}` was called here"));
        }
        if story.is_empty() { fault } else { fault.help(story.join("; ")) }
    }
}
