//! The machine's frames and heap, in the source's terms.

use hourglass_host::values::{self, Memory, Reader};
use hourglass_host::{Frame, Step};
use hourglass_ir::{Type, VariableId};

use super::Debugger;
use crate::heap::{Cell, Value};
use crate::machine::{Machine, Slots};

const MOST_FRAMES: usize = 12;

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
            named.map(|(variable, address)| reader.source_variable(variable, (frame + address.slot) as i64)).collect()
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
            let function = program.function(call.function);
            step.result = match function.result {
                ty if !ty.has_value() => None,
                ty if program.is_aggregate(ty) => Some(reader.variable("", ty, result).value),
                ty => {
                    let scalar = self.machine.readable(ty, result);
                    reader.declared(function.span, ty, scalar).or_else(|| Some(reader.value(ty, scalar)))
                }
            };
        }
        step.heap = reader.reachable();
        step
    }
}

impl Memory for View<'_, '_, '_, '_, '_> {
    fn size(&self, ty: Type) -> i64 {
        self.machine.size(ty)
    }

    fn scalar(&self, ty: Type, address: i64) -> Option<i64> {
        self.machine.scalar(ty, address)
    }

    fn cell(&self, reference: i64, ty: Type) -> Option<values::Cell> {
        self.machine.cell(reference, ty)
    }

    fn is_shown_as_laid_out(&self) -> bool {
        false
    }

    fn is_shown_in_place(&self, reference: i64) -> bool {
        let program = self.machine.program;
        let Some(Cell::Object { class, .. }) = self.machine.cell_at(reference) else {
            return self.machine.is_shown_in_place(reference);
        };
        let is_plain = |ty: Type| ty == Type::STRING || program.census(ty).managed == 0;
        let fields = program.all_fields(self.machine.loaded.classes[*class as usize].0);
        matches!(fields[..], [only] if !self.debugger.is_assigned[only] && is_plain(program.field(only).ty))
    }

    /// An object without fields that the language keeps in a global of its own is called by that global's name.
    fn name_of(&self, reference: i64) -> Option<String> {
        let program = self.machine.program;
        let is_empty = matches!(self.machine.cell_at(reference)?, Cell::Object { fields, .. } if fields.is_empty());
        let holds = |&id: &VariableId| {
            self.scalar(program.variable(id).ty, self.debugger.addresses[id].slot as i64) == Some(reference)
        };
        let mut unnamed = program.globals().filter(|&id| is_empty && program.variable(id).span.is_none());
        unnamed.find(holds).map(|id| program.variable(id).name.to_owned())
    }
}
