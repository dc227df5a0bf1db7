//! `kinds`, a synthesised attribute: what kinds of node a tree holds.
//!
//! ```text
//! kinds(node) = own(node) ∪ kinds(operand) for each operand
//! ```
//!
//! It is computed as each node is built. A pass reads it to leave alone the trees that have nothing for it, and most of
//! a tree's effects follow from it.

use std::ops::BitOr;

use crate::{Input, Node, Op, Program, Type, failure};

/// A set of kinds of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u32);

impl Kinds {
    /// Every node is one of these.
    pub const ANY: Kinds = Kinds(1);
    /// `let`.
    pub const LET: Kinds = Kinds(1 << 1);
    /// `while`.
    pub const LOOP: Kinds = Kinds(1 << 2);
    /// A direct call.
    pub const CALL: Kinds = Kinds(1 << 3);
    /// A nested function, a closure, or a call of one.
    pub const CLOSURE: Kinds = Kinds(1 << 4);
    /// `new`.
    pub const NEW: Kinds = Kinds(1 << 5);
    /// A virtual call, a class test or a cast.
    pub const CLASS_DEPENDENT: Kinds = Kinds(1 << 6);
    /// The address of code or static data.
    pub const ADDRESS: Kinds = Kinds(1 << 7);
    /// Anything whose type is an aggregate or a reference.
    pub const COMPOUND: Kinds = Kinds(1 << 8);
    /// A global variable.
    pub const GLOBAL: Kinds = Kinds(1 << 9);

    /// An assignment to a variable by name, whole or in part.
    pub const ASSIGNMENT: Kinds = Kinds(1 << 10);
    /// Any other assignment, or a primitive.
    pub const STORE: Kinds = Kinds(1 << 11);
    /// Whatever can itself fail.
    pub const FAILURE: Kinds = Kinds(1 << 12);
    /// `exit` or `return`.
    pub const JUMP: Kinds = Kinds(1 << 13);
    /// Input, output, `halt` or a primitive.
    pub const CONSOLE: Kinds = Kinds(1 << 14);
    /// Whatever itself makes an object, a vector or a string.
    pub const ALLOCATION: Kinds = Kinds(1 << 15);
    /// A call through a closure, a value, a method or an address.
    pub const UNKNOWN_CALL: Kinds = Kinds(1 << 16);
    /// An operation on objects or strings, or the zeroing of a string.
    pub const MANAGED: Kinds = Kinds(1 << 17);
    /// A block, a choice, a loop or a label.
    pub const CONTROL: Kinds = Kinds(1 << 18);
    /// A `let` without a value, or with the value 0.
    pub const ZEROING: Kinds = Kinds(1 << 19);
    /// A `let` whose value is a variable.
    pub const COPY: Kinds = Kinds(1 << 20);
    /// `new_vector` or `element`.
    pub const ELEMENTS: Kinds = Kinds(1 << 21);
    /// `to_string`, or order on strings.
    pub const STRING_ROUTINE: Kinds = Kinds(1 << 22);
    /// `switch`.
    pub const SWITCH: Kinds = Kinds(1 << 23);
    /// `halt`.
    pub const HALT: Kinds = Kinds(1 << 24);
    /// `read_int32` or `read_exact_byte`.
    pub const FINE_INPUT: Kinds = Kinds(1 << 25);
    /// A function value, or a call of one.
    pub const FUNCTION_VALUE: Kinds = Kinds(1 << 26);
    /// Anything whose type is `float64`.
    pub const FLOAT: Kinds = Kinds(1 << 27);

    /// The kinds of a node apart from its operands.
    #[inline]
    pub(crate) fn own(program: &Program, node: &Node) -> Kinds {
        let has_strings = |ty: Type| program.census(ty).strings > 0;
        let from_tables = match (node.op, node.operands) {
            (Op::Variable(variable), _) => only_if(program.variable(variable).global, Kinds::GLOBAL),
            (Op::Let(variable), []) => only_if(has_strings(program.variable(variable).ty), Kinds::MANAGED),
            (Op::Aggregate, []) => only_if(has_strings(node.ty), Kinds::MANAGED),
            _ => Kinds::ANY,
        };
        let of_type = match node.ty {
            Type::FLOAT64 => Kinds::FLOAT,
            ty => only_if(program.is_aggregate(ty), Kinds::COMPOUND),
        };
        Kinds::of_operation(node) | from_tables | of_type
    }

    /// Those of a node's own kinds that do not depend on what its program says of variables and types.
    #[inline]
    pub fn of_operation(node: &Node) -> Kinds {
        let of_operation = match (node.op, node.operands) {
            (Op::Constant(_) | Op::Variable(_), _) => return Kinds::ANY,
            (Op::Let(_), []) => Kinds::LET | Kinds::ZEROING,
            (Op::Let(_), [value, ..]) => match value.op {
                Op::Constant(0) => Kinds::LET | Kinds::ZEROING,
                Op::Variable(_) => Kinds::LET | Kinds::COPY,
                _ => Kinds::LET,
            },
            (Op::Assign, [_, place]) if place.root().variable().is_some() => Kinds::ASSIGNMENT,
            (Op::Assign, _) => Kinds::STORE,
            (Op::Ref | Op::Deref | Op::Field(_) | Op::Index, _) => Kinds::COMPOUND,
            (Op::Compare(relation), [left, _]) if left.ty == Type::STRING => {
                Kinds::MANAGED | only_if(!relation.is_equality(), Kinds::STRING_ROUTINE)
            }

            (Op::Block | Op::If | Op::Label(_), _) => Kinds::CONTROL,
            (Op::Switch(_), _) => Kinds::CONTROL | Kinds::SWITCH,
            (Op::Halt, _) => Kinds::CONSOLE | Kinds::HALT,
            (Op::While, _) => Kinds::CONTROL | Kinds::LOOP,
            (Op::Exit(_) | Op::Return, _) => Kinds::JUMP,
            (Op::Call(_), _) => Kinds::CALL,
            (Op::Define(_) | Op::Closure(_), _) => Kinds::CLOSURE,
            (Op::CallClosure, _) => Kinds::CLOSURE | Kinds::UNKNOWN_CALL,
            (Op::FunctionValue(_), _) => Kinds::FUNCTION_VALUE | Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::CallValue, _) => Kinds::FUNCTION_VALUE | Kinds::MANAGED | Kinds::UNKNOWN_CALL,
            (Op::CallIndirect, _) => Kinds::UNKNOWN_CALL,

            (Op::New(_), _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::NEW,
            (Op::Copy | Op::Concat | Op::Slice, _) => Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::NewVector, _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::ELEMENTS,
            (Op::Element, _) => Kinds::MANAGED | Kinds::ELEMENTS,
            (Op::ToString, _) => Kinds::MANAGED | Kinds::ALLOCATION | Kinds::STRING_ROUTINE,
            (Op::CallMethod(_), _) => Kinds::MANAGED | Kinds::CLASS_DEPENDENT | Kinds::UNKNOWN_CALL,
            (Op::Is(_) | Op::Cast, _) => Kinds::MANAGED | Kinds::CLASS_DEPENDENT,
            (Op::Text(_) | Op::Attribute(_) | Op::Length | Op::ParseInteger | Op::ParseFloat, _) => Kinds::MANAGED,

            (Op::Read(Input::Line), _) => Kinds::CONSOLE | Kinds::MANAGED | Kinds::ALLOCATION,
            (Op::Read(Input::WideInteger | Input::ExactByte), _) => Kinds::CONSOLE | Kinds::FINE_INPUT,
            (Op::Read(_) | Op::Write, _) => Kinds::CONSOLE,
            (Op::Primitive(_), _) => Kinds::CONSOLE | Kinds::STORE,
            (Op::Code(_) | Op::Address(_), _) => Kinds::ADDRESS,
            _ => Kinds::ANY,
        };
        Kinds::ANY | of_operation | only_if(failure::can_fail(node), Kinds::FAILURE)
    }

    /// Whether the two sets have a kind in common.
    #[inline]
    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

fn only_if(holds: bool, kinds: Kinds) -> Kinds {
    if holds { kinds } else { Kinds::ANY }
}

impl BitOr for Kinds {
    type Output = Kinds;

    #[inline]
    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}
