//! Which variables a step of a run shows, and where they are.

use std::collections::BTreeSet;

use hourglass_host::values::Home;
use hourglass_host::{Frame, Step};
use hourglass_ir::VariableId;
use hourglass_library::Whereabouts;

use crate::output::Assembly;
use crate::variables::Location;

/// For each frame of a step, where its variables are. Only the newest has any in registers.
pub fn whereabouts(assembly: &Assembly, step: &Step) -> Vec<Vec<(VariableId, Whereabouts)>> {
    let of_frame = |(age, frame): (usize, &Frame)| {
        let list = (assembly.lines[frame.line].0.locations as usize)
            .checked_sub(1)
            .map_or(&[][..], |list| &assembly.locations[list]);
        let whereabouts = |&(variable, location): &(VariableId, Location)| match location {
            Location::Register(register) => (age == 0).then_some((variable, Whereabouts::Register(register.name()))),
            Location::Stack(offset) => Some((variable, Whereabouts::Memory(frame.base + offset))),
        };
        list.iter().filter_map(whereabouts).collect()
    };
    step.frames.iter().enumerate().map(of_frame).collect()
}

/// The words of the stack that have been stored to since their frames were made. Any other holds what an old frame left.
#[derive(Default)]
pub struct Stored(BTreeSet<i64>);

impl Stored {
    /// Takes out of a step the variables that have a place and no value yet. It must see every step of the run.
    pub fn hide_the_rest(&mut self, step: &mut Step) {
        let Some(top) = step.frames.first().map(|frame| frame.base) else { return };
        self.0 = self.0.split_off(&top.into());
        for frame in &mut step.frames {
            frame.variables.retain(|variable| match variable.home {
                Home::Memory(from, _) => self.0.contains(&from),
                _ => true,
            });
        }
        self.0.extend(step.stores_to.map(i64::from));
    }
}
