//! Which variables a step of a run shows, and where they are.

use std::collections::BTreeSet;

use hourglass_codegen::Value;
use hourglass_host::values::Home;
use hourglass_host::{Frame, Step};
use hourglass_ir::VariableId;
use hourglass_library::Whereabouts;

use crate::output::Assembly;
use crate::registers::name;

/// For each frame of a step, where its variables are. Only the newest has any in registers.
pub fn whereabouts(assembly: &Assembly, step: &Step) -> Vec<Vec<(VariableId, Whereabouts)>> {
    let of_frame = |(age, frame): (usize, &Frame)| {
        let list = (assembly.file.lines[frame.line].0.locations as usize)
            .checked_sub(1)
            .map_or(&[][..], |list| &assembly.linked.locations[list]);
        let whereabouts = |&(variable, location): &(VariableId, Value)| match location {
            Value::Register(register) => (age == 0).then_some((variable, Whereabouts::Register(name(register)))),
            Value::Stack(offset) => Some((variable, Whereabouts::Memory(frame.base + offset))),
            Value::Constant(_) | Value::Address(_) => None,
        };
        list.iter().filter_map(whereabouts).collect()
    };
    step.frames.iter().enumerate().map(of_frame).collect()
}

/// The words of the stack that have been stored to since their frames were made. Any other holds what an old frame left.
#[derive(Default)]
pub struct Stored {
    words: BTreeSet<i64>,
    /// If the first step that was seen was not the run's first, the frames from here up were made unseen, and are
    /// taken to be filled in.
    unseen_from: Option<i64>,
}

impl Stored {
    /// Takes out of a step the variables that have a place and no value yet.
    pub fn hide_the_rest(&mut self, step: &mut Step) {
        let Some(top) = step.frames.first().map(|frame| i64::from(frame.base)) else { return };
        let unseen_from = self.unseen_from.get_or_insert(if step.number > Some(0) { top } else { i64::MAX });
        *unseen_from = top.max(*unseen_from);
        self.words = self.words.split_off(&top);
        for frame in &mut step.frames {
            frame.variables.retain(|variable| match variable.home {
                Home::Memory(from, _) => from >= *unseen_from || self.words.contains(&from),
                _ => true,
            });
        }
        self.words.extend(step.stores_to.map(i64::from));
    }
}
