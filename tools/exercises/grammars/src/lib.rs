//! The theory of parsing. Each algorithm is a file that can be read beside a textbook.
//!
//! [`read`] makes a [`Grammar`] of a file. [`Analysis`] drops its useless rules and finds its [`Sets`]; from those come
//! the tables of [`ll1`] and [`lr`]. Where a table has more than one action in a cell, [`conflicts`] says why.
//!
//! ```
//! use hourglass_grammars::{Analysis, Method, Notation, lr, read};
//!
//! let mut sources = hourglass_source::Sources::default();
//! let grammar = read(sources.add("sum.bnf", "E -> E + E | n").unwrap(), Notation::Bnf).unwrap();
//! let analysis = Analysis::of(&grammar).unwrap();
//! let table = lr::Table::construct(&analysis, Method::Lalr).unwrap();
//! assert_eq!((table.automaton.states.len(), table.shift_reduce()), (5, 1));
//! ```

mod analysis;
pub mod conflicts;
mod grammar;
pub mod ll1;
pub mod lr;
mod read;
mod sets;
mod shortest;
mod trace;
pub mod transform;
mod tree;
pub mod useless;

pub use analysis::{Analysis, Classes, Method};
pub use grammar::{Associativity, Grammar, Precedence, Rule, RuleId, Symbol, Terminals};
pub use read::{Notation, read};
pub use sets::{Growth, Sets, Which};
pub use trace::{Move, Step, Trace};
pub use tree::Tree;

/// The most states that an LR automaton may have.
pub const MOST_STATES: usize = 25_000;

/// Enough work for the largest real grammars, and little enough to be refused in about a second.
fn budget() -> hourglass_source::limits::Budget {
    hourglass_source::limits::Budget::new(200_000_000)
}
