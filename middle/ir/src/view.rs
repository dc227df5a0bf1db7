//! Stages as plain data, so that `show` and `explain` can display a language or a machine that they know nothing of.

use hourglass_attributes::{Instance, NodeId, Record};
use hourglass_source::Span;

use crate::values::{Named, Object, Value};

/// What a front end offers for display. A stage that it leaves empty is not shown.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Views {
    /// Each token's kind and span.
    pub tokens: Vec<(String, Span)>,
    /// The syntax tree, each node before its children.
    pub tree: Vec<TreeNode>,
    /// Every attribute value that was computed.
    pub values: Vec<(Instance, String)>,
    /// The attributes, and which instance read which.
    pub record: Record,
    /// Present if it is an editor that asks.
    pub editing: Option<crate::editing::Editing>,
}

/// One node of a syntax tree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeNode {
    /// The id that attribute instances name.
    pub id: NodeId,
    /// How many nodes stand above it.
    pub depth: usize,
    /// What kind of phrase it is.
    pub label: String,
    /// Its source.
    pub span: Span,
}

impl TreeNode {
    /// A node.
    pub fn new(id: NodeId, depth: usize, label: String, span: Span) -> Self {
        TreeNode { id, depth, label, span }
    }
}

/// One function as a control-flow graph, with what register allocation made of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlowGraph {
    /// The function's name.
    pub name: String,
    /// Whether it belongs to the runtime library.
    pub library: bool,
    /// The blocks; the first is the entry.
    pub blocks: Vec<FlowBlock>,
    /// The live ranges.
    pub ranges: Vec<LiveRange>,
}

/// A basic block.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlowBlock {
    /// Its instructions, each with its source.
    pub instructions: Vec<(String, Span)>,
    /// The blocks that may come next, by index.
    pub successors: Vec<usize>,
}

/// Where one temporary is live, and where it is kept.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LiveRange {
    /// The temporary.
    pub name: String,
    /// Its register or stack slot.
    pub home: String,
    /// The instructions after which it is live, numbered through all the blocks.
    pub live_after: Vec<usize>,
    /// The ranges that it interferes with, by index.
    pub neighbours: Vec<usize>,
}

/// A machine just before it executes one instruction, or the interpreter just before a phrase. It has variables and a
/// heap only if [`Settings::shows_values`](crate::Settings::shows_values) asks for them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// The instruction's line in the listing, from 0.
    pub line: usize,
    /// The instruction's address, as the machine's manual would write it.
    pub address: String,
    /// The instruction.
    pub instruction: String,
    /// The source that it came from.
    pub span: Span,
    /// Each register's name and value.
    pub registers: Vec<(&'static str, i32)>,
    /// On a machine that says so, the address that the instruction is about to store to.
    pub stores_to: Option<i32>,
    /// The newest stack frames, newest first.
    pub frames: Vec<Frame>,
    /// How many bytes the program has written.
    pub output: u64,
    /// The variables that are in no frame.
    pub globals: Vec<Named>,
    /// The objects in the heap, or some of them.
    pub heap: Vec<Object>,
    /// Whether the phrase is over, and the newest frame's call is about to return.
    pub is_return: bool,
    /// What it then returns, if anything.
    pub result: Option<Value>,
}

/// A stack frame.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Frame {
    /// The routine that owns it.
    pub name: String,
    /// Its base address.
    pub base: i32,
    /// Its words, or the first and last of them: address, value, and role if it has one.
    pub words: Vec<(i32, i32, &'static str)>,
    /// The [line](Step::line) that its routine has reached.
    pub line: usize,
    /// Its routine's variables.
    pub variables: Vec<Named>,
    /// How many older variables are left out of those.
    pub omitted_variables: usize,
}

/// Receives each step of a traced run, and says whether to go on.
pub type Observer<'o> = &'o mut dyn FnMut(Step) -> bool;

/// A machine's memory: the word at an address, if there is one.
pub type Words<'w> = &'w dyn Fn(i32) -> Option<i32>;

/// An [`Observer`] that may also read the machine's memory.
pub type Examiner<'e> = &'e mut dyn FnMut(Step, Words) -> bool;
