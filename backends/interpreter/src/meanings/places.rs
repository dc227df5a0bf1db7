//! Finding places on the stack, and fetching from and storing to them.

use hourglass_ir::Expr;

use super::Meanings;
use crate::heap::Value;
use crate::machine::{Code, Evaluated, Machine, Slot, Slots};

/// How an address is found.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Slot(Slot),
    /// In the frame that is `hops` static links away.
    Outer {
        hops: u32,
        position: Slots,
    },
    Element(Element<'a>),
    /// So many slots after the address that some code gives.
    Computed(Code<'a>, Slots),
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    array: Code<'a>,
    index: Code<'a>,
    length: u32,
    size: u32,
    /// Where in the element the place is.
    offset: Slots,
    node: Expr<'a>,
}

impl<'a> Place<'a> {
    /// A slot of the current frame.
    pub fn local(position: Slots) -> Self {
        Place::Slot(Slot { is_local: true, position })
    }

    /// An element of `size` slots, of the array of `length` whose address `array` gives.
    pub fn element(array: Code<'a>, index: Code<'a>, length: u32, size: u32, node: Expr<'a>) -> Self {
        Place::Element(Element { array, index, length, size, offset: 0, node })
    }

    /// The place that is some slots further on.
    pub fn plus(mut self, slots: Slots) -> Self {
        match &mut self {
            Place::Slot(Slot { position, .. }) | Place::Outer { position, .. } => *position += slots,
            Place::Element(Element { offset, .. }) | Place::Computed(_, offset) => *offset += slots,
        }
        self
    }
}

impl<'a> Element<'a> {
    #[inline(always)]
    fn address(&self, m: &mut Machine<'_, 'a, '_>) -> Evaluated<Slots> {
        let (array, index) = (m.evaluate(&self.array)?, m.evaluate(&self.index)?);
        if !(0..self.length.into()).contains(&index) {
            return Err(m.fail(self.node));
        }
        Ok((array + index * Value::from(self.size)) as Slots + self.offset)
    }
}

impl<'a> Meanings<'a> {
    /// Evaluates `first`, then finds a place's address, and then does something with both.
    fn at(
        self,
        first: impl Fn(&mut Machine<'_, 'a, '_>) -> Evaluated + Copy + 'a,
        place: Place<'a>,
        then: impl Fn(&mut [Value], Value, Slots) -> Value + Copy + 'a,
    ) -> Code<'a> {
        match place {
            Place::Slot(slot) => self.code(move |m| {
                let value = first(m)?;
                let address = m.address(slot);
                Ok(then(&mut m.stack, value, address))
            }),
            Place::Outer { hops, position } => self.code(move |m| {
                let value = first(m)?;
                let address = m.linked_frame(hops) + position;
                Ok(then(&mut m.stack, value, address))
            }),
            Place::Element(element) => self.code(move |m| {
                let value = first(m)?;
                let address = element.address(m)?;
                Ok(then(&mut m.stack, value, address))
            }),
            Place::Computed(base, offset) => self.code(move |m| {
                let value = first(m)?;
                let address = m.evaluate(&base)? as Slots + offset;
                Ok(then(&mut m.stack, value, address))
            }),
        }
    }

    pub fn address(self, place: Place<'a>) -> Code<'a> {
        match place {
            Place::Slot(Slot { is_local: false, position }) => Code::Constant(position as Value),
            Place::Computed(address, 0) => address,
            _ => self.at(|_| Ok(0), place, |_, _, address| address as Value),
        }
    }

    pub fn load(self, place: Place<'a>) -> Code<'a> {
        match place {
            Place::Slot(slot) => Code::Variable(slot),
            _ => self.at(|_| Ok(0), place, |stack, _, address| stack[address]),
        }
    }

    pub fn store(self, value: Code<'a>, place: Place<'a>) -> Code<'a> {
        let store = |stack: &mut [Value], value, address: Slots| {
            stack[address] = value;
            0
        };
        self.at(move |m| m.evaluate(&value), place, store)
    }

    /// Copies an aggregate, and gives where to.
    pub fn copy(self, from: Code<'a>, place: Place<'a>, size: Slots) -> Code<'a> {
        let copy = move |stack: &mut [Value], from: Value, to: Slots| {
            stack.copy_within(from as Slots..from as Slots + size, to);
            to as Value
        };
        self.at(move |m| m.evaluate(&from), place, copy)
    }

    /// Zeroes slots of the current frame.
    pub fn clear(self, first: Slots, size: Slots) -> Code<'a> {
        if size == 1 {
            return self.store(Code::Constant(0), Place::local(first));
        }
        self.code(move |m| {
            m.stack[m.frame + first..][..size].fill(0);
            Ok(0)
        })
    }

    /// Whether two aggregates are equal.
    pub fn equal_parts(self, left: Code<'a>, right: Code<'a>, size: Slots) -> Code<'a> {
        self.code(move |m| {
            let (left, right) = (m.evaluate(&left)? as Slots, m.evaluate(&right)? as Slots);
            Ok((m.stack[left..][..size] == m.stack[right..][..size]).into())
        })
    }
}
