//! Strings, copying, input and output.

use hourglass_host::{Ending, InputError};
use hourglass_ir::{Expr, Input, Op, Type, TypeKind, failure, float, parse_integer};

use super::Meanings;
use super::floats::{to_float, to_value};
use crate::heap::{Bytes, Cell, Value};
use crate::machine::{Code, Evaluated, Machine, Slots};

impl<'a> Meanings<'a> {
    /// An operation whose operands must stay where the collector sees them.
    pub fn operation(self, operands: &[Code<'a>], node: Expr<'a>) -> Code<'a> {
        let operands = self.list(operands);
        self.code(move |m| m.with_operands(operands, node, |m, first| m.operation(node, first)))
    }

    pub fn length(self, text: Code<'a>) -> Code<'a> {
        self.code(move |m| m.evaluate(&text).map(|text| m.heap.text(text).len() as Value))
    }

    pub fn read(self, input: Input, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| m.read(input, node))
    }
}

impl<'a> Machine<'_, 'a, '_> {
    /// Does what a node says, to operands that are on the stack from `first`.
    fn operation(&mut self, node: Expr<'a>, first: Slots) -> Evaluated {
        let [a, b, c] = [0, 1, 2].map(|position| self.stack[first..self.top].get(position).copied().unwrap_or(0));
        let operand_type = node.operands[0].ty;
        Ok(match node.op {
            Op::Compare(relation) if operand_type == Type::STRING => {
                relation.holds(self.heap.text(a).cmp(self.heap.text(b)) as Value, 0).into()
            }
            Op::Compare(relation) => relation.holds(a, b).into(),
            Op::Copy => {
                let size = self.heap.object(a).map(|(_, fields)| size_of_val(fields)).ok_or_else(|| self.fail(node))?;
                self.reserve(size, node)?;
                self.heap.add(self.heap.get(a).expect("just checked").clone())
            }
            Op::Concat => {
                self.reserve_text(self.heap.text(a).len() + self.heap.text(b).len(), node)?;
                let (first, second) = (self.heap.text(a), self.heap.text(b));
                let mut both = Bytes::with_capacity(first.len() + second.len());
                both.insert_from_slice(0, first);
                both.insert_from_slice(first.len(), second);
                self.heap.add(Cell::Text(both))
            }
            Op::Slice if b < 0 || c < 0 || (b + c) as usize > self.heap.text(a).len() => return Err(self.fail(node)),
            Op::Slice => {
                self.reserve_text(c as usize, node)?;
                self.heap.add(Cell::Text(Bytes::from_slice(&self.heap.text(a)[b as usize..][..c as usize])))
            }
            Op::Element => {
                let byte = usize::try_from(b).ok().and_then(|index| self.heap.text(a).get(index).copied());
                byte.ok_or_else(|| self.fail(node))?.into()
            }
            Op::ToString => {
                let bytes = self.spell(a, operand_type).ok_or_else(|| self.fail(node))?;
                self.reserve_text(bytes.len(), node)?;
                self.heap.add(Cell::Text(bytes))
            }
            Op::ParseInteger => parse_integer(self.heap.text(a)).into(),
            Op::ParseFloat => to_value(float::parse(self.heap.text(a))),
            Op::Write => {
                let written = match operand_type {
                    Type::STRING => self.console.write(self.heap.text(a)),
                    Type::BYTE => self.console.write(&[a as u8]),
                    Type::FLOAT64 => self.console.write(float::format(to_float(a)).as_bytes()),
                    _ => self.console.write_integer(a as i32),
                };
                written.map(|()| 0).map_err(|error| self.end(Ending::Disconnected(error), node))?
            }
            op => unreachable!("the verifier denies {op:?} to ordinary programs"),
        })
    }

    /// The string that a value makes, unless it is null.
    fn spell(&mut self, value: Value, ty: Type) -> Option<Bytes> {
        let bytes = |scalars: &[Value]| scalars.iter().map(|&byte| byte as u8).collect();
        Some(match self.program.kind(ty) {
            TypeKind::Array(length, _) => bytes(&self.stack[value as Slots..][..length as Slots]),
            TypeKind::Vector(_) => bytes(self.heap.scalars(value)?),
            _ if ty == Type::BYTE => bytes(&[value]),
            _ if ty == Type::FLOAT64 => Bytes::from_slice(float::format(to_float(value)).as_bytes()),
            _ => Bytes::from_slice(value.to_string().as_bytes()),
        })
    }

    /// Makes room for a string, whose length must also be an `int32`.
    fn reserve_text(&mut self, length: usize, node: Expr<'a>) -> Evaluated<()> {
        self.reserve(if i32::try_from(length).is_ok() { length } else { usize::MAX / 2 }, node)
    }

    fn read(&mut self, input: Input, node: Expr<'a>) -> Evaluated {
        let console = &mut *self.console;
        let result = match input {
            Input::Byte => console.read_byte().map(Value::from),
            Input::Integer => console.read_integer().map(Value::from),
            Input::WideInteger => console.read_wide_integer().map(Value::from),
            Input::ExactByte => {
                console.read_exact_byte().map(|byte| byte.map_or(-1, Value::from)).map_err(InputError::from)
            }
            Input::SkipLine => console.skip_line().map(|()| 0),
            Input::AtLineEnd => console.at_line_end().map(Value::from).map_err(InputError::from),
            Input::AtInputEnd => console.peek().map(|next| next.is_none().into()).map_err(InputError::from),
            _ => {
                let mut line = Vec::new();
                loop {
                    match self.console.read_byte() {
                        Err(InputError::Disconnected(error)) => break Err(InputError::Disconnected(error)),
                        Ok(byte) if byte != b'\n' && line.len() <= self.memory => line.push(byte),
                        _ => {
                            self.reserve_text(line.len(), node)?;
                            break Ok(self.heap.add(Cell::Text(line.into())));
                        }
                    }
                }
            }
        };
        let program = self.program;
        let report = |message: &str| failure::report(failure::own_or(program, node, message), node.span);
        result.map_err(|error| self.end(error.ending(report), node))
    }
}
