//! The tree that the interpreter walks: the IR with every name resolved to a number.

use hourglass_ir::{Arithmetic, Comparison, Expr, FunctionId, IdTable, Input, LabelId, VariableId};

/// A scalar. Numbers are themselves, references to places are positions on the stack, and strings and objects are
/// handles, which lie above every number so that the collector can tell them apart.
pub type Value = i64;

/// A position in a frame, or a number of scalars.
pub type Slots = usize;

/// Every frame starts with the static link.
pub const LINKS: Slots = 1;

pub type Tree<'a> = &'a Code<'a>;

/// Each node gives a [`Value`]. An aggregate's is the address where it is, which holds until the next node is evaluated.
/// A node that can fail keeps the IR node that it came from, for the message.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Code<'a> {
    Constant(Value),
    Local(Slots),
    Global(Slots),
    /// The address of a slot in the frame that is `hops` static links away.
    Address { hops: u32, slot: Slots },
    Offset(Tree<'a>, Slots),
    Element { array: Tree<'a>, index: Tree<'a>, length: u32, size: u32, node: Expr<'a> },
    Load(Tree<'a>),
    SetLocal(Slots, Tree<'a>),
    SetGlobal(Slots, Tree<'a>),
    Store { value: Tree<'a>, address: Tree<'a> },
    /// Copies an aggregate, and gives where to.
    Move { from: Tree<'a>, to: Tree<'a>, size: Slots },
    Clear { slot: Slots, size: Slots },
    EqualParts { left: Tree<'a>, right: Tree<'a>, size: Slots },

    Wrapping(Arithmetic, Tree<'a>, Tree<'a>, Expr<'a>),
    Checked(Arithmetic, Tree<'a>, Tree<'a>, Expr<'a>),
    /// Wrapping arithmetic that claims not to wrap, when claims are being checked.
    Exact(Arithmetic, Tree<'a>, Tree<'a>, Expr<'a>),
    Compare(Comparison, Tree<'a>, Tree<'a>),
    Convert(Tree<'a>, Expr<'a>),

    Sequence(&'a [Code<'a>], Tree<'a>),
    If(Tree<'a>, Tree<'a>, Tree<'a>),
    While(Tree<'a>, Tree<'a>, Expr<'a>),
    /// `None` is the whole function.
    Label(Option<LabelId>, Tree<'a>),
    Exit(Option<LabelId>, Tree<'a>),
    Fail(Tree<'a>, Expr<'a>),
    /// Checks for room on the native stack, inside a very deep tree.
    Deep(Tree<'a>),

    Call(&'a Call<'a>),
    Closure { function: FunctionId, link: Tree<'a> },

    New { class: u32, fields: &'a [Code<'a>], size: u32, node: Expr<'a> },
    Attribute(Tree<'a>, u32, Expr<'a>),
    SetAttribute { value: Tree<'a>, object: Tree<'a>, position: u32, node: Expr<'a> },
    /// Whether an object's class number is in a range.
    Is(Tree<'a>, u32, u32, Expr<'a>),
    Cast(Tree<'a>, u32, u32, Expr<'a>),
    Require(Tree<'a>, Expr<'a>),
    Read(Input, Expr<'a>),
    /// A rarer operation, done as the IR node says with its operands on the stack.
    Other(&'a [Code<'a>], Expr<'a>),
}

pub struct Call<'a> {
    pub callee: Callee<'a>,
    /// Each argument, with its size if it is an aggregate and otherwise 0.
    pub arguments: &'a [(Code<'a>, Slots)],
    pub node: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// With the number of static links to follow for its own, if it needs one.
    Function(FunctionId, Option<u32>),
    Closure(Tree<'a>),
    /// An entry in the dispatch table of the last argument's class.
    Method(u32),
}

#[derive(Clone, Copy)]
pub struct Routine<'a> {
    pub body: Tree<'a>,
    pub frame_size: Slots,
}

/// Where a variable is: in a frame at a depth of nesting, where the entry and the globals are 0.
#[derive(Clone, Copy)]
pub struct Home {
    pub depth: u32,
    pub slot: Slots,
}

/// A whole resolved program.
#[derive(Default)]
pub struct Resolved<'a> {
    pub routines: IdTable<FunctionId, Routine<'a>>,
    /// The depth of each nested function.
    pub depths: IdTable<FunctionId, u32>,
    pub homes: IdTable<VariableId, Home>,
    /// By class number: the class, and its dispatch table if it has objects.
    pub classes: Vec<(hourglass_ir::ClassId, Vec<FunctionId>)>,
    /// The string literals, which are the first cells of the heap.
    pub texts: Vec<&'a [u8]>,
}
