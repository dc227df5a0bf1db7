//! A bounded run, step by step. A step lists only the registers that changed, and frames are shared between steps.

use std::collections::HashMap;

use hourglass_ir::view::{Frame, Observer, Step};
use hourglass_ir::{Console, Outcome};
use hourglass_source::{Sources, short_message};
use serde_json::{Value, json};

/// The run as `{registers, frames, steps, output, ending, cut}`. Each step is its line, how much has been written, its
/// frames' indices, and pairs of a register's index and its new value.
pub fn record(
    sources: &Sources,
    most_steps: u64,
    mut input: &[u8],
    run: impl FnOnce(&mut Console, Observer) -> Option<Outcome>,
) -> Value {
    let (mut steps, mut registers, mut output) = (Vec::new(), Vec::new(), Vec::new());
    let (mut frames, mut indices) = (Vec::new(), HashMap::<Frame, usize>::new());
    let mut observe = |step: Step| {
        let changed: Vec<_> = step
            .registers
            .iter()
            .enumerate()
            .filter(|&(at, register)| registers.get(at) != Some(register))
            .map(|(at, register)| (at, register.1))
            .collect();
        let stack = step.frames.into_iter().map(|frame| {
            *indices.entry(frame).or_insert_with_key(|frame| {
                frames.push(json!([frame.name, frame.base, frame.words]));
                frames.len() - 1
            })
        });
        steps.push(json!([step.line, step.output, stack.collect::<Vec<_>>(), changed]));
        registers = step.registers;
        true
    };
    let Some(outcome) = run(&mut Console::new(&mut input, &mut output), &mut observe) else {
        return Value::Null;
    };
    let cut = outcome.ending.is_exhausted() && outcome.statistic(Outcome::INSTRUCTIONS) == Some(most_steps);
    let ending = match outcome.ending.diagnostic() {
        _ if cut => format!("The recording is cut here, after {} steps. --max-steps records more.", steps.len()),
        Some(failure) => short_message(failure, sources),
        None => "The program has finished.".to_owned(),
    };
    let names: Vec<_> = registers.iter().map(|register| register.0).collect();
    json!({ "registers": names, "frames": frames, "steps": steps, "output": output, "ending": ending, "cut": cut })
}
