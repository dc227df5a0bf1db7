//! Vectors, and moving values between the frame and any cell of the heap.

use hourglass_ir::{Expr, failure};

use super::Meanings;
use crate::heap::{Cell, Fields, Value, position};
use crate::machine::{Code, Evaluated, Machine, Slots, Unwind};

impl<'a> Meanings<'a> {
    /// A vector whose elements have `size` scalars each.
    pub fn new_vector(self, length: Code<'a>, size: Slots, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let scalars = usize::try_from(m.evaluate(&length)?).map_err(|_| m.fail(node))?.saturating_mul(size);
            m.reserve(scalars.saturating_mul(size_of::<Value>()), node)?;
            Ok(m.heap.add(Cell::Vector(Fields::from_elem(0, scalars))))
        })
    }

    pub fn vector_length(self, vector: Code<'a>, size: Slots, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let vector = m.evaluate(&vector)?;
            let scalars = m.heap.scalars(vector).map(|scalars| scalars.len()).ok_or_else(|| m.fail(node))?;
            Ok(if size == 1 { scalars } else { scalars / size } as Value)
        })
    }

    /// An element that is one scalar, where nothing is collected meanwhile.
    pub fn element(self, vector: Code<'a>, index: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let (vector, index) = (m.evaluate(&vector)?, m.evaluate(&index)?);
            scalar(m, vector, index).copied().ok_or_else(|| no_element(m, vector, node))
        })
    }

    /// Assigns such an element.
    pub fn set_element(self, value: Code<'a>, vector: Code<'a>, index: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let value = m.evaluate(&value)?;
            let vector = m.evaluate(&vector)?;
            let index = m.evaluate(&index)?;
            let Some(element) = scalar(m, vector, index) else { return Err(no_element(m, vector, node)) };
            *element = value;
            Ok(0)
        })
    }

    /// Copies a range of elements that have `size` scalars each.
    pub fn copy_elements(self, operands: &[Code<'a>], size: Slots, node: Expr<'a>) -> Code<'a> {
        let operands = self.list(operands);
        self.code(move |m| {
            m.with_operands(operands, node, |m, first| {
                let [from, start, to, at, count] = std::array::from_fn(|operand| m.stack[first + operand]);
                if from == 0 || to == 0 {
                    return Err(m.fail_with(failure::NULL, node));
                }
                let [start, at, count] = [start, at, count].map(|elements| position(elements * size as Value));
                m.heap.copy_scalars((from, start), (to, at), count).map(|()| 0).ok_or_else(|| m.fail(node))
            })
        })
    }

    /// Where an element starts in the vector that is in the slot `cell`.
    pub fn element_offset(self, cell: Slots, index: Code<'a>, size: Slots, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let offset = m.evaluate(&index)? * size as Value;
            let vector = m.stack[m.frame + cell];
            if scalar(m, vector, offset).is_some() { Ok(offset) } else { Err(no_element(m, vector, node)) }
        })
    }

    /// Copies part of the cell that is in the slot `cell` to the slots from `copy` on.
    pub fn copy_from_cell(self, cell: Slots, offset: Code<'a>, copy: Slots, size: Slots) -> Code<'a> {
        self.code(move |m| with_both(m, cell, &offset, copy..copy + size, |part, slots| slots.copy_from_slice(part)))
    }

    /// The same, the other way.
    pub fn copy_to_cell(self, cell: Slots, offset: Code<'a>, copy: Slots, size: Slots) -> Code<'a> {
        self.code(move |m| with_both(m, cell, &offset, copy..copy + size, |part, slots| part.copy_from_slice(slots)))
    }
}

#[inline(always)]
fn scalar<'m>(m: &'m mut Machine, vector: Value, offset: Value) -> Option<&'m mut Value> {
    m.heap.scalars(vector)?.get_mut(position(offset))
}

#[cold]
fn no_element<'a>(m: &mut Machine<'_, 'a, '_>, vector: Value, node: Expr<'a>) -> Unwind {
    if vector == 0 { m.fail_with(failure::NULL, node) } else { m.fail(node) }
}

/// Does something with a part of a cell and as many slots of the frame.
fn with_both<'a>(
    m: &mut Machine<'_, 'a, '_>,
    cell: Slots,
    offset: &Code<'a>,
    slots: std::ops::Range<Slots>,
    action: impl FnOnce(&mut [Value], &mut [Value]),
) -> Evaluated {
    let offset = m.evaluate(offset)? as usize;
    let frame = &mut m.stack[m.frame..];
    // The part is missing only after a cast that was falsely marked `!`.
    if let Some(part) = m.heap.scalars(frame[cell]).and_then(|scalars| scalars.get_mut(offset..offset + slots.len())) {
        action(part, &mut frame[slots]);
    }
    Ok(0)
}
