//! Templates that fetch from and assign to places. What is too wide for one instruction is moved in pieces.

use hourglass_ir::{Expr, Input, Op};
use hourglass_tam_machine::Instruction::*;

use super::addresses::Place;
use super::values::reader;
use super::{Generator, WIDEST, pieces};
use crate::update::Update;

impl<'a> Generator<'_, 'a> {
    pub(super) fn fetch(&mut self, node: Expr<'a>) {
        let height = self.routine.height;
        let size = self.size(node.ty);
        let place = self.place(node);
        // A part of an aggregate that had to be pushed takes the place of the whole.
        let pushed = self.routine.height - i32::from(place.is_indexed) - height;
        self.load(place, size);
        self.slide(size, pushed, height + pushed + size);
    }

    pub(super) fn fetch_address(&mut self, node: Expr<'a>) {
        let place = self.place(node);
        self.finish_address(place);
    }

    /// `evaluate E; assign V`
    pub(super) fn assign(&mut self, node: Expr<'a>, value: Expr<'a>, target: Expr<'a>) {
        if let Some(update) = Update::of(node).filter(|update| self.optimise && self.is_on_top(update.variable)) {
            return self.update_on_top(update);
        }
        let is_named = target.variable().is_some() || target.op == Op::Deref && target.operands[0].variable().is_some();
        if let (Op::Read(input @ (Input::Byte | Input::Integer)), true) = (value.op, is_named) {
            self.fetch_address(target);
            self.span = value.span;
            self.emit(reader(input));
            return self.primitive_fails_as(value);
        }
        self.value(value);
        let place = self.place(target);
        self.store(place, self.size(target.ty));
    }

    /// `LOAD(s) d[r]`, or `fetch address; LOADI(s)`
    pub(super) fn load(&mut self, place: Place, size: i32) {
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

    /// `STORE(s) d[r]`, or `fetch address; STOREI(s)`
    pub(super) fn store(&mut self, place: Place, size: i32) {
        if let Some((displacement, register)) = self.direct(place) {
            for (offset, words) in pieces(size).rev() {
                let displacement = self.word(displacement.saturating_add(offset));
                self.emit(Store(words, displacement, register));
            }
            return;
        }
        self.finish_address(place);
        if size <= WIDEST {
            return self.emit(StoreIndirect(size as u16));
        }
        let address = self.routine.height - 1;
        for (offset, words) in pieces(size) {
            self.emit(Load(words, (address - size + offset) as i16, self.frame()));
            self.address_plus(address, offset);
            self.emit(StoreIndirect(words));
        }
        self.slide(0, size + 1, address + 1);
    }

    /// Pushes the address that is kept in this frame, plus an offset.
    fn address_plus(&mut self, kept_at: i32, offset: i32) {
        self.emit(Load(1, kept_at as i16, self.frame()));
        self.add_constant(offset);
    }
}
