//! Templates that fetch from and assign to places.
//!
//! As in the book, the indices are evaluated first and summed on the stack, and the base address is added last.

use hourglass_ir::{Expr, Input, Op, VariableId, failure};
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{MAXINT, Primitive as P, Register};

use super::values::reader;
use super::{Generator, Home, WIDEST, pieces};
use crate::LAYOUT;

/// What a place's address is counted from.
#[derive(Clone, Copy)]
enum Base {
    /// The frame at a level.
    Frame(u32),
    /// The address that a variable holds.
    Pointer(VariableId),
    /// Nothing more: what is on the stack includes it.
    Absolute,
}

/// An address that has been partly computed.
#[derive(Clone, Copy)]
struct Place {
    base: Base,
    offset: i32,
    /// Whether part of the address is on top of the stack.
    indexed: bool,
}

impl<'a> Generator<'_, 'a> {
    /// The register that addresses the frame at a level, unless that is beyond the display.
    pub(super) fn display_register(&self, level: u32) -> Option<Register> {
        if level == 0 { Some(Register::Sb) } else { Register::display(self.routine.level - level) }
    }

    /// Pushes an address in the frame at a level, following static links where the display ends.
    pub(super) fn frame_address(&mut self, level: u32, displacement: i32) {
        if let Some(register) = self.display_register(level) {
            let displacement = self.word(displacement);
            return self.emit(LoadAddress(displacement, register));
        }
        self.emit(Load(1, 0, Register::L6));
        (7..self.routine.level - level).for_each(|_| self.emit(LoadIndirect(1)));
        self.add_constant(displacement);
    }

    /// Evaluates what a place depends on. An aggregate that is not a place is pushed, and is then one.
    fn place(&mut self, node: Expr<'a>, outermost: bool) -> Place {
        let program = self.program;
        with_stack(|| match (node.op, node.operands) {
            (Op::Variable(variable), _) => {
                let Home { level, displacement } = self.homes[variable];
                Place { base: Base::Frame(level), offset: displacement, indexed: false }
            }
            (Op::Field(position), &[record]) => {
                let place = self.place(record, outermost);
                Place { offset: place.offset.saturating_add(LAYOUT.offset(program, record.ty, position)), ..place }
            }
            (Op::Index, &[array, index]) => {
                let place = self.place(array, false);
                self.element(node, place, index, outermost)
            }
            (Op::Deref | Op::Memory(_) | Op::Octet, &[address]) => {
                let offset = if let Op::Memory(offset) = node.op { offset } else { 0 };
                match (address.op, address.operands) {
                    (Op::Ref, &[whole]) => {
                        let place = self.place(whole, false);
                        Place { offset: place.offset.saturating_add(offset), ..place }
                    }
                    (Op::Variable(reference), _) if node.op == Op::Deref => {
                        Place { base: Base::Pointer(reference), offset, indexed: false }
                    }
                    _ => {
                        self.value(address);
                        Place { base: Base::Absolute, offset, indexed: true }
                    }
                }
            }
            _ => {
                let offset = self.routine.height;
                self.value(node);
                Place { base: Base::Frame(self.routine.level), offset, indexed: false }
            }
        })
    }

    /// `evaluate E; check it; LOADL size; CALL mult; CALL add`
    fn element(&mut self, node: Expr<'a>, array: Place, index: Expr<'a>, outermost: bool) -> Place {
        let (size, length) = (self.size(node.ty), self.program.part_count(node.operands[0].ty) as i32);
        if let Some(index) = index.constant().filter(|index| (0..length).contains(index)) {
            return Place { offset: array.offset.saturating_add(index.saturating_mul(size)), ..array };
        }
        let (height, outer) = (self.routine.height, std::mem::replace(&mut self.span, node.span));
        self.value(index);
        let mut bias = if failure::can_fail(node) { self.check_range(node, index, length) } else { 0 };
        // What the check has added can be taken off the base instead, if nothing else will be added to it first.
        let in_frame = matches!(array.base, Base::Frame(level) if self.display_register(level).is_some());
        if !(outermost && size == 1 && in_frame && !array.indexed && array.offset - bias >= -MAXINT) {
            self.add_constant(-std::mem::take(&mut bias));
        }
        if size != 1 {
            self.literal(size);
            self.emit(Primitive(P::Mult));
        }
        if array.indexed {
            self.emit(Primitive(P::Add));
            self.set_height(height);
        }
        self.span = outer;
        Place { base: array.base, offset: array.offset - bias, indexed: true }
    }

    /// The displacement and register that address a place, if one instruction can.
    fn direct(&self, place: Place) -> Option<(i32, Register)> {
        match place.base {
            Base::Frame(level) if !place.indexed => Some((place.offset, self.display_register(level)?)),
            _ => None,
        }
    }

    /// Leaves a place's whole address on top of the stack.
    fn finish_address(&mut self, place: Place) {
        let height = self.routine.height + i32::from(!place.indexed);
        match place.base {
            Base::Frame(level) => self.frame_address(level, place.offset),
            Base::Pointer(reference) => {
                let Home { level, displacement } = self.homes[reference];
                self.load(Place { base: Base::Frame(level), offset: displacement, indexed: false }, 1);
            }
            Base::Absolute => {}
        }
        if place.indexed && !matches!(place.base, Base::Absolute) {
            self.emit(Primitive(P::Add));
        }
        if !matches!(place.base, Base::Frame(_)) {
            self.add_constant(place.offset);
        }
        self.set_height(height);
    }

    fn load(&mut self, place: Place, size: i32) {
        if let Some((displacement, register)) = self.direct(place) {
            for (offset, words) in pieces(size) {
                let displacement = self.word(displacement.saturating_add(offset));
                self.emit(Load(words, displacement, register));
            }
            return;
        }
        self.finish_address(place);
        if size <= WIDEST {
            return self.emit(LoadIndirect(size as u16));
        }
        let address = self.routine.height - 1;
        for (offset, words) in pieces(size) {
            self.address_plus(address, offset);
            self.emit(LoadIndirect(words));
        }
        self.slide(size, 1, address + 1 + size);
    }

    /// Pushes the address that is kept in this frame, plus an offset.
    fn address_plus(&mut self, kept_at: i32, offset: i32) {
        self.emit(Load(1, kept_at as i16, self.frame()));
        self.add_constant(offset);
    }

    /// `LOAD(s) d[r]`, or `fetch address; LOADI(s)`
    pub(super) fn fetch(&mut self, node: Expr<'a>) {
        let (height, size, place) = (self.routine.height, self.size(node.ty), self.place(node, true));
        let pushed_aggregate = self.routine.height - i32::from(place.indexed) - height;
        self.load(place, size);
        self.slide(size, pushed_aggregate, height + pushed_aggregate + size);
    }

    pub(super) fn fetch_address(&mut self, node: Expr<'a>) {
        let place = self.place(node, true);
        self.finish_address(place);
    }

    /// `evaluate E; STORE(s) d[r]`, or `evaluate E; fetch address; STOREI(s)`
    pub(super) fn assign(&mut self, value: Expr<'a>, target: Expr<'a>) {
        if let Op::Read(input @ (Input::Byte | Input::Integer)) = value.op
            && (target.variable().is_some() || target.op == Op::Deref && target.operands[0].variable().is_some())
        {
            self.fetch_address(target);
            self.span = value.span;
            return self.emit(reader(input));
        }
        let (start, size) = (self.routine.height, self.size(target.ty));
        self.value(value);
        let place = self.place(target, true);
        if let Some((displacement, register)) = self.direct(place) {
            for (offset, words) in pieces(size).collect::<Vec<_>>().into_iter().rev() {
                let displacement = self.word(displacement.saturating_add(offset));
                self.emit(Store(words, displacement, register));
            }
            return;
        }
        self.finish_address(place);
        if size <= WIDEST {
            return self.emit(StoreIndirect(size as u16));
        }
        for (offset, words) in pieces(size) {
            self.emit(Load(words, (start + offset) as i16, self.frame()));
            self.address_plus(start + size, offset);
            self.emit(StoreIndirect(words));
        }
        self.slide(0, size + 1, start + size + 1);
    }
}
