//! A bounded run, step by step. A step lists only the registers that changed, and shares all else that it can.

use std::cell::Cell;
use std::io::{self, Read, Write};

use hourglass_driver::show::json::Place;
use hourglass_host::values::{Home, Named, Object, Value as Shown};
use hourglass_host::{Console, Frame, Observer, Outcome, Step};
use hourglass_source::{Sources, short_message};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::Serialize;
use serde_json::{Value, json};

const MOST_OUTPUT: usize = 1 << 18;
/// Only the newest variables of a frame are kept.
const MOST_VARIABLES: usize = 48;
/// The recording ends early when it holds this many frames, values and other such things, or has been shown this many
/// variables. The first bounds its memory, and the second its time.
const MOST_THINGS: usize = 60_000;
const MOST_SEEN: usize = 4_000_000;

/// Keeps the start of what is written.
struct Output<'o> {
    bytes: Vec<u8>,
    is_cut: bool,
    /// Whether the recording has all its steps. The next flush then ends the run.
    is_over: &'o Cell<bool>,
    listener: &'o mut dyn Write,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MOST_OUTPUT - self.bytes.len();
        self.is_cut |= bytes.len() > room;
        self.bytes.extend(bytes.iter().take(room));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_over.get() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.listener.flush() }
    }
}

type Shared<T> = IndexSet<T, FxBuildHasher>;

#[derive(Default)]
struct Recording {
    steps: Vec<Value>,
    registers: Vec<(&'static str, i32)>,
    frames: Shared<(Frame, Variables)>,
    globals: Shared<Variables>,
    variables: Shared<Named>,
    objects: Shared<Object>,
    heaps: Shared<Vec<usize>>,
    /// How many parts those variables and objects have, at any depth.
    parts: usize,
    /// How many variables the steps have had, whether or not they were kept.
    seen: usize,
}

/// The variables of a frame, each by its number in the recording.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct Variables {
    shown: Vec<usize>,
    /// How many older ones are left out.
    omitted: usize,
}

fn count_parts(shown: &Shown) -> usize {
    match shown {
        Shown::Alias(_, content) => 1 + count_parts(content),
        Shown::Parts(parts) => parts.iter().map(|(_, part)| 1 + count_parts(part)).sum(),
        _ => 0,
    }
}

fn value(shown: &Shown) -> Value {
    match shown {
        Shown::Plain(text) => json!({ "text": text }),
        Shown::Pointer(address, text) => json!({ "text": text, "to": address }),
        Shown::Alias(address, content) => json!({ "alias": address, "of": value(content) }),
        Shown::Parts(all) => json!({ "parts": parts(all) }),
        _ => Value::Null,
    }
}

fn parts(parts: &[(String, Shown)]) -> Value {
    parts.iter().map(|(name, part)| json!([name, value(part)])).collect()
}

fn variable(named: &Named) -> Value {
    match named.home {
        Home::Register(register) => json!({ "name": named.name, "value": value(&named.value), "register": register }),
        Home::Memory(from, to) => json!({ "name": named.name, "value": value(&named.value), "words": [from, to] }),
        _ => Value::Null,
    }
}

impl Recording {
    /// A step is its line, how much has been written, its frames, pairs of a register and its new value, its globals,
    /// its heap, and the line that each frame has reached. One by phrases has a span for its line, and says if it returns.
    fn add(&mut self, step: Step, place: Option<Place>) {
        let is_changed = |&(at, register): &(usize, _)| self.registers.get(at) != Some(register);
        let changed: Vec<_> =
            step.registers.iter().enumerate().filter(is_changed).map(|(at, register)| (at, register.1)).collect();
        let mut frames = Vec::new();
        let mut lines = Vec::new();
        for mut frame in step.frames {
            lines.push(std::mem::take(&mut frame.line));
            let mut variables = self.add_variables(std::mem::take(&mut frame.variables));
            variables.omitted += frame.omitted_variables;
            frames.push(self.frames.insert_full((frame, variables)).0);
        }
        let globals = self.add_variables(step.globals);
        let globals = self.globals.insert_full(globals).0;
        let heap = step.heap.into_iter().map(|object| self.add_object(object)).collect();
        let at = match place {
            Some(place) => {
                json!({ "span": place(step.span), "returns": step.is_return, "result": step.result.as_ref().map(value) })
            }
            None => step.line.into(),
        };
        self.steps.push(json!([at, step.output, frames, changed, globals, self.heaps.insert_full(heap).0, lines]));
        self.registers = step.registers;
    }

    fn add_variables(&mut self, all: Vec<Named>) -> Variables {
        self.seen += all.len();
        let mut shown = Vec::new();
        let omitted = all.len().saturating_sub(MOST_VARIABLES);
        for named in all.into_iter().skip(omitted) {
            let parts = count_parts(&named.value);
            let (number, is_new) = self.variables.insert_full(named);
            self.parts += if is_new { parts } else { 0 };
            shown.push(number);
        }
        Variables { shown, omitted }
    }

    fn add_object(&mut self, object: Object) -> usize {
        let parts: usize = object.parts.iter().map(|(_, part)| 1 + count_parts(part)).sum();
        let (number, is_new) = self.objects.insert_full(object);
        self.parts += if is_new { parts } else { 0 };
        number
    }

    fn is_full(&self) -> bool {
        let lists = self.frames.len() + self.globals.len() + self.heaps.len();
        lists + self.variables.len() + self.objects.len() + self.parts >= MOST_THINGS || self.seen >= MOST_SEEN
    }
}

/// Which steps of a run to record.
#[derive(Clone, Copy)]
pub struct Window<'w> {
    /// The number of the first.
    pub first: u64,
    /// The most.
    pub steps: u64,
    /// If they are phrases, how to place those.
    pub place: Option<Place<'w>>,
}

/// A part of a run, unless that cannot be made. The run stops if the `listener` cannot be flushed.
pub fn record(
    sources: &Sources,
    window: Window,
    input: &mut dyn Read,
    listener: &mut dyn Write,
    run: impl FnOnce(&mut Console, Observer) -> Option<Outcome>,
) -> Value {
    let mut recording = Recording::default();
    let is_over = Cell::new(false);
    let mut output = Output { bytes: Vec::new(), is_cut: false, is_over: &is_over, listener };
    let mut written = 0;
    let mut seen = 0;
    let mut observe = |step: Step| {
        // A plugin's machine may know nothing of the watch, and show every step.
        seen += 1;
        if step.number.unwrap_or(seen - 1) < window.first {
            return true;
        }
        is_over.set(recording.steps.len() as u64 == window.steps || recording.is_full());
        written = step.output;
        if !is_over.get() {
            recording.add(step, window.place);
        }
        !is_over.get()
    };
    let mut console = Console::new(input, &mut output);
    console.watch.first = window.first;
    let Some(outcome) = run(&mut console, &mut observe) else { return Value::Null };
    let mut cut = is_over.get();
    if cut {
        output.is_cut = written > MOST_OUTPUT as u64;
        output.bytes.truncate(written as usize);
    }
    let count = recording.steps.len();
    cut |= outcome.ending.is_exhausted() && outcome.statistic(Outcome::INSTRUCTIONS) == Some(window.steps);
    let waits = !cut && outcome.ending.is_waiting();
    let ending = match outcome.ending.diagnostic() {
        _ if cut && recording.is_full() => format!("The recording is cut here, after {count} steps, since it is full."),
        _ if cut => format!("The recording is cut here, after {count} steps. --max-steps records more."),
        Some(failure) => short_message(failure, sources),
        None if waits => "The program is waiting for input.".to_owned(),
        None => "The program has finished.".to_owned(),
    };
    let frame = |(frame, variables): &(Frame, Variables)| json!({ "name": frame.name, "base": frame.base, "words": frame.words, "variables": variables });
    let output_note =
        output.is_cut.then(|| format!("The output is cut here, after {} KiB. `run` prints it all.", MOST_OUTPUT >> 10));
    let object = |object: &Object| json!({ "address": object.address, "label": object.label, "parts": parts(&object.parts), "old": object.is_old, "movedTo": object.moved_to });
    json!({
        "registers": recording.registers.iter().map(|register| register.0).collect::<Value>(),
        "frames": recording.frames.iter().map(frame).collect::<Value>(),
        "globals": Vec::from_iter(&recording.globals),
        "variables": recording.variables.iter().map(variable).collect::<Value>(),
        "objects": recording.objects.iter().map(object).collect::<Value>(),
        "heaps": Vec::from_iter(recording.heaps),
        "steps": Value::Array(recording.steps), "output": output.bytes, "outputNote": output_note,
        "first": window.first, "ending": ending, "cut": cut, "waits": waits,
        "failed": !cut && outcome.ending.diagnostic().is_some(),
    })
}
