//! Why a table has conflicts. One flaw in a grammar fills many cells, so the cells are grouped by cause, and each cause
//! gets one example.
//!
//! `derive` finds the shortest input that reaches a conflict, and a derivation for each choice. `ambiguity` searches for one
//! input that has both. `wording` puts it all in the grammar's own terms, and `cures` says what to do.

mod ambiguity;
mod cures;
mod derive;
mod frontier;
mod kinds;
mod ll;
mod lr;
mod wording;

use hourglass_source::limits::TooLarge;

use crate::lr::{Item, StateId};
use crate::{Analysis, Method, RuleId, Symbol, Tree, ll1};

/// Only so many causes get an example.
const EXPLAINED: usize = 50;

/// What is wrong with a grammar, for one method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A rule ends with an operand, and nothing says whether an operator after it belongs to that operand.
    Operators,
    /// A rule is the start of a longer one, as `if` without `else` is; or a phrase ends with a part that may be empty.
    OptionalTail,
    /// An empty rule must be reduced before it is known to be needed.
    EmptyRule,
    /// The same, where the empty rule is an action in the middle of another.
    EarlyAction,
    /// Any other choice between ending a phrase and reading on.
    EndOrGoOn,
    /// Two rules end with the same symbols.
    TwoRules,
    /// A nonterminal starts with itself.
    LeftRecursion,
    /// Two of a nonterminal's rules start with the same symbol.
    CommonPrefix,
    /// Two of them can start with the same token.
    SameFirst,
    /// One can be empty, and what follows it can also start another, or that can be empty too.
    FirstAndFollow,
}

/// What is known of a cause's example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// One input has both derivations.
    Ambiguous,
    /// A stronger method has no such conflict.
    GoneWith(Method),
    /// No input has both derivations. Only a later token tells them apart.
    NeedsLookahead,
    /// A bounded search has found no input with both.
    Unknown,
}

/// One choice in a conflict, with an input for which it is right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// A derivation from the start symbol, as far as it matters.
    pub tree: Tree,
    /// How many of its leaves stand before the choice.
    pub before: usize,
    /// The tokens of a whole input that those leaves derive, before the choice and after it. Only where they would be very
    /// many is a nonterminal left.
    pub input: [Vec<Symbol>; 2],
}

impl Reading {
    /// The rule that has the first leaf after the choice, with its dot before that leaf.
    fn shifting_item(&self) -> Option<Item> {
        let mut leaves_to_pass = self.before;
        let mut pending = vec![(&self.tree, None)];
        while let Some((tree, item)) = pending.pop() {
            match tree {
                Tree::Leaf(_) if leaves_to_pass == 0 => return item,
                Tree::Leaf(_) => leaves_to_pass -= 1,
                &Tree::Node(rule, ref children) => {
                    let with_item = |(dot, child)| (child, Some(Item { rule, dot: dot as u32 }));
                    pending.extend(children.iter().enumerate().rev().map(with_item));
                }
            }
        }
        None
    }
}

/// Some conflicts that have one cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// What it is.
    pub kind: Kind,
    /// The method whose table has them.
    pub method: Method,
    /// How many of each sort there are. In an LL(1) table, all count as the first.
    pub counts: [usize; 2],
    /// The LR states that have them.
    pub states: Vec<StateId>,
    /// The next tokens.
    pub tokens: Vec<Symbol>,
    /// The rules that could be reduced, or expanded.
    pub rules: Vec<RuleId>,
    /// The example's token.
    pub token: Symbol,
    /// The example's two choices. A complete item is reduced, and another shifts; in LL(1) each is a rule's start.
    pub items: [Item; 2],
    /// A reading for each choice, unless no input makes it the right one or no example was sought.
    pub readings: [Option<Reading>; 2],
    /// Whether the grammar is ambiguous here.
    pub verdict: Verdict,
}

/// The causes of an LR table's conflicts.
pub fn of_lr(analysis: &Analysis, table: &crate::lr::Table) -> Vec<Cause> {
    lr::causes(analysis, table)
}

/// The causes of an LL(1) table's conflicts.
///
/// # Errors
/// If the LR(0) automaton, in which the examples are found, is too large.
pub fn of_ll1(analysis: &Analysis, table: &ll1::Table) -> Result<Vec<Cause>, TooLarge> {
    ll::causes(analysis, table)
}

/// The same, in order and each once.
fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    std::collections::BTreeSet::from_iter(items).into_iter().collect()
}
