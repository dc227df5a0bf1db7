//! The stack and the heap as one memory, from which values can be read by their types.

use hourglass_host::values::{self, Memory};
use hourglass_ir::Type;

use crate::heap::{self, Cell, Value};
use crate::machine::Machine;

/// To a reader, an address is a position on the stack, or else a cell's number above this bit and an offset below.
const CELL_SHIFT: u32 = 32;

impl Machine<'_, '_, '_> {
    /// A handle becomes its cell's address.
    pub fn readable(&self, ty: Type, value: Value) -> i64 {
        match self.heap.get(value).filter(|_| ty != Type::FLOAT64) {
            Some(_) => (value - heap::handle(0) + 1) << CELL_SHIFT,
            None => value,
        }
    }

    pub fn cell_at(&self, address: i64) -> Option<&Cell> {
        self.heap.get(heap::handle(usize::try_from((address >> CELL_SHIFT) - 1).ok()?))
    }
}

impl Memory for Machine<'_, '_, '_> {
    fn size(&self, ty: Type) -> i64 {
        self.program.census(ty).scalars.into()
    }

    fn scalar(&self, ty: Type, address: i64) -> Option<i64> {
        let scalars = match self.cell_at(address) {
            Some(Cell::Object { fields, .. } | Cell::Vector(fields)) => &fields[..],
            _ => &self.stack,
        };
        Some(self.readable(ty, *scalars.get(address as u32 as usize)?))
    }

    fn cell(&self, reference: i64, ty: Type) -> Option<values::Cell> {
        Some(match self.cell_at(reference)? {
            Cell::Free => return None,
            Cell::Text(bytes) => values::Cell::Text(bytes.iter().copied().take(values::LONGEST_BYTES).collect()),
            Cell::Object { class, .. } => values::Cell::Object(self.loaded.classes[*class as usize].0, reference),
            Cell::Vector(scalars) => {
                let size = self.program.element_of(ty).map_or(1, |element| self.size(element).max(1));
                values::Cell::Vector(scalars.len() as i64 / size, reference)
            }
        })
    }

    fn is_shown_in_place(&self, reference: i64) -> bool {
        matches!(self.cell_at(reference), Some(Cell::Text(_)))
    }
}
