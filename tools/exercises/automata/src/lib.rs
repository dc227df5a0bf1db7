//! The theory of scanning. Each construction is a file that can be read beside a textbook.
//!
//! ```text
//!           ┌─ thompson ────┐
//! Pattern ──┤               ├─ Nfa ── subset ── Dfa ── minimise ── Dfa ── equivalence
//!           └─ berry_sethi ─┘
//! ```
//!
//! [`flex`] reads a scanner's rules, and [`scanner`] puts their automata together and runs maximal munch.
//!
//! ```
//! use hourglass_automata::{Pattern, budget, minimise, subset, thompson};
//!
//! let mut sources = hourglass_source::Sources::default();
//! let pattern = Pattern::parse(sources.add("pattern", "(a|b)*abb").unwrap()).unwrap();
//! let nfa = thompson::construct(&pattern).nfa;
//! let dfa = subset::construct(&nfa, &[0], &budget()).unwrap().dfa;
//! let minimal = minimise::construct(&dfa, &budget()).unwrap().dfa;
//! assert_eq!([nfa.states.len(), dfa.states.len(), minimal.states.len()], [11, 5, 4]);
//! assert!(minimal.accepts("babb".chars().map(u32::from)));
//! ```

mod automaton;
pub mod berry_sethi;
mod characters;
pub mod equivalence;
pub mod flex;
pub mod minimise;
mod pattern;
pub mod scanner;
pub mod subset;
pub mod thompson;

pub use automaton::{Dfa, DfaState, Nfa, NfaState, RuleId, StateId};
pub use characters::{Alphabet, Characters};
pub use pattern::{Node, NodeId, Pattern};

/// The most states that a deterministic automaton may have.
pub const MOST_STATES: usize = 20_000;

/// Enough work for any automaton that a person would look at, and little enough to be refused in about a second.
pub fn budget() -> hourglass_source::limits::Budget {
    hourglass_source::limits::Budget::new(100_000_000)
}
