//! A bounded run, step by step. A step lists only the registers that changed, and shares all else that it can.

use std::io::{self, Write};

use hourglass_ir::values::{Home, Named, Object, Value as Shown};
use hourglass_ir::view::{Frame, Observer, Step};
use hourglass_ir::{Console, Outcome};
use hourglass_source::{Sources, short_message};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};

use crate::show::json::Place;

const MOST_OUTPUT: usize = 1 << 18;
/// The recording ends early when it has this many frames, objects and other such things.
const MOST_THINGS: usize = 40_000;

/// Keeps the start of what is written.
struct Output(Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(MOST_OUTPUT - self.0.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

type Shared<T> = IndexSet<T, FxBuildHasher>;

#[derive(Default)]
struct Recording {
    steps: Vec<Value>,
    registers: Vec<(&'static str, i32)>,
    frames: Shared<Frame>,
    variables: Shared<Vec<Named>>,
    objects: Shared<Object>,
    heaps: Shared<Vec<usize>>,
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

fn variables(all: &[Named]) -> Value {
    let variable = |named: &Named| match named.home {
        Home::Register(register) => json!({ "name": named.name, "value": value(&named.value), "register": register }),
        Home::Memory(from, to) => json!({ "name": named.name, "value": value(&named.value), "words": [from, to] }),
        _ => Value::Null,
    };
    all.iter().map(variable).collect()
}

impl Recording {
    /// A step is its line, how much has been written, its frames, pairs of a register and its new value, its globals,
    /// its heap, and the line that each frame has reached. One by phrases has a span for its line, and says if it returns.
    fn add(&mut self, step: Step, place: Option<Place>) {
        let is_changed = |&(at, register): &(usize, _)| self.registers.get(at) != Some(register);
        let changed: Vec<_> =
            step.registers.iter().enumerate().filter(is_changed).map(|(at, register)| (at, register.1)).collect();
        let (mut frames, mut lines) = (Vec::new(), Vec::new());
        for mut frame in step.frames {
            lines.push(std::mem::take(&mut frame.line));
            frames.push(self.frames.insert_full(frame).0);
        }
        let globals = self.variables.insert_full(step.globals).0;
        let heap = step.heap.into_iter().map(|object| self.objects.insert_full(object).0).collect();
        let at = match place {
            Some(place) => {
                json!({ "span": place(step.span), "returns": step.is_return, "result": step.result.as_ref().map(value) })
            }
            None => step.line.into(),
        };
        self.steps.push(json!([at, step.output, frames, changed, globals, self.heaps.insert_full(heap).0, lines]));
        self.registers = step.registers;
    }

    fn is_full(&self) -> bool {
        self.frames.len() + self.variables.len() + self.objects.len() + self.heaps.len() >= MOST_THINGS
    }
}

/// A run, unless it cannot be made. Its steps are phrases if there is a way to `place` those.
pub fn record(
    sources: &Sources,
    most_steps: u64,
    mut input: &[u8],
    place: Option<Place>,
    run: impl FnOnce(&mut Console, Observer) -> Option<Outcome>,
) -> Value {
    let (mut recording, mut output, mut written, mut cut) = (Recording::default(), Output(Vec::new()), 0, false);
    let mut observe = |step: Step| {
        cut = recording.steps.len() as u64 == most_steps || recording.is_full();
        written = step.output;
        if !cut {
            recording.add(step, place);
        }
        !cut
    };
    let Some(outcome) = run(&mut Console::new(&mut input, &mut output), &mut observe) else {
        return Value::Null;
    };
    if cut {
        output.0.truncate(written as usize);
    }
    let count = recording.steps.len();
    cut |= outcome.ending.is_exhausted() && outcome.statistic(Outcome::INSTRUCTIONS) == Some(most_steps);
    let ending = match outcome.ending.diagnostic() {
        _ if cut && recording.is_full() => format!("The recording is cut here, after {count} steps, since it is full."),
        _ if cut => format!("The recording is cut here, after {count} steps. --max-steps records more."),
        Some(failure) => short_message(failure, sources),
        None => "The program has finished.".to_owned(),
    };
    let frame = |frame: &Frame| json!({ "name": frame.name, "base": frame.base, "words": frame.words, "variables": variables(&frame.variables) });
    let object = |object: &Object| json!({ "address": object.address, "label": object.label, "parts": parts(&object.parts), "old": object.is_old, "movedTo": object.moved_to });
    json!({
        "registers": recording.registers.iter().map(|register| register.0).collect::<Value>(),
        "frames": recording.frames.iter().map(frame).collect::<Value>(),
        "variables": recording.variables.iter().map(|all| variables(all)).collect::<Value>(),
        "objects": recording.objects.iter().map(object).collect::<Value>(),
        "heaps": Vec::from_iter(recording.heaps),
        "steps": Value::Array(recording.steps), "output": output.0, "ending": ending, "cut": cut,
        "failed": !cut && outcome.ending.diagnostic().is_some(),
    })
}
