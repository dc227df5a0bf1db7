//! What a target is asked to do: three-address operations, on the places that allocation has chosen.

use hourglass_ir::{Arithmetic, Comparison};

use crate::{Register, Symbol};

/// An operand, or where a result goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// A register.
    Register(Register),
    /// The word at an offset from the stack pointer.
    Stack(i32),
    /// A number.
    Constant(i32),
    /// A label's address.
    Address(Symbol),
}

impl From<Register> for Value {
    fn from(register: Register) -> Value {
        Value::Register(register)
    }
}

/// One step, which takes a machine a few instructions at most. Its result may be in the same place as an operand.
///
/// A later version may have more of these, but gives them only to a [`Processor`](crate::Processor) that asks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each comment speaks of its variant's fields")]
pub enum Operation {
    /// Defines a label.
    Label(Symbol),
    /// `to = from`
    Move { to: Value, from: Value },
    /// `to = left operator right`
    Binary { operator: Operator, to: Value, left: Value, right: Value },
    /// `to = label + offset`
    Address { to: Value, label: Symbol, offset: i32 },
    /// `to = memory[base + offset]`
    Load { width: Width, to: Value, base: Value, offset: i32 },
    /// `memory[base + offset] = from`
    Store { width: Width, base: Value, offset: i32, from: Value },

    /// `float = memory[base + offset]`, which is aligned only as a word is.
    LoadFloat { float: FloatOperand, base: Value, offset: i32 },
    /// `memory[base + offset] =` the first float.
    StoreFloat { base: Value, offset: i32 },
    /// Works on the floats. `integer` is its operand or its result, if it has either.
    Float { operator: FloatOperator, integer: Option<Value> },

    /// Goes to `target` if the test holds of `left` and `right`.
    Branch { test: Test, left: Value, right: Value, target: Symbol },
    /// Goes to a label, or to the address in a register.
    Jump(Value),
    /// Goes where one of the entries after the label `table` says. The first has the `index` 0.
    JumpTable { index: Value, table: Symbol },
    /// One such entry.
    TableEntry(Symbol),
    /// Calls a label, or the address in a register.
    Call(Value),
    /// Returns from a call.
    Return,

    /// `(primitive "syscall" number …)`. Its arguments and its result are as a call's, and it changes only those registers.
    SystemCall(i32),
    /// The one of the processor's own `primitives` that has this `number`. It takes two operands, and gives nothing.
    Primitive { number: u8, operands: [Value; 2] },
}

/// An operation on two words. Results wrap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The bits that both have.
    And,
    /// The bits that either has.
    Or,
    /// The bits that just one has.
    Xor,
    /// 1 if the left is less, and otherwise 0.
    Less,
    /// The same, without signs.
    Below,
    /// A shift's count is taken modulo 32.
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
    /// Brings in zeros.
    ShiftRightUnsigned,
    /// Truncates. The divisor is never 0, and the least number divided by −1 is itself.
    Divide,
    /// What that leaves.
    Remainder,
}

impl Operator {
    /// Whether its operands may be exchanged.
    pub fn commutes(self) -> bool {
        matches!(self, Operator::Add | Operator::Multiply | Operator::And | Operator::Or | Operator::Xor)
    }
}

/// One of the two registers of the floating-point unit that are used. Between operations a `float64` lives in memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FloatOperand {
    /// The left operand, and the result.
    First,
    /// The right operand.
    Second,
}

/// What the floating-point unit does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FloatOperator {
    /// `first = first operation second`
    Arithmetic(Arithmetic),
    /// `integer = first relation second`, as 0 or 1.
    Compare(Comparison),
    /// `first = integer`
    FromInteger,
    /// `integer = first`, which fits.
    Truncate,
}

/// A relation that a branch tests.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// Between signed numbers.
    Signed(Comparison),
    /// Less, without signs.
    Below,
    /// Not less, without signs.
    NotBelow,
}

impl Test {
    /// The test that holds when this one does not.
    pub fn negated(self) -> Test {
        match self {
            Test::Signed(relation) => Test::Signed(relation.negated()),
            Test::Below => Test::NotBelow,
            Test::NotBelow => Test::Below,
        }
    }
}

/// How much is loaded or stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    /// Four bytes.
    Word,
    /// One, without a sign.
    Byte,
}
