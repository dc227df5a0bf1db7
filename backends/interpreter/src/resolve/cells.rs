//! Places in the heap. One that is more than a plain field or element is found in two parts: its cell waits in a slot of
//! the frame, where the collector sees it, while its offset in that cell is computed.

use hourglass_ir::{ClassId, Expr, Kinds, Op, Type};
use hourglass_source::limits::with_stack;

use super::Resolver;
use crate::machine::{Code, Slots};
use crate::meanings::Place;

fn may_collect(node: Expr) -> bool {
    node.kinds.meets(Kinds::ALLOCATION | Kinds::CALL | Kinds::UNKNOWN_CALL)
}

impl<'a> Resolver<'_, 'a> {
    pub(super) fn element_size(&self, vector: Type) -> Slots {
        self.size(self.program.element_of(vector).expect("a vector has elements"))
    }

    pub(super) fn new_object(&mut self, class: ClassId, node: Expr<'a>) -> Code<'a> {
        let program = self.program;
        let make = self.make;
        let number = self.instantiate(class);
        let last = program.ancestry(class).find_map(|class| program.class(class).fields.last());
        let size = last.map_or(0, |&last| self.positions[last] + self.size(program.field(last).ty));
        if !node.operands.iter().any(|value| program.is_aggregate(value.ty)) {
            return make.new_object(number, size, &self.all(node.operands), node);
        }
        let first = self.reserve(size);
        let mut statements = Vec::new();
        for (field, &value) in program.all_fields(class).into_iter().zip(node.operands) {
            statements.push(self.put(value, first + self.positions[field]));
        }
        statements.push(make.address(Place::local(first)));
        make.object_from(number, size, make.sequence(&statements), node)
    }

    pub(super) fn fetch_from_cell(&mut self, place: Expr<'a>) -> Code<'a> {
        let make = self.make;
        let is_scalar = !self.program.is_aggregate(place.ty);
        match (place.op, place.operands) {
            (Op::Attribute(field), &[object]) if is_scalar => {
                make.attribute(self.code(object), self.positions[field], place)
            }
            (Op::Element, &[vector, index]) if is_scalar && !may_collect(index) => {
                make.element(self.code(vector), self.code(index), place)
            }
            _ => {
                let cell = self.reserve(1);
                let copy = self.reserve(self.size(place.ty));
                let offset = make.address(self.offset_in_cell(place, cell));
                let fetch = make.copy_from_cell(cell, offset, copy, self.size(place.ty));
                let value = if is_scalar { make.load(Place::local(copy)) } else { make.address(Place::local(copy)) };
                make.sequence(&[fetch, value])
            }
        }
    }

    pub(super) fn store_in_cell(&mut self, value: Expr<'a>, place: Expr<'a>) -> Code<'a> {
        let make = self.make;
        let is_scalar = !self.program.is_aggregate(place.ty);
        match (place.op, place.operands) {
            (Op::Attribute(field), &[object]) if is_scalar => {
                make.set_attribute(self.code(value), self.code(object), self.positions[field], place)
            }
            (Op::Element, &[vector, index]) if is_scalar && !may_collect(place) => {
                make.set_element(self.code(value), self.code(vector), self.code(index), place)
            }
            _ => {
                let cell = self.reserve(1);
                let copy = self.reserve(self.size(place.ty));
                let keep = self.put(value, copy);
                let offset = make.address(self.offset_in_cell(place, cell));
                make.sequence(&[keep, make.copy_to_cell(cell, offset, copy, self.size(place.ty))])
            }
        }
    }

    /// Where a place is within its cell, which is left in the slot `cell`.
    fn offset_in_cell(&mut self, place: Expr<'a>, cell: Slots) -> Place<'a> {
        let make = self.make;
        let size = self.size(place.ty);
        with_stack(|| match (place.op, place.operands) {
            (Op::Field(position), &[record]) => {
                self.offset_in_cell(record, cell).plus(self.offset(record.ty, position))
            }
            (Op::Index, &[array, index]) => {
                let start = make.address(self.offset_in_cell(array, cell));
                Place::element(start, self.code(index), self.program.part_count(array.ty), size as u32, place)
            }
            (Op::Attribute(field), &[object]) => {
                let keep = make.store(make.require(self.code(object), place), Place::local(cell));
                Place::Computed(make.sequence(&[keep, Code::Constant(0)]), self.positions[field])
            }
            (_, operands) => {
                let keep = self.put(operands[0], cell);
                let offset = make.element_offset(cell, self.code(operands[1]), size, place);
                Place::Computed(make.sequence(&[keep, offset]), 0)
            }
        })
    }
}
