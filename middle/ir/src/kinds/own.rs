//! The kinds that a node has by itself, whatever its operands hold.

use super::Kinds;
use crate::{Input, Node, Op, Program, Type, failure};

const NONE: Kinds = Kinds(0);

fn only_if(holds: bool, kinds: Kinds) -> Kinds {
    if holds { kinds } else { NONE }
}

impl Kinds {
    /// The kinds of a node apart from its operands.
    #[inline]
    pub(crate) fn own(program: &Program, node: &Node) -> Kinds {
        let has_strings = |ty: Type| program.census(ty).strings > 0;
        let of_declarations = match (node.op, node.operands) {
            (Op::Variable(variable), _) => only_if(program.variable(variable).global, Kinds::GLOBAL),
            (Op::Let(variable), []) => only_if(has_strings(program.variable(variable).ty), Kinds::MANAGED),
            (Op::Aggregate, []) => only_if(has_strings(node.ty), Kinds::MANAGED),
            _ => NONE,
        };
        let of_type = match node.ty {
            Type::FLOAT64 => Kinds::FLOAT,
            ty => only_if(program.is_aggregate(ty), Kinds::COMPOUND),
        };
        Kinds::of_operation(node) | of_declarations | of_type
    }

    /// Those of a node's own kinds that do not depend on what its program says of variables and types.
    #[inline]
    pub fn of_operation(node: &Node) -> Kinds {
        let of_operation = match (node.op, node.operands) {
            (Op::Constant(_) | Op::Variable(_), _) => return Kinds::ANY,

            // Numbers.
            (Op::Bitwise(_), _) => Kinds::BITS,
            (Op::Checked(_), _) => Kinds::CHECKED,

            // Variables and places.
            (Op::Let(_), []) => Kinds::LET | Kinds::ZEROING,
            (Op::Let(_), [value, ..]) => match value.op {
                Op::Constant(0) => Kinds::LET | Kinds::ZEROING,
                Op::Variable(_) => Kinds::LET | Kinds::COPY,
                _ => Kinds::LET,
            },
            (Op::Assign, [_, place]) if place.root().variable().is_some() => Kinds::ASSIGNMENT,
            (Op::Assign, _) => Kinds::STORE,
            (Op::Ref | Op::Deref | Op::Field(_) | Op::Index, _) => Kinds::COMPOUND,

            // Control.
            (Op::Block | Op::If | Op::Label(_), _) => Kinds::CONTROL,
            (Op::Switch(_), _) => Kinds::CONTROL | Kinds::SWITCH,
            (Op::Halt, _) => Kinds::CONSOLE | Kinds::HALT,
            (Op::While, _) => Kinds::CONTROL | Kinds::LOOP,
            (Op::Exit(_) | Op::Return, _) => Kinds::JUMP,
            (Op::TailCall, _) => Kinds::JUMP | Kinds::TAIL_CALL,

            // Functions.
            (Op::Call(_), _) => Kinds::CALL,
            (Op::Define(_) | Op::Closure(_), _) => Kinds::CLOSURE,
            (Op::CallClosure, _) => Kinds::CLOSURE | Kinds::UNKNOWN_CALL,
            (Op::FunctionValue(_), _) => Kinds::FUNCTION_VALUE | Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::CallValue, _) => Kinds::FUNCTION_VALUE | Kinds::MANAGED | Kinds::UNKNOWN_CALL,
            (Op::CallIndirect, _) => Kinds::UNKNOWN_CALL,

            // The heap.
            (Op::New(_), _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::NEW,
            (Op::Copy | Op::Concat | Op::Slice, _) => Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::NewVector, _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::ELEMENTS,
            (Op::Element, _) => Kinds::MANAGED | Kinds::ELEMENTS,
            (Op::CopyElements, _) => Kinds::MANAGED | Kinds::ELEMENTS | Kinds::STORE,
            (Op::ToString, _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::STRING_ROUTINE,
            (Op::Compare(relation), [left, _]) if left.ty == Type::STRING => {
                Kinds::MANAGED | only_if(!relation.is_equality(), Kinds::STRING_ROUTINE)
            }
            (Op::CallMethod(_), _) => Kinds::MANAGED | Kinds::CLASS_DEPENDENT | Kinds::UNKNOWN_CALL,
            (Op::Is(_) | Op::Cast, _) => Kinds::MANAGED | Kinds::CLASS_DEPENDENT,
            (Op::Text(_) | Op::Attribute(_) | Op::Length | Op::ParseInteger | Op::ParseFloat, _) => Kinds::MANAGED,

            // Input and output.
            (Op::Read(Input::Line), _) => Kinds::CONSOLE | Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::Read(Input::WideInteger | Input::ExactByte), _) => Kinds::CONSOLE | Kinds::FINE_INPUT,
            (Op::Read(_) | Op::Write, _) => Kinds::CONSOLE,

            // Raw operations.
            (Op::Primitive(_), _) => Kinds::CONSOLE | Kinds::STORE,
            (Op::Code(_) | Op::Address(_), _) => Kinds::ADDRESS,
            _ => NONE,
        };
        Kinds::ANY | of_operation | only_if(failure::can_fail(node), Kinds::FAILURE)
    }
}
