//! What every table is made from, and which tables a grammar can have.

use hourglass_source::limits::TooLarge;

use crate::lr::Automaton;
use crate::useless::{self, Useless};
use crate::{Grammar, Sets, Symbol, ll1, lr};

/// A way to parse with one token of lookahead, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Method {
    /// Top-down: the next token chooses the rule.
    Ll1,
    /// Bottom-up, reducing whatever comes next.
    Lr0,
    /// Reducing only before what can follow the nonterminal anywhere.
    Slr,
    /// Only before what can follow it in this state of the same automaton.
    Lalr,
    /// Only before what can follow it here, with states split to tell.
    Lr1,
}

impl Method {
    /// Each with its name on the command line.
    pub const ALL: [(&str, Method); 5] = [
        ("ll1", Method::Ll1),
        ("lr0", Method::Lr0),
        ("slr", Method::Slr),
        ("lalr", Method::Lalr),
        ("lr1", Method::Lr1),
    ];

    /// Its name in a textbook.
    pub fn name(self) -> &'static str {
        ["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}

/// For each method, whether it has no conflict even without precedence; or nothing if its table is too large to tell.
pub type Classes = [(Method, Option<bool>); 5];

/// A grammar without its useless rules, which Bison also leaves out, and its sets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The useful rules, with the same numbers. If the language is empty, none is useful, and all are kept.
    pub grammar: Grammar,
    /// The nonterminals that are useless.
    pub useless: Vec<(Symbol, Useless)>,
    /// Nullable, FIRST and FOLLOW.
    pub sets: Sets,
}

impl Analysis {
    /// Analyses a grammar.
    ///
    /// # Errors
    /// If it is too large.
    pub fn of(written: &Grammar) -> Result<Analysis, TooLarge> {
        let (useless, reduced) = useless::remove(written);
        let grammar = if reduced.rules_of(reduced.start()).is_empty() { written.clone() } else { reduced };
        Ok(Analysis { sets: Sets::of(&grammar)?, grammar, useless })
    }

    /// Whether the start symbol derives no sentence at all.
    pub fn is_empty(&self) -> bool {
        self.useless.iter().any(|&(symbol, _)| symbol == self.grammar.start())
    }

    /// The classes that the grammar is in.
    pub fn classes(&self) -> Classes {
        let clashes = |method| lr::Table::new(&self.grammar, Automaton::construct(self, method).ok()?, false).ok();
        let ll1 = ll1::Table::construct(self).ok().map(|table| table.conflicts().next().is_none());
        let mut lr = [None; 4];
        let mut table = None;
        for (at, method) in [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1].into_iter().enumerate() {
            lr[at] = match table.as_ref().map(|weaker: &lr::Table| (weaker.shift_reduce(), weaker.reduce_reduce())) {
                // Each class holds the one before.
                Some((0, 0)) => Some(true),
                // Merging LR(1) states makes no shift/reduce conflict, so it was there before.
                Some((1.., _)) if method == Method::Lr1 => Some(false),
                _ => {
                    table = clashes(method);
                    table.as_ref().map(|table| table.conflicts.is_empty())
                }
            };
        }
        [(Method::Ll1, ll1), (Method::Lr0, lr[0]), (Method::Slr, lr[1]), (Method::Lalr, lr[2]), (Method::Lr1, lr[3])]
    }
}
