//! Nodes. Every node is an operation and a list of operands, so one traversal serves all of them.

use hourglass_attributes::NodeId;
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use crate::{
    Bitwise, CasesId, Claim, ClassId, DataId, FieldId, FloatId, FunctionId, Kinds, LabelId, MethodId, TextId, Type,
    VariableId,
};

/// A node in the arena.
pub type Expr<'a> = &'a Node<'a>;

/// One operation with its operands.
#[derive(Debug)]
#[non_exhaustive]
pub struct Node<'a> {
    /// The key for side tables.
    pub id: NodeId,
    /// The type of its value.
    pub ty: Type,
    /// The source that it came from, where a failure is reported.
    pub span: Span,
    /// What it does.
    pub op: Op,
    /// Whether it has the mark `!`. [`claim`](Self::claim) says what that means here.
    pub proven: bool,
    /// Whether it has a message of its own to fail with. Few do, so [`Program::own_message`](crate::Program::own_message)
    /// keeps those.
    pub has_own_message: bool,
    /// The kinds of this node and all below it.
    pub kinds: Kinds,
    /// How many nodes this and all below it are, as far as this type can count.
    pub size: u16,
    /// Evaluated left to right, except by `If`, `Switch` and `While`.
    pub operands: &'a [Expr<'a>],
}

/// What a node does. Each comment starts with the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `[]`: a number, byte or truth value; null, if the type has that.
    Constant(i32),
    /// `[]`: a string.
    Text(TextId),

    /// `[]`: a variable. A place.
    Variable(VariableId),
    /// `[record]`: a part. A place if the record is.
    Field(u32),
    /// `[array, index]`: an element. A place if the array is.
    Index,
    /// `[reference]`: the place referred to.
    Deref,
    /// `[object]`: a field of an object. A place.
    Attribute(FieldId),
    /// `[value, place]`: stores.
    Assign,
    /// `[place]`: a reference.
    Ref,
    /// `[value]` or `[]`: declares a variable for the rest of the block.
    Let(VariableId),
    /// `[]`: declares a nested function, which sees the variables in scope here.
    Define(FunctionId),
    /// `[part…]`: a record or an array.
    Aggregate,

    /// `[left, right]`
    Arithmetic(Arithmetic),
    /// `[left, right]`
    Compare(Comparison),
    /// `[truth]`
    Not,
    /// `[left, right]`, both evaluated.
    And,
    /// `[left, right]`, both evaluated.
    Or,
    /// `[number]`: the same number as the node's type.
    Convert,

    /// `[statement…]`: the last one's value.
    Block,
    /// `[condition, then, else]`
    If,
    /// `[condition, body]`
    While,
    /// `[body]`: the body's value, or that of an exit.
    Label(LabelId),
    /// `[value]` or `[]`: leaves the label.
    Exit(LabelId),
    /// `[value]` or `[]`: leaves the function.
    Return,
    /// `[string]` or `[]`: stops with the message followed by the string.
    Fail(TextId),

    /// `[argument…]`
    Call(FunctionId),
    /// `[]`: the function with its environment.
    Closure(FunctionId),
    /// `[argument…, closure]`
    CallClosure,

    /// `[field…]` or `[]`: a new object.
    New(ClassId),
    /// `[argument…, receiver]`: a virtual call.
    CallMethod(MethodId),
    /// `[object]`: a shallow copy.
    Copy,
    /// `[object]`: whether it is of the class or a descendant.
    Is(ClassId),
    /// `[object]`: the same reference as the node's type.
    Cast,
    /// `[object]`: the object; fails with the message if it is null.
    Require(TextId),

    /// `[string]` or `[vector]`
    Length,
    /// `[left, right]`
    Concat,
    /// `[string, start, length]`
    Slice,
    /// `[string]`: the integer that it starts with, or 0.
    ParseInteger,

    /// `[value]`: writes a byte, an integer or a string.
    Write,
    /// `[]`
    Read(Input),

    /// `[base]`: the place at an offset from an address. Raw.
    Memory(i32),
    /// `[address]`: the place of one byte of a string. Raw.
    Octet,
    /// `[left, right]`: whether `0 <= left < right`, for a `right` that is not negative. Raw.
    Below,
    /// `[value]`: the same bits as the node's type. Raw.
    Reinterpret,
    /// `[]`: a function's address. Raw.
    Code(FunctionId),
    /// `[argument…, code]`. Raw.
    CallIndirect,
    /// `[]`: the address of static data. Raw.
    Address(DataId),
    /// `[operand…]`: something that one back end supplies. Raw.
    Primitive(TextId),
    /// `[]`: stops because memory has run out. Raw.
    Exhausted(TextId),

    /// `[length]`: a new vector of the node's type, with every element zero.
    NewVector,
    /// `[vector, index]` or `[string, index]`: an element, or a byte. A vector's is a place.
    Element,
    /// `[value]`: a number in decimal, or the string of one byte or of an array or a vector of them.
    ToString,
    /// `[value, branch…, otherwise]`: the branch that has a case for the value.
    Switch(CasesId),
    /// `[status]`: ends the run.
    Halt,
    /// `[]`: a new value of the function, which shares the variables that it sees.
    FunctionValue(FunctionId),
    /// `[argument…, function value]`
    CallValue,
    /// `[]`: a `float64`.
    Float(FloatId),
    /// `[string]`: the `float64` that it starts with, or NaN.
    ParseFloat,

    /// `[left, right]`, both `int32`.
    Bitwise(Bitwise),
    /// `[left, right]`, both `int32`: fails where [`Op::Arithmetic`] would wrap.
    Checked(Arithmetic),
    /// `[from, start, to, at, count]`: copies a range of one vector over a range of another, or of the same one.
    CopyElements,
    /// `[call]`: leaves the function with the call's result. The callee's frame takes the place of this one.
    TailCall,
}

/// An operation on two numbers of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient; of integers, truncated toward zero.
    Divide,
    /// What that division leaves.
    Remainder,
}

impl Arithmetic {
    /// The true result, before it is checked or wrapped; `None` for a zero divisor.
    #[inline(always)]
    pub fn exact(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => Some(left + right),
            Arithmetic::Subtract => Some(left - right),
            Arithmetic::Multiply => Some(left * right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        }
    }

    /// The result for two `float64`s.
    #[inline(always)]
    pub fn of_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        }
    }

    /// Whether the right operand is a divisor.
    pub fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Remainder)
    }
}

/// A relation between two values of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// Equal.
    Eq,
    /// Not equal.
    Ne,
    /// Less.
    Lt,
    /// Less or equal.
    Le,
    /// Greater.
    Gt,
    /// Greater or equal.
    Ge,
}

impl Comparison {
    /// Whether the relation holds.
    #[inline]
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Comparison::Eq => left == right,
            Comparison::Ne => left != right,
            Comparison::Lt => left < right,
            Comparison::Le => left <= right,
            Comparison::Gt => left > right,
            Comparison::Ge => left >= right,
        }
    }

    /// Whether the relation holds of two `float64`s. Only `Ne` does if either is NaN.
    #[inline(always)]
    pub fn holds_of_floats(self, left: f64, right: f64) -> bool {
        left.partial_cmp(&right).map_or(self == Comparison::Ne, |order| self.holds(order as i64, 0))
    }

    /// The relation that holds exactly when this one does not, unless an operand is NaN.
    pub fn negated(self) -> Self {
        match self {
            Comparison::Eq => Comparison::Ne,
            Comparison::Ne => Comparison::Eq,
            Comparison::Lt => Comparison::Ge,
            Comparison::Le => Comparison::Gt,
            Comparison::Gt => Comparison::Le,
            Comparison::Ge => Comparison::Lt,
        }
    }

    /// The same relation with its operands exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Comparison::Eq | Comparison::Ne => self,
            Comparison::Lt => Comparison::Gt,
            Comparison::Le => Comparison::Ge,
            Comparison::Gt => Comparison::Lt,
            Comparison::Ge => Comparison::Le,
        }
    }

    /// Whether this is `Eq` or `Ne`.
    pub fn is_equality(self) -> bool {
        matches!(self, Comparison::Eq | Comparison::Ne)
    }
}

/// A way of reading the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input {
    /// The next byte.
    Byte,
    /// A signed `int16` after white space.
    Integer,
    /// A line without its line feed, or the empty string at the end.
    Line,
    /// Everything through the next line feed, giving nothing.
    SkipLine,
    /// Whether a line feed or the end comes next.
    AtLineEnd,
    /// Whether the end comes next.
    AtInputEnd,
    /// A signed `int32` after white space.
    WideInteger,
    /// The next byte exactly as it is in the file, as an `int32`; or −1 at the end.
    ExactByte,
}

impl Op {
    /// Whether it brings a name into scope, and so must be a statement of a block.
    #[inline]
    pub fn declares(self) -> bool {
        matches!(self, Op::Let(_) | Op::Define(_))
    }

    /// Whether it evaluates its first operand, and then just one of the others.
    #[inline]
    pub fn chooses(self) -> bool {
        matches!(self, Op::If | Op::Switch(_))
    }

    /// Whether it is any kind of call.
    #[inline]
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::CallClosure | Op::CallValue | Op::CallMethod(_) | Op::CallIndirect)
    }

    /// Whether only the runtime library and the lowering passes may use this operation.
    pub fn is_raw(self) -> bool {
        use Op::*;
        matches!(
            self,
            Memory(_) | Octet | Below | Reinterpret | Code(_) | CallIndirect | Address(_) | Primitive(_) | Exhausted(_)
        )
    }
}

impl<'a> Node<'a> {
    /// The operands as an array, for destructuring.
    ///
    /// # Panics
    /// If there are not exactly `N`, which the verifier rules out.
    #[inline]
    pub fn parts<const N: usize>(&self) -> [Expr<'a>; N] {
        self.operands.try_into().expect("the verifier has counted the operands")
    }

    /// What its mark claims, if it has one.
    #[inline]
    pub fn claim(&self) -> Option<Claim> {
        if self.proven { Claim::open_to(self.op, self.ty) } else { None }
    }

    /// Whether it makes this claim.
    #[inline]
    pub fn claims(&self, claim: Claim) -> bool {
        self.claim() == Some(claim)
    }

    /// The number, if this is a constant.
    #[inline]
    pub fn constant(&self) -> Option<i32> {
        if let Op::Constant(value) = self.op { Some(value) } else { None }
    }

    /// The variable, if this is one.
    #[inline]
    pub fn variable(&self) -> Option<VariableId> {
        if let Op::Variable(variable) = self.op { Some(variable) } else { None }
    }

    /// What this is a field or an element of, at any depth; otherwise the node itself.
    pub fn root(&'a self) -> Expr<'a> {
        let mut node = self;
        while let (Op::Field(_) | Op::Index, [whole, ..]) = (node.op, node.operands) {
            node = whole;
        }
        node
    }

    /// Whether this names storage that can be assigned.
    pub fn is_place(&'a self) -> bool {
        matches!(self.root().op, Op::Variable(_) | Op::Deref | Op::Memory(_) | Op::Octet) || self.is_in_heap()
    }

    /// Whether this is a place in an object or a vector, which a collector may move.
    pub fn is_in_heap(&'a self) -> bool {
        match (self.root().op, self.root().operands) {
            (Op::Element, [sequence, ..]) => sequence.ty != Type::STRING,
            (op, _) => matches!(op, Op::Attribute(_)),
        }
    }

    /// Whether two trees do the same: they differ at most in their spans, their claims and their messages.
    pub fn is_like(&self, other: &Node) -> bool {
        (self.op, self.ty, self.size, self.operands.len()) == (other.op, other.ty, other.size, other.operands.len())
            && with_stack(|| self.operands.iter().zip(other.operands).all(|(one, other)| one.is_like(other)))
    }

    /// Whether this is the empty block.
    pub fn is_nothing(&self) -> bool {
        self.op == Op::Block && self.operands.is_empty()
    }

    /// Visits this node and all below it, each before its operands. Nested functions are not entered.
    pub fn walk(&'a self, visit: impl FnMut(Expr<'a>)) {
        self.walk_to(Kinds::ANY, visit);
    }

    /// As [`walk`](Self::walk), leaving out the trees that hold none of `kinds`.
    pub fn walk_to(&'a self, kinds: Kinds, mut visit: impl FnMut(Expr<'a>)) {
        fn descend<'a>(node: Expr<'a>, kinds: Kinds, visit: &mut impl FnMut(Expr<'a>)) {
            visit(node);
            for operand in node.operands {
                if operand.kinds.meets(kinds) {
                    with_stack(|| descend(operand, kinds, visit));
                }
            }
        }
        if self.kinds.meets(kinds) {
            descend(self, kinds, &mut visit);
        }
    }
}

impl hourglass_attributes::Node for Expr<'_> {
    fn id(self) -> NodeId {
        self.id
    }

    fn for_each_child(self, visit: impl FnMut(Self)) {
        self.operands.iter().copied().for_each(visit);
    }
}
