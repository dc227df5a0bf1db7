//! Templates that work out where a place is.
//!
//! As in the book, the indices are evaluated first and summed on the stack, and the base address is added last. So the
//! address of `a[i].f` is `i × size`, on the stack, plus the offsets of `a` and `f`, which are known, plus a register.

use hourglass_ir::{Expr, Op, failure};
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{MAXINT, Primitive as P, Register};

use super::{Generator, KnownAddress};
use crate::LAYOUT;

/// What a place's address is counted from.
#[derive(Clone, Copy)]
enum Base {
    /// The frame at a level.
    Frame(u32),
    /// The address that a variable holds.
    Pointer(KnownAddress),
    /// Nothing more: what is on the stack includes it.
    Absolute,
}

/// An address that has been partly computed: a base, plus an offset, plus perhaps the word on top of the stack.
#[derive(Clone, Copy)]
pub(super) struct Place {
    base: Base,
    offset: i32,
    pub is_indexed: bool,
    /// How much too large that word is, because of a range check.
    excess: i32,
}

impl Place {
    fn from(base: Base) -> Self {
        Place { base, offset: 0, is_indexed: matches!(base, Base::Absolute), excess: 0 }
    }

    pub fn at(address: KnownAddress) -> Self {
        Place::from(Base::Frame(address.level)).plus(address.displacement)
    }

    fn plus(self, words: i32) -> Self {
        Place { offset: self.offset.saturating_add(words), ..self }
    }
}

impl<'a> Generator<'_, 'a> {
    /// Evaluates what a place depends on.
    pub(super) fn place(&mut self, node: Expr<'a>) -> Place {
        with_stack(|| match (node.op, node.operands) {
            (Op::Variable(variable), _) => Place::at(self.addresses[variable]),
            (Op::Field(position), &[record]) => {
                self.place(record).plus(LAYOUT.offset(self.program, record.ty, position))
            }
            (Op::Index, &[array, index]) => {
                let array = self.place(array);
                self.element(node, array, index)
            }
            (Op::Deref, &[reference]) => match reference.variable() {
                Some(variable) => Place::from(Base::Pointer(self.addresses[variable])),
                None => self.pointed_to(reference),
            },
            (Op::Memory(offset), &[address]) => self.pointed_to(address).plus(offset),
            (Op::Octet, &[address]) => self.pointed_to(address),
            // An aggregate that is not a place is pushed, and is then one.
            _ => {
                let pushed = KnownAddress { level: self.routine.level, displacement: self.routine.height };
                self.value(node);
                Place::at(pushed)
            }
        })
    }

    fn pointed_to(&mut self, address: Expr<'a>) -> Place {
        if let (Op::Ref, &[whole]) = (address.op, address.operands) {
            return self.place(whole);
        }
        self.value(address);
        Place::from(Base::Absolute)
    }

    /// `evaluate E; check it; LOADL size; CALL mult; CALL add`
    fn element(&mut self, node: Expr<'a>, mut array: Place, index: Expr<'a>) -> Place {
        let size = self.size(node.ty);
        let length = self.program.part_count(node.operands[0].ty) as i32;
        if let Some(index) = index.constant().filter(|index| (0..length).contains(index)) {
            return array.plus(index.saturating_mul(size));
        }
        let height = self.routine.height;
        let outer = std::mem::replace(&mut self.span, node.span);
        self.remove_excess(&mut array);
        self.value(index);
        let excess = if failure::can_fail(node) { self.check_range(node, index, length) } else { 0 };
        let mut element = Place { is_indexed: true, excess, ..array };
        if size != 1 {
            self.remove_excess(&mut element);
            self.literal(size);
            self.emit(Primitive(P::Mult));
        }
        if array.is_indexed {
            self.remove_excess(&mut element);
            self.emit(Primitive(P::Add));
            self.set_height(height);
        }
        self.span = outer;
        element
    }

    fn remove_excess(&mut self, place: &mut Place) {
        self.add_constant(-place.excess);
        place.excess = 0;
    }

    /// The displacement and register that address a place, if one instruction can.
    pub(super) fn direct(&self, place: Place) -> Option<(i32, Register)> {
        match place.base {
            Base::Frame(level) if !place.is_indexed => Some((place.offset, self.display_register(level)?)),
            _ => None,
        }
    }

    /// Leaves a place's whole address on top of the stack.
    pub(super) fn finish_address(&mut self, mut place: Place) {
        let height = self.routine.height + i32::from(!place.is_indexed);
        // The excess is best taken off the offset, where that leaves a number that fits an instruction.
        if place.offset.saturating_sub(place.excess) < -MAXINT {
            self.remove_excess(&mut place);
        }
        let offset = place.offset - place.excess;
        match place.base {
            Base::Absolute => self.add_constant(offset),
            // `SB` is always 0.
            Base::Frame(0) if place.is_indexed && self.optimise => self.add_constant(offset),
            Base::Frame(level) if place.is_indexed => {
                self.frame_address(level, offset);
                self.emit(Primitive(P::Add));
            }
            Base::Frame(level) => self.frame_address(level, offset),
            Base::Pointer(address) if place.is_indexed => {
                self.add_constant(offset);
                self.load(Place::at(address), 1);
                self.emit(Primitive(P::Add));
            }
            Base::Pointer(address) => {
                self.load(Place::at(address), 1);
                self.add_constant(offset);
            }
        }
        self.set_height(height);
    }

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
        for _ in 7..self.routine.level - level {
            self.emit(LoadIndirect(1));
        }
        self.add_constant(displacement);
    }
}
