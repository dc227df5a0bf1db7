//! Stages as plain data, so that `show` and `explain` can display a language or a target that they know nothing of.

use hourglass_attributes::{Instance, NodeId, Record};
use hourglass_source::Span;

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
