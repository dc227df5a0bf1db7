//! Making objects, their fields, and tests of their classes.

use std::ops::Range;

use hourglass_ir::Expr;

use super::Meanings;
use crate::heap::{Cell, Fields, Value};
use crate::machine::{Code, Evaluated, Machine};

impl<'a> Meanings<'a> {
    /// An object with `size` fields, which are zero if no values are given for them.
    pub fn new_object(self, class: u32, size: usize, values: &[Code<'a>], node: Expr<'a>) -> Code<'a> {
        let values = self.list(values);
        self.code(move |m| {
            m.with_operands(values, node, |m, first| {
                m.reserve(size * size_of::<Value>(), node)?;
                let fields = if values.is_empty() {
                    Fields::from_elem(0, size)
                } else {
                    Fields::from_slice(&m.stack[first..m.top])
                };
                Ok(m.heap.add(Cell::Object { class, fields }))
            })
        })
    }

    /// An object whose fields are copied from the `size` slots at the address that `values` gives.
    pub fn object_from(self, class: u32, size: usize, values: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let first = m.evaluate(&values)? as usize;
            m.reserve(size * size_of::<Value>(), node)?;
            Ok(m.heap.add(Cell::Object { class, fields: Fields::from_slice(&m.stack[first..first + size]) }))
        })
    }

    pub fn attribute(self, object: Code<'a>, position: usize, node: Expr<'a>) -> Code<'a> {
        let get = move |m: &mut Machine<'_, 'a, '_>, object: Value| {
            m.heap.field(object, position).copied().ok_or_else(|| m.fail(node))
        };
        match object {
            Code::Variable(slot) => self.code(move |m| get(m, m.get(slot))),
            _ => self.code(move |m| m.evaluate(&object).and_then(|object| get(m, object))),
        }
    }

    pub fn set_attribute(self, value: Code<'a>, object: Code<'a>, position: usize, node: Expr<'a>) -> Code<'a> {
        let set = move |m: &mut Machine<'_, 'a, '_>, value: Value| {
            let object = m.evaluate(&object)?;
            let Some(field) = m.heap.field(object, position) else { return Err(m.fail(node)) };
            *field = value;
            Ok(0)
        };
        match object {
            // Finding the object may collect, so the value waits on the stack.
            Code::Closure(_) => self.code(move |m| m.with_operands(&[value], node, |m, first| set(m, m.stack[first]))),
            _ => self.code(move |m| m.evaluate(&value).and_then(|value| set(m, value))),
        }
    }

    /// Whether an object's class number is in a range.
    pub fn is(self, object: Code<'a>, Range { start, end }: Range<u32>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let object = m.evaluate(&object)?;
            Ok((start..end).contains(&class_of(m, object, node)?).into())
        })
    }

    pub fn cast(self, object: Code<'a>, Range { start, end }: Range<u32>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| match m.evaluate(&object)? {
            object if object == 0 || (start..end).contains(&class_of(m, object, node)?) => Ok(object),
            _ => Err(m.fail(node)),
        })
    }

    pub fn require(self, object: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| match m.evaluate(&object)? {
            0 => Err(m.fail(node)),
            object => Ok(object),
        })
    }
}

fn class_of<'a>(m: &mut Machine<'_, 'a, '_>, object: Value, node: Expr<'a>) -> Evaluated<u32> {
    m.heap.object(object).map(|(class, _)| class).ok_or_else(|| m.fail(node))
}
