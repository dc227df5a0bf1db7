//! What the allocator decides: where each temporary is kept.

use hourglass_ir::Id;

use crate::Register;
use crate::tac::Temp;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    Register(Register),
    /// By its number in the frame.
    Slot(u32),
}

pub struct Allocation {
    /// A temporary that no instruction mentions has none.
    storage: Vec<Option<Storage>>,
    pub slot_count: u32,
}

impl Allocation {
    /// At first only the precoloured temporaries have registers: each is the one of its own number.
    pub(super) fn new(temp_count: usize) -> Self {
        let precoloured = |number| (number < Temp::FIXED).then_some(Storage::Register(Register(number as u8)));
        Allocation { storage: (0..temp_count).map(precoloured).collect(), slot_count: 0 }
    }

    pub fn of(&self, temp: Temp) -> Storage {
        self.get(temp).expect("a temporary that is mentioned is kept somewhere")
    }

    pub fn get(&self, temp: Temp) -> Option<Storage> {
        self.storage[temp.index()]
    }

    pub(super) fn assign(&mut self, temp: Temp, storage: Storage) {
        self.storage[temp.index()] = Some(storage);
    }

    /// Gives a temporary a slot of its own.
    pub(super) fn spill(&mut self, temp: Temp) {
        self.assign(temp, Storage::Slot(self.slot_count));
        self.slot_count += 1;
    }
}
