//! The machine's frames and heap, in the source's terms.

use hourglass_host::values::{self, Memory, Reader};
use hourglass_host::{Frame, Step};
use hourglass_ir::{Type, VariableId};

use super::Debugger;
use crate::heap::{self, Cell, Value};
use crate::machine::{Machine, Slots};

const MOST_FRAMES: usize = 12;
/// To a reader, an address is a position on the stack, or else a cell's number above this bit and an offset below.
const CELL_SHIFT: u32 = 32;

pub struct View<'v, 'd, 'm, 'a, 'io> {
    pub machine: &'v Machine<'m, 'a, 'io>,
    pub debugger: &'v Debugger<'d, 'a>,
}

impl View<'_, '_, '_, '_, '_> {
    pub fn step(&self, result: Option<Value>) -> Step {
        let program = self.machine.program;
        let mut step = Step::default();
        let mut reader = Reader::new(program, self);
        let mut read = |variables: &mut dyn Iterator<Item = VariableId>, frame: Slots| {
            let named = variables
                .map(|id| (program.variable(id), self.debugger.addresses[id]))
                .filter(|(variable, _)| !variable.span.is_none());
            named
                .map(|(variable, address)| reader.variable(variable.name, variable.ty, (frame + address.slot) as i64))
                .collect()
        };
        step.globals = read(&mut self.debugger.globals.iter().copied(), 0);
        let calls = self.debugger.calls.iter().rev().filter_map(|call| Some((call, call.reached?)));
        for (call, point) in calls.take(MOST_FRAMES) {
            let mut frame = Frame::default();
            frame.name =
                if call.function == program.entry() { "the program" } else { program.function(call.function).name }
                    .into();
            frame.variables = read(&mut point.variables.iter().copied(), call.frame);
            frame.omitted_variables = point.omitted;
            step.frames.push(frame);
        }
        if let (Some(result), Some(call)) = (result, self.debugger.calls.last()) {
            step.is_return = true;
            step.result = match program.function(call.function).result {
                ty if !ty.has_value() => None,
                ty if program.is_aggregate(ty) => Some(reader.variable("", ty, result).value),
                ty => Some(reader.value(ty, self.readable(ty, result))),
            };
        }
        step.heap = reader.reachable();
        step
    }

    /// A handle becomes its cell's address.
    fn readable(&self, ty: Type, value: Value) -> i64 {
        match self.machine.heap.get(value).filter(|_| ty != Type::FLOAT64) {
            Some(_) => (value - heap::handle(0) + 1) << CELL_SHIFT,
            None => value,
        }
    }

    fn cell_at(&self, address: i64) -> Option<&Cell> {
        self.machine.heap.get(heap::handle(usize::try_from((address >> CELL_SHIFT) - 1).ok()?))
    }
}

impl Memory for View<'_, '_, '_, '_, '_> {
    fn size(&self, ty: Type) -> i64 {
        self.machine.program.census(ty).scalars.into()
    }

    fn scalar(&self, ty: Type, address: i64) -> Option<i64> {
        let scalars = match self.cell_at(address) {
            Some(Cell::Object { fields, .. } | Cell::Vector(fields)) => &fields[..],
            _ => &self.machine.stack,
        };
        Some(self.readable(ty, *scalars.get(address as u32 as usize)?))
    }

    fn cell(&self, reference: i64, ty: Type) -> Option<values::Cell> {
        Some(match self.cell_at(reference)? {
            Cell::Free => return None,
            Cell::Text(bytes) => values::Cell::Text(bytes.iter().copied().take(values::LONGEST_BYTES).collect()),
            Cell::Object { class, .. } => {
                values::Cell::Object(self.machine.loaded.classes[*class as usize].0, reference)
            }
            Cell::Vector(scalars) => {
                let size = self.machine.program.element_of(ty).map_or(1, |element| self.size(element).max(1));
                values::Cell::Vector(scalars.len() as i64 / size, reference)
            }
        })
    }

    fn is_shown_in_place(&self, reference: i64) -> bool {
        let program = self.machine.program;
        let Some(Cell::Object { class, .. }) = self.cell_at(reference) else {
            return matches!(self.cell_at(reference), Some(Cell::Text(_)));
        };
        let is_plain = |ty: Type| ty == Type::STRING || program.census(ty).managed == 0;
        let fields = program.all_fields(self.machine.loaded.classes[*class as usize].0);
        matches!(fields[..], [only] if !self.debugger.is_assigned[only] && is_plain(program.field(only).ty))
    }

    /// An object without fields that the language keeps in a global of its own is called by that global's name.
    fn name_of(&self, reference: i64) -> Option<String> {
        let program = self.machine.program;
        let is_empty = matches!(self.cell_at(reference)?, Cell::Object { fields, .. } if fields.is_empty());
        let holds = |&id: &VariableId| {
            self.scalar(program.variable(id).ty, self.debugger.addresses[id].slot as i64) == Some(reference)
        };
        let mut unnamed = program.globals().filter(|&id| is_empty && program.variable(id).span.is_none());
        unnamed.find(holds).map(|id| program.variable(id).name.to_owned())
    }
}
