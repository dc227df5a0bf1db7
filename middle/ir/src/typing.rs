//! The type that an operation and its operands imply. The builder, the reader and the printer all use this one rule,
//! which is why the text form can leave most types out.

use crate::{Expr, Input, Op, Program, Type, TypeKind};

/// The type of a choice between two branches.
fn either(first: Type, second: Type) -> Type {
    match (first, second) {
        (Type::NEVER, only) | (only, Type::NEVER) => only,
        (_, Type::UNIT) => Type::UNIT,
        _ => first,
    }
}

impl Program<'_> {
    /// The implied type, if there is one. Ill-typed operands give some answer or none, and the verifier objects later.
    pub(crate) fn implied_type(&self, op: Op, operands: &[Expr]) -> Option<Type> {
        let first = operands.first().map(|operand| operand.ty);
        Some(match op {
            Op::Text(_) | Op::Concat | Op::Slice | Op::ToString | Op::Read(Input::Line) => Type::STRING,
            Op::Float(_) | Op::ParseFloat => Type::FLOAT64,
            Op::Element => self.element_of(first?)?,
            Op::Variable(variable) => self.variable(variable).ty,
            Op::Field(position) => self.part(first?, position)?.0,
            Op::Index => self.part(first?, 0)?.0,
            Op::Deref => match self.kind(first?) {
                TypeKind::Ref(target) => target,
                _ => return None,
            },
            Op::Attribute(field) => self.field(field).ty,
            Op::Ref => self.ref_type(first?),
            Op::Assign | Op::Let(_) | Op::Define(_) | Op::While | Op::Write | Op::Read(Input::SkipLine) => Type::UNIT,
            Op::CopyElements => Type::UNIT,
            Op::Arithmetic(_) | Op::Copy | Op::Require(_) | Op::Label(_) => first?,
            Op::Compare(_) | Op::Below | Op::Not | Op::And | Op::Or | Op::Is(_) => Type::BOOL,
            Op::Read(Input::AtLineEnd | Input::AtInputEnd) => Type::BOOL,
            Op::Block => operands.last().map_or(Type::UNIT, |last| last.ty),
            Op::If | Op::Switch(_) => operands.get(1..)?.iter().map(|branch| branch.ty).reduce(either)?,
            Op::Exit(_) | Op::Return | Op::TailCall | Op::Halt | Op::Fail(_) | Op::Exhausted(_) => Type::NEVER,
            Op::Call(function) => self.function(function).result,
            Op::Closure(function) => self.signature(function),
            Op::FunctionValue(id) => self.function_type(&self.parameter_types(id), self.function(id).result),
            Op::CallClosure | Op::CallValue => match self.kind(operands.last()?.ty) {
                TypeKind::Closure(_, result) | TypeKind::Function(_, result) => result,
                _ => return None,
            },
            Op::New(class) => self.object_type(class),
            Op::CallMethod(method) => self.method(method).result,
            Op::Length | Op::ParseInteger | Op::Read(Input::WideInteger | Input::ExactByte) => Type::INT32,
            Op::Bitwise(_) | Op::Checked(_) => Type::INT32,
            Op::Read(Input::Byte) | Op::Octet => Type::BYTE,
            Op::Read(Input::Integer) => Type::INT16,
            Op::Memory(_) | Op::Code(_) | Op::Address(_) | Op::Primitive(_) | Op::Reinterpret => Type::WORD,
            Op::Constant(_) | Op::Aggregate | Op::Convert | Op::Cast | Op::NewVector | Op::CallIndirect => return None,
        })
    }
}
