//! The record of a parse, which is the same from the top down and from the bottom up.

use crate::{RuleId, Symbol, Tree};

/// A parse is given up after this many steps. A table with a conflict in it may go round in a circle.
pub(crate) const MOST_STEPS: usize = 3_000;

/// What a parser does in one step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Replaces the nonterminal on the stack by a rule's right side.
    Expand(RuleId),
    /// Takes the terminal off both the stack and the input.
    Match,
    /// Moves the next token to the stack, and goes to a state.
    Shift(usize),
    /// Replaces a rule's right side on the stack by its nonterminal.
    Reduce(RuleId),
    /// Ends with success.
    Accept,
    /// Ends, since the next token is none of these.
    Reject(Vec<Symbol>),
}

/// A parser just before a move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The symbols on its stack, from the bottom.
    pub stack: Vec<Symbol>,
    /// An LR parser's states, of which there is one more.
    pub states: Vec<usize>,
    /// How many tokens it has read.
    pub read: usize,
    /// What it does.
    pub action: Move,
    /// Whether the table has another move here too.
    pub is_conflict: bool,
}

/// A whole parse.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// Its steps. If the last neither accepts nor rejects, the parse was given up.
    pub steps: Vec<Step>,
    /// The tree, if the input was accepted.
    pub tree: Option<Tree>,
}
