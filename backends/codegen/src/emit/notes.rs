//! Notes where the variables are as the instructions are emitted. Unless values are to be shown, it does nothing.

use hourglass_ir::Id;

use super::Emitter;
use crate::allocate::Storage;
use crate::tac::{BlockId, Instruction, Opcode, Temp};
use crate::{Locations, Register, Value};

impl Emitter<'_> {
    fn add(&mut self, locations: Locations) -> u32 {
        self.out.locations.push(locations);
        self.out.locations.len() as u32
    }

    /// Where some temporaries are, and the variables that live in memory, when `pushed` lie under the frame.
    fn locate(&mut self, temps: &[Temp], pushed: &[Register]) -> u32 {
        let below = 4 * pushed.len() as i32;
        let location = |temp: Temp| match self.allocation.get(temp)? {
            Storage::Slot(slot) => self.in_frame.then(|| Value::Stack(below + self.frame.slot(slot))),
            Storage::Register(register) => Some(match pushed.iter().position(|&other| other == register) {
                Some(position) => Value::Stack(4 * position as i32),
                None => Value::Register(register),
            }),
        };
        let in_temps = temps.iter().filter_map(|&temp| Some((self.function.info(temp).variable?, location(temp)?)));
        let in_memory = self.function.in_memory.iter().filter(|_| self.in_frame);
        let locations =
            in_temps.chain(in_memory.map(|&(variable, offset)| (variable, Value::Stack(below + offset)))).collect();
        self.add(locations)
    }

    /// On the way into the function, the parameters are where the caller put them.
    pub(super) fn note_entry(&mut self, parameters: &[Instruction]) {
        let passed = |parameter: &Instruction| {
            let Opcode::Parameter(position) = parameter.opcode else { return None };
            Some((
                self.function.info(parameter.result?).variable?,
                Value::Register(*self.convention.arguments.get(position as usize)?),
            ))
        };
        if self.live.is_some() {
            let locations = parameters.iter().filter_map(passed).collect();
            self.locations = [self.add(locations), 0];
        }
    }

    pub(super) fn note_instruction(&mut self, block: BlockId, position: usize) {
        if let Some(live) = self.live {
            let around = &live[block.index()][position];
            self.locations = [self.locate(&around.before, &[]), self.locate(&around.throughout, &[])];
            self.throughout = &around.throughout;
        }
    }

    /// The next instruction is a cold call, with these registers pushed.
    pub(super) fn note_pushed(&mut self, pushed: &[Register]) {
        if self.live.is_some() {
            self.locations = [self.locate(self.throughout, pushed), 0];
        }
    }

    /// After the next instruction nothing is known, since the stack pointer or the registers are about to change.
    pub(super) fn note_upheaval(&mut self) {
        self.locations[1] = 0;
    }
}
