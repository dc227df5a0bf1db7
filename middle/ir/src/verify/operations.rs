//! The rule for each operation, given that its operands are valid.

use super::{Check, Privilege, Scope, Verifier, ensure};
use crate::{Arithmetic, Claim, ClassId, Expr, FunctionId, Op, Type, TypeKind};

impl<'a> Verifier<'_, 'a> {
    pub(super) fn operation(&self, node: Expr<'a>) -> Check {
        let program = self.program;
        ensure(
            !node.op.is_raw() || self.privilege == Privilege::Raw,
            "this operation is only for the runtime library",
        )?;
        self.well_formed(node.ty)?;
        let number = |ty: Type| ty.is_integer() || ty == Type::BYTE;
        let has_spelling = |ty: Type| number(ty) || matches!(ty, Type::FLOAT64 | Type::STRING);
        match (node.op, node.operands) {
            (Op::Constant(value), []) => {
                let is_null = value == 0 && program.is_nullable(node.ty);
                let fits = node.ty.range().map_or(is_null, |range| range.contains(&value));
                return ensure(fits, "the constant is not a value of its type");
            }
            (Op::Text(_) | Op::Float(_) | Op::Read(_) | Op::Address(_) | Op::Exhausted(_), []) => {}
            (Op::Variable(id), []) => {
                if self.variables[id] != Scope::Open && !program.variable(id).global {
                    return Err(format!("`{}` is not in scope", program.variable(id).name));
                }
            }
            (Op::Field(_), [record]) => ensure(matches!(program.kind(record.ty), TypeKind::Record(_)), "not a record")?,
            (Op::Index, [array, index]) => {
                ensure(matches!(program.kind(array.ty), TypeKind::Array(..)), "not an array")?;
                ensure(index.ty.is_integer(), "the index is not an integer")?;
            }
            (Op::Deref, [_]) => {}
            (Op::Attribute(field), [object]) => {
                self.conforms(object.ty, program.object_type(program.field(field).class))?
            }
            (Op::Assign, [value, place]) => {
                ensure(place.is_place(), "the second operand is not a place")?;
                let fixed = program.is_downward(place.ty) && self.privilege == Privilege::Ordinary;
                ensure(!fixed, "a reference or a closure cannot be assigned")?;
                self.conforms(value.ty, place.ty)?;
            }
            (Op::Ref, [place]) => {
                let stays = !place.is_in_heap() || self.privilege == Privilege::Raw;
                ensure(place.is_place() && stays, "not a place that stays where it is")?;
            }
            (Op::Let(variable), [value]) => self.conforms(value.ty, program.variable(variable).ty)?,
            (Op::Let(variable), []) => {
                let needs_value = program.is_downward(program.variable(variable).ty) || node.claims(Claim::Unzeroed);
                ensure(!needs_value || self.privilege == Privilege::Raw, "this variable needs a value")?;
            }
            (Op::Aggregate, []) if self.privilege == Privilege::Raw => return Ok(()),
            (Op::Aggregate, parts) => {
                ensure(
                    !parts.is_empty() && parts.len() == program.part_count(node.ty) as usize,
                    "wrong number of parts",
                )?;
                let wanted = (0..).map_while(|position| program.part(node.ty, position)).map(|(ty, _)| ty);
                return self.arguments(parts, wanted);
            }
            (Op::Arithmetic(operation), [left, right]) => {
                let is_float = left.ty == Type::FLOAT64 && operation != Arithmetic::Remainder;
                ensure(left.ty.is_integer() || is_float, "the operands are not integers")?;
                self.conforms(right.ty, left.ty)?;
            }
            (Op::Checked(Arithmetic::Remainder), _) => return Err("a remainder cannot overflow".into()),
            (Op::Bitwise(_) | Op::Checked(_), [_, _]) => self.arguments(node.operands, [Type::INT32; 2])?,
            (Op::Compare(relation), [left, right]) if relation.is_equality() => {
                let census = program.census(left.ty);
                let has_bits_only = !program.is_aggregate(left.ty) || census.strings == 0 && census.floats == 0;
                let comparable = left.ty.has_value() && !program.is_downward(left.ty) && has_bits_only;
                ensure(comparable, "values of this type cannot be compared")?;
                if self.class(left).and(self.class(right)).is_err() {
                    self.conforms(right.ty, left.ty)?;
                }
            }
            (Op::Compare(_), [left, right]) => {
                ensure(has_spelling(left.ty), "the operands are not numbers or strings")?;
                self.conforms(right.ty, left.ty)?;
            }
            (Op::Not, [_]) | (Op::And | Op::Or, [_, _]) => self.arguments(node.operands, [Type::BOOL; 2])?,
            (Op::Convert, [value]) if [value.ty, node.ty].contains(&Type::FLOAT64) => {
                return ensure([value.ty, node.ty].contains(&Type::INT32), "a `float64` converts to and from `int32`");
            }
            (Op::Convert, [value]) => return ensure(number(value.ty) && number(node.ty), "not between numbers"),
            (Op::Block, []) => {}
            (Op::Block, [.., last]) | (Op::Label(_), [last]) => return self.tail(last, node.ty),
            (Op::If, [condition, then, otherwise]) => {
                self.conforms(condition.ty, Type::BOOL)?;
                return self.tail(then, node.ty).and(self.tail(otherwise, node.ty));
            }
            (Op::Switch(cases), [value, branches @ .., otherwise]) => {
                let cases = program.cases(cases);
                let values = value.ty.range().filter(|_| number(value.ty));
                let values = values.ok_or("a switch is on an integer or a byte")?;
                ensure(cases.iter().all(|case| values.contains(&case.value)), "a case is not a value of the type")?;
                ensure(cases.iter().all(|case| case.branch < branches.len()), "a case has no branch")?;
                ensure(cases.windows(2).all(|pair| pair[0].value < pair[1].value), "two cases have one value")?;
                return branches.iter().chain([otherwise]).try_for_each(|branch| self.tail(branch, node.ty));
            }
            (Op::Halt, [status]) => self.conforms(status.ty, Type::BYTE)?,
            (Op::While, [condition, _]) if node.ty == Type::NEVER => {
                return ensure(
                    condition.ty == Type::BOOL && condition.constant() == Some(1),
                    "a loop that may end is `never`",
                );
            }
            (Op::While, [condition, _]) => self.conforms(condition.ty, Type::BOOL)?,
            (Op::Exit(label), [] | [_]) => match self.labels[label] {
                Some((function, ty)) if function == self.current => self.leaves_with(node, ty)?,
                _ => return Err("the exit is not inside its label".into()),
            },
            (Op::Return, [] | [_]) => self.leaves_with(node, program.function(self.current).result)?,
            (Op::TailCall, [call]) => {
                ensure(call.op.is_call(), "not a call")?;
                let conforms = self.conforms(call.ty, program.function(self.current).result);
                conforms.map_err(|fault| format!("a tail call's result is this function's: {fault}"))?;
            }
            (Op::Fail(_), [] | [_]) => self.arguments(node.operands, [Type::STRING])?,
            (Op::Call(id), arguments) => {
                self.callable(id)?;
                let parameters = program.function(id).parameters;
                ensure(arguments.len() == parameters.len(), "wrong number of arguments")?;
                self.arguments(arguments, parameters.iter().map(|&parameter| program.variable(parameter).ty))?;
            }
            (Op::Closure(id) | Op::FunctionValue(id) | Op::Code(id), []) => self.callable(id)?,
            (Op::CallClosure | Op::CallValue, [arguments @ .., callee]) => {
                let parameters = match (node.op, program.kind(callee.ty)) {
                    (Op::CallClosure, TypeKind::Closure(parameters, _)) => parameters,
                    (Op::CallValue, TypeKind::Function(parameters, _)) => parameters,
                    (Op::CallClosure, _) => return Err("not a closure".into()),
                    _ => return Err("not a function value".into()),
                };
                ensure(arguments.len() == parameters.len(), "wrong number of arguments")?;
                self.arguments(arguments, parameters.iter().copied())?;
            }
            (Op::New(_), []) => {}
            (Op::New(class), values) => {
                let fields = program.all_fields(class);
                ensure(values.len() == fields.len(), "wrong number of fields")?;
                self.arguments(values, fields.iter().map(|&field| program.field(field).ty))?;
            }
            (Op::CallMethod(method), [arguments @ .., receiver]) => {
                let Some(&(class, function)) = self.hierarchy.definitions(method).first() else {
                    return Err("no class defines the method".into());
                };
                self.conforms(receiver.ty, program.object_type(class))?;
                let parameters = program.function(function).parameters;
                ensure(arguments.len() + 1 == parameters.len(), "wrong number of arguments")?;
                self.arguments(arguments, parameters.iter().map(|&parameter| program.variable(parameter).ty))?;
            }
            (Op::Require(_), [_]) if self.privilege == Privilege::Raw && node.ty == Type::STRING => {}
            (Op::Require(_), [value]) => ensure(program.is_nullable(value.ty), "this cannot be null")?,
            (Op::Copy | Op::Is(_), [object]) => drop(self.class(object)?),
            (Op::Cast, [object]) => return self.class(object).and(self.class(node)).map(drop),
            (Op::NewVector, [length]) => {
                ensure(matches!(program.kind(node.ty), TypeKind::Vector(_)), "its type is not a vector's")?;
                return self.conforms(length.ty, Type::INT32);
            }
            (Op::CopyElements, [from, _, _, _, _]) => {
                ensure(matches!(program.kind(from.ty), TypeKind::Vector(_)), "not a vector")?;
                self.arguments(node.operands, [from.ty, Type::INT32, from.ty, Type::INT32, Type::INT32])?;
            }
            (Op::Length, [sequence]) => self.sequence(sequence)?,
            (Op::Element, [sequence, index]) => {
                self.sequence(sequence)?;
                ensure(index.ty.is_integer(), "the index is not an integer")?;
            }
            (Op::ToString, [value]) => {
                let is_bytes =
                    matches!(program.kind(value.ty), TypeKind::Vector(Type::BYTE) | TypeKind::Array(_, Type::BYTE));
                ensure(
                    number(value.ty) || value.ty == Type::FLOAT64 || is_bytes,
                    "only a number, a byte or an array of bytes makes a string",
                )?;
            }
            (Op::ParseInteger | Op::ParseFloat, [_]) | (Op::Concat, [_, _]) => {
                self.arguments(node.operands, [Type::STRING; 2])?
            }
            (Op::Slice, [_, _, _]) => self.arguments(node.operands, [Type::STRING, Type::INT32, Type::INT32])?,
            (Op::Write, [value]) => ensure(has_spelling(value.ty), "only a number, a byte or a string can be written")?,
            (Op::Memory(_) | Op::Reinterpret, [_]) | (Op::CallIndirect, [.., _]) | (Op::Primitive(_), _) => {
                return ensure(node.operands.iter().all(|operand| operand.ty.has_value()), "an operand has no value");
            }
            (Op::Below, [_, _]) => self.arguments(node.operands, [Type::WORD; 2])?,
            (Op::Octet, [address]) => self.conforms(address.ty, Type::WORD)?,
            _ => return Err("wrong number of operands".into()),
        }
        match program.implied_type(node.op, node.operands) {
            // A place has exactly its own type, or an assignment could store an ancestor in it.
            Some(implied) if node.is_place() => {
                ensure(implied == node.ty, "a place is given another type than its own")
            }
            Some(implied) => self.conforms(implied, node.ty),
            None => Err("the operand has no such part".into()),
        }
    }

    fn arguments(&self, arguments: &[Expr], wanted: impl IntoIterator<Item = Type>) -> Check {
        arguments.iter().zip(wanted).try_for_each(|(argument, wanted)| self.conforms(argument.ty, wanted))
    }

    fn leaves_with(&self, node: Expr, wanted: Type) -> Check {
        match node.operands {
            [value] => ensure(wanted.has_value(), "no value is wanted").and(self.conforms(value.ty, wanted)),
            _ => self.conforms(Type::UNIT, wanted),
        }
    }

    fn sequence(&self, node: Expr) -> Check {
        ensure(self.program.element_of(node.ty).is_some(), "not a string or a vector")
    }

    fn class(&self, node: Expr) -> Result<ClassId, String> {
        self.program.class_of(node.ty).ok_or_else(|| "not an object".to_owned())
    }

    fn callable(&self, id: FunctionId) -> Check {
        let function = self.program.function(id);
        if function.body.is_none() {
            return Err(format!("`{}` has no body", function.name));
        }
        if function.nested && self.functions[id] != Scope::Open {
            return Err(format!("`{}` is not in scope", function.name));
        }
        ensure(id != self.program.entry(), "the entry cannot be called")
    }
}
