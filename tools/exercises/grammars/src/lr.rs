//! Bottom-up parsing. An automaton reads the parser's stack, and its state says which rules may be under way. The four
//! methods differ in which tokens they let a rule be reduced before.

mod lalr;
mod lr0;
mod lr1;
mod parse;
mod table;

use hourglass_source::limits::TooLarge;

pub(crate) use self::lr0::closure;
pub use self::table::{Action, Conflict, Table};
use crate::{Analysis, Grammar, MOST_STATES, Method, RuleId, Symbol, Terminals};

/// A state's position in its automaton. The first is 0.
pub type StateId = usize;

/// A rule, with a dot after as much of it as has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Item {
    /// The rule.
    pub rule: RuleId,
    /// How many symbols stand before the dot.
    pub dot: u32,
}

impl Item {
    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar[self.rule].right[self.dot as usize..]
    }

    /// The symbol just after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        self.rest(grammar).first().copied()
    }

    /// With the dot after that symbol.
    pub(crate) fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }

    /// As `E → E • + T`.
    pub fn written(self, grammar: &Grammar) -> String {
        let mut words: Vec<_> = grammar[self.rule].right.iter().map(|&symbol| grammar.name(symbol)).collect();
        words.insert(self.dot as usize, "•");
        format!("{} → {}", grammar.name(grammar[self.rule].left), words.join(" "))
    }
}

/// A state of an LR automaton.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct State {
    /// The items that lead here, in order. The others follow from them.
    pub kernel: Vec<Item>,
    /// In an LR(1) automaton, the lookaheads of each of those.
    pub lookaheads: Vec<Terminals>,
    /// Where each symbol leads, in the order of the symbols.
    pub moves: Vec<(Symbol, StateId)>,
    /// The rules that are complete here, in order, each with the tokens that it is reduced before. `S' → S` is not one.
    pub reductions: Vec<(RuleId, Terminals)>,
    /// The LR(0) state with the same items.
    pub core: StateId,
}

impl State {
    /// Where a symbol leads.
    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        self.moves.binary_search_by_key(&symbol, |&(on, _)| on).ok().map(|at| self.moves[at].1)
    }

    /// Whether it has `S' → S •`.
    pub fn accepts(&self) -> bool {
        self.kernel[0] == Item { rule: RuleId::START, dot: 1 }
    }
}

/// The canonical collection of sets of items, with its moves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Automaton {
    /// How its lookaheads were found.
    pub method: Method,
    /// The states.
    pub states: Vec<State>,
}

impl Automaton {
    /// The automaton for an LR method.
    ///
    /// # Errors
    /// If it has more than [`MOST_STATES`], or takes too long.
    pub fn construct(analysis: &Analysis, method: Method) -> Result<Automaton, TooLarge> {
        let Analysis { grammar, sets, .. } = analysis;
        let budget = crate::budget();
        let mut states = lr0::states(grammar, &budget)?;
        match method {
            Method::Lr1 => states = lr1::states(analysis, &states, &budget)?,
            Method::Lalr => lalr::add_lookaheads(analysis, &mut states, &budget)?,
            _ => {
                let mut everything = grammar.no_terminals();
                for terminal in grammar.terminals() {
                    everything.insert(terminal);
                }
                for (rule, lookaheads) in states.iter_mut().flat_map(|state| &mut state.reductions) {
                    let tokens = if method == Method::Slr { sets.follow(grammar[*rule].left) } else { &everything };
                    lookaheads.absorb(tokens);
                }
            }
        }
        Ok(Automaton { method, states })
    }

    /// All of a state's items, the kernel first. In an LR(1) automaton each has its lookaheads.
    pub fn items(&self, analysis: &Analysis, state: StateId) -> Vec<(Item, Option<Terminals>)> {
        let state = &self.states[state];
        let items = closure(&analysis.grammar, &state.kernel);
        match self.method {
            Method::Lr1 => items
                .iter()
                .copied()
                .zip(lr1::spread(analysis, &items, &state.lookaheads).into_iter().map(Some))
                .collect(),
            _ => items.into_iter().map(|item| (item, None)).collect(),
        }
    }
}

fn check_size(states: usize, method: Method) -> Result<(), TooLarge> {
    match states > MOST_STATES {
        true => Err(TooLarge(format!("the {} automaton would have over {MOST_STATES} states", method.name()))),
        false => Ok(()),
    }
}
