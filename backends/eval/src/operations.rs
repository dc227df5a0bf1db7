//! The rules for the operations that take the values of all their operands.

use std::cmp::Ordering;
use std::ops::Range;

use hourglass_host::{Ending, InputError, Resource};
use hourglass_ir::{Arithmetic, Bitwise, ClassId, Comparison, Expr, Input, Op, Type, failure, float, parse_integer};

use crate::evaluate::{Evaluator, Jump};
use crate::value::Value::{self, Aggregate, Float, Integer, Nothing, Null, Object, Vector};
use crate::value::{Location, Place};

impl<'a> Evaluator<'_, 'a, '_> {
    pub fn operate(&mut self, node: Expr<'a>, values: Vec<Value>) -> Result<Value, Jump> {
        let program = self.program;
        Ok(match (node.op, &values[..]) {
            (Op::Constant(_), _) if program.is_nullable(node.ty) => Null,
            (Op::Constant(value), _) => Integer(value),
            (Op::Float(value), _) => Float(program.float(value)),
            (Op::Text(text), _) => self.store.string(program.text(text)),
            (Op::Aggregate, _) => Aggregate(values),

            (Op::Arithmetic(operation), &[Float(left), Float(right)]) => Float(match operation {
                Arithmetic::Add => left + right,
                Arithmetic::Subtract => left - right,
                Arithmetic::Multiply => left * right,
                Arithmetic::Divide | Arithmetic::Remainder => left / right,
            }),
            (Op::Arithmetic(operation) | Op::Checked(operation), &[Integer(left), Integer(right)]) => {
                let (left, right) = (i64::from(left), i64::from(right));
                let exact = match operation {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    _ if right == 0 => return Err(self.fail_saying(node, failure::DIVISION_BY_ZERO)),
                    Arithmetic::Divide => left / right,
                    Arithmetic::Remainder => left % right,
                };
                let wraps = node.ty == Type::INT32 && node.op == Op::Arithmetic(operation);
                if wraps { Integer(exact as i32) } else { self.within_range(exact, node)? }
            }
            (Op::Bitwise(operation), &[Integer(left), Integer(right)]) => Integer(match operation {
                Bitwise::And => left & right,
                Bitwise::Or => left | right,
                Bitwise::Xor => left ^ right,
                Bitwise::ShiftLeft => left << right.rem_euclid(32),
                Bitwise::ShiftRight => left >> right.rem_euclid(32),
                Bitwise::ShiftRightUnsigned => (left as u32 >> right.rem_euclid(32)) as i32,
            }),
            (Op::Convert, &[Integer(number)]) if node.ty == Type::FLOAT64 => Float(number.into()),
            (Op::Convert, &[Integer(number)]) => self.within_range(number.into(), node)?,
            (Op::Convert, &[Float(number)]) if node.ty == Type::FLOAT64 => Float(number),
            (Op::Convert, &[Float(number)]) if number.is_nan() => return Err(self.fail(node)),
            (Op::Convert, &[Float(number)]) => self.within_range(number as i64, node)?,

            (Op::Compare(relation), [left, right]) => Value::truth(match relation {
                Comparison::Eq => left == right,
                Comparison::Ne => left != right,
                Comparison::Lt => order(left, right).is_some_and(Ordering::is_lt),
                Comparison::Le => order(left, right).is_some_and(Ordering::is_le),
                Comparison::Gt => order(left, right).is_some_and(Ordering::is_gt),
                Comparison::Ge => order(left, right).is_some_and(Ordering::is_ge),
            }),
            (Op::Not, [truth]) => Value::truth(!truth.is_true()),
            (Op::And, [left, right]) => Value::truth(left.is_true() && right.is_true()),
            (Op::Or, [left, right]) => Value::truth(left.is_true() || right.is_true()),

            (Op::New(class), []) => {
                let zeros = program.all_fields(class).into_iter().map(|field| self.zero(program.field(field).ty, node));
                let zeros = zeros.collect::<Result<_, _>>()?;
                self.new_object(class, Aggregate(zeros))
            }
            (Op::New(class), _) => self.new_object(class, Aggregate(values)),
            (Op::Copy, [Object(class, fields)]) => self.new_object(*class, fields.0.borrow().clone()),
            (Op::Is(ancestor), &[Object(class, _)]) => Value::truth(self.descends(class, ancestor)),
            (Op::Cast, [object]) => match (object, program.class_of(node.ty)) {
                (&Object(class, _), Some(wanted)) if !self.descends(class, wanted) => return Err(self.fail(node)),
                _ => object.clone(),
            },
            (Op::Require(_), [Null]) => return Err(self.fail(node)),
            (Op::Require(_), [value]) => value.clone(),

            (Op::NewVector, &[Integer(length)]) => {
                let length = u64::try_from(length).map_err(|_| self.fail(node))?;
                let element = program.element_of(node.ty).expect("a vector has elements");
                let scalars = length * self.scalars_in(element);
                self.make_room(scalars, node)?;
                let elements = (0..length).map(|_| Value::zero(program, element)).collect();
                Vector(self.store.location(Aggregate(elements), scalars))
            }
            (Op::Length, [Vector(elements)]) => Integer(length_of(elements) as i32),
            (Op::CopyElements, [Vector(from), start, Vector(to), at, count]) => {
                let source = range(start, count, length_of(from)).ok_or_else(|| self.fail(node))?;
                let destination = range(at, count, length_of(to)).ok_or_else(|| self.fail(node))?;
                let copied = from.0.borrow_mut().parts()[source].to_vec();
                to.0.borrow_mut().parts()[destination].clone_from_slice(&copied);
                Nothing
            }

            (Op::Length, [Value::String(bytes)]) => Integer(bytes.len() as i32),
            (Op::Element, [Value::String(bytes), index]) => {
                let one = range(index, &Integer(1), bytes.len()).ok_or_else(|| self.fail(node))?;
                Integer(bytes[one.start].into())
            }
            (Op::Concat, [Value::String(left), Value::String(right)]) => self.store.string(&[&**left, right].concat()),
            (Op::Slice, [Value::String(bytes), start, length]) => {
                let part = range(start, length, bytes.len()).ok_or_else(|| self.fail(node))?;
                self.store.string(&bytes[part])
            }
            (Op::ParseInteger, [Value::String(bytes)]) => Integer(parse_integer(bytes)),
            (Op::ParseFloat, [Value::String(bytes)]) => Float(float::parse(bytes)),
            (Op::ToString, [value]) if *value != Null => self.store.string(&text_of(value, node.operands[0].ty)),

            (Op::Write, [value]) => {
                self.console.write(&text_of(value, node.operands[0].ty)).map_err(Ending::Disconnected)?;
                Nothing
            }
            (Op::Read(input), _) => self.read(input).map_err(|error| {
                error.ending(|message| failure::report(failure::own_or(program, node, message), node.span))
            })?,
            (Op::Halt, [status]) => return Err(Ending::halted(status.integer() as u8).into()),
            (Op::Fail(message), detail) => {
                let detail = detail.first().map(|detail| text_of(detail, Type::STRING)).unwrap_or_default();
                let message = program.message(message) + String::from_utf8_lossy(&detail);
                return Err(Ending::Failed(failure::report(message, node.span)).into());
            }

            // What is left needs an object or a vector, and has been given null.
            _ if values.contains(&Null) => return Err(self.fail_saying(node, failure::NULL)),
            (op, _) => unreachable!("the verifier denies {op:?} to ordinary programs"),
        })
    }

    fn read(&mut self, input: Input) -> Result<Value, InputError> {
        let console = &mut *self.console;
        Ok(match input {
            Input::Byte => Integer(console.read_byte()?.into()),
            Input::ExactByte => Integer(console.read_exact_byte()?.map_or(-1, i32::from)),
            Input::Integer => Integer(console.read_integer()?),
            Input::WideInteger => Integer(console.read_wide_integer()?),
            Input::AtLineEnd => Value::truth(console.at_line_end()?),
            Input::AtInputEnd => Value::truth(console.peek()?.is_none()),
            Input::SkipLine => console.skip_line().map(|()| Nothing)?,
            Input::Line => {
                let mut line = Vec::new();
                // An endless line is cut off once it is enough to fill the store.
                while !console.at_line_end()? && line.len() as u64 <= self.store.limit {
                    line.push(console.read_byte()?);
                }
                if console.peek()?.is_some() {
                    console.read_byte()?;
                }
                self.store.string(&line)
            }
            _ => unreachable!("there is no other way of reading"),
        })
    }

    /// A number as the node's type, if that has it.
    fn within_range(&self, number: i64, node: Expr<'a>) -> Result<Value, Jump> {
        let range = node.ty.range().expect("the result is an integer");
        i32::try_from(number).ok().filter(|number| range.contains(number)).map(Integer).ok_or_else(|| self.fail(node))
    }

    fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.program.ancestry(class).any(|class| class == ancestor)
    }

    fn new_object(&mut self, class: ClassId, fields: Value) -> Value {
        let sizes =
            self.program.all_fields(class).into_iter().map(|field| self.scalars_in(self.program.field(field).ty));
        Object(class, self.store.location(fields, sizes.sum()))
    }

    pub fn zero(&self, ty: Type, node: Expr<'a>) -> Result<Value, Jump> {
        self.make_room(self.scalars_in(ty), node)?;
        Ok(Value::zero(self.program, ty))
    }

    pub fn scalars_in(&self, ty: Type) -> u64 {
        self.program.census(ty).scalars.into()
    }

    fn make_room(&self, scalars: u64, node: Expr<'a>) -> Result<(), Jump> {
        if self.store.has_room_for(scalars) { Ok(()) } else { Err(Resource::Memory.exhausted(node.span).into()) }
    }

    /// The end of a run in which a node's check has failed.
    pub fn fail(&self, node: Expr<'a>) -> Jump {
        Ending::Failed(failure::report(failure::wording(self.program, node), node.span)).into()
    }

    /// The same, for a node that can fail in more than one way.
    pub fn fail_saying(&self, node: Expr<'a>, message: &str) -> Jump {
        Ending::Failed(failure::report(failure::own_or(self.program, node, message), node.span)).into()
    }
}

/// NaN is in no order with anything.
fn order(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Float(left), Float(right)) => left.partial_cmp(right),
        (Value::String(left), Value::String(right)) => Some(left.cmp(right)),
        _ => Some(left.integer().cmp(&right.integer())),
    }
}

fn length_of(vector: &Location) -> usize {
    Place::whole(vector.clone()).part_count()
}

/// So many positions from a start, if they are all within a length.
fn range(start: &Value, count: &Value, length: usize) -> Option<Range<usize>> {
    let start = usize::try_from(start.integer()).ok()?;
    let end = start + usize::try_from(count.integer()).ok()?;
    (end <= length).then_some(start..end)
}

/// What `write` writes, and `to_string` gives.
fn text_of(value: &Value, ty: Type) -> Vec<u8> {
    match value {
        &Integer(byte) if ty == Type::BYTE => vec![byte as u8],
        Integer(number) => number.to_string().into_bytes(),
        &Float(number) => float::format(number).into_bytes(),
        Value::String(bytes) => bytes.to_vec(),
        Aggregate(bytes) => bytes.iter().map(|byte| byte.integer() as u8).collect(),
        Vector(bytes) => text_of(&bytes.0.borrow(), ty),
        _ => unreachable!("the verifier has checked the types"),
    }
}
