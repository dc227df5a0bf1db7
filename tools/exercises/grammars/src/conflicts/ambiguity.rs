//! Searches for one input with two derivations. That is undecidable, so the search is bounded.
//!
//! Two parsers start in the conflict's state, and each makes one of the two choices. From then on they read the same
//! symbols, and each reduces whenever it likes. What lies under the first state on their stacks is not chosen until a
//! reduction needs it. If their stacks ever become the same, any way to finish the input finishes both derivations.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Reading;
use super::derive::Explorer;
use super::frontier::Frontier;
use crate::lr::{Item, StateId};
use crate::shortest::Cost;
use crate::{RuleId, Symbol, Tree};

/// One search is given up after this many offers.
const MOST_OFFERS: usize = 60_000;
/// A pair with a deeper stack than this is not followed.
const DEEPEST: usize = 100;

// What each move costs. A symbol that no rule under way is waiting for is seldom the way to an ambiguity.
const REDUCTION: Cost = 1;
const SYMBOL: Cost = 6;
const DIGRESSION: Cost = 24;

pub enum Outcome {
    Ambiguous([Reading; 2]),
    /// Every way on has been tried.
    Never,
    GivenUp,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    /// Both start with the same state, which is as deep as is known.
    stacks: [Vec<StateId>; 2],
    /// The reductions that are still to be made as the conflict's choices. Until then, a parser does nothing else.
    forced: [Option<RuleId>; 2],
    /// Whether a parser has chosen to shift the token, and is waiting for the other.
    is_waiting: [bool; 2],
    has_read_token: bool,
}

#[derive(Clone, Copy)]
enum Move {
    Reduce(usize, RuleId),
    Shift(Symbol),
    /// One more state is found to be under both stacks.
    Deepen(StateId),
}

/// The moves so far, newest first.
struct History(Move, Option<Rc<History>>);

struct Search<'s> {
    explorer: &'s Explorer<'s>,
    token: Symbol,
    pending: Frontier<(Pair, Cost, Option<Rc<History>>)>,
}

pub fn search(explorer: &Explorer, state: StateId, items: [Item; 2], token: Symbol) -> Outcome {
    let grammar = &explorer.analysis.grammar;
    let forced = items.map(|item| (item.next(grammar).is_none() && item.rule != RuleId::START).then_some(item.rule));
    let start = Pair {
        stacks: [vec![state], vec![state]],
        forced,
        is_waiting: forced.map(|rule| rule.is_none()),
        has_read_token: false,
    };
    let mut search = Search { explorer, token, pending: Frontier::default() };
    let mut seen = FxHashSet::default();
    let mut at_the_end = Outcome::Never;
    search.pending.push(0, (start, 0, None));
    while let Some((pair, cost, history)) = search.pending.pop() {
        if search.pending.offered() > MOST_OFFERS || !explorer.may_step() {
            return Outcome::GivenUp;
        }
        if search.has_met(&pair) {
            return readings(explorer, state, &pair, history.as_deref()).map_or(Outcome::GivenUp, Outcome::Ambiguous);
        }
        if pair.stacks.iter().any(|stack| stack.len() > DEEPEST) {
            at_the_end = Outcome::GivenUp;
        } else if seen.insert(pair.clone()) {
            for (next, step, more) in search.moves(&pair) {
                search.pending.push(cost + more, (next, cost + more, Some(Rc::new(History(step, history.clone())))));
            }
        }
    }
    at_the_end
}

impl Search<'_> {
    fn top(&self, pair: &Pair, side: usize) -> &crate::lr::State {
        &self.explorer.automaton.states[pair.stacks[side][pair.stacks[side].len() - 1]]
    }

    fn has_met(&self, pair: &Pair) -> bool {
        let accepts = self.token == Symbol::END && pair.forced == [None; 2] && self.top(pair, 0).accepts();
        pair.stacks[0] == pair.stacks[1] && (pair.has_read_token || accepts)
    }

    fn moves(&self, pair: &Pair) -> Vec<(Pair, Move, Cost)> {
        let grammar = &self.explorer.analysis.grammar;
        let mut moves = Vec::new();
        let mut needs_depth = false;
        // The conflict's own choices come before anything else.
        let forced_side = pair.forced.iter().position(Option::is_some);
        for side in (0..2).filter(|&side| !pair.is_waiting[side] && forced_side.is_none_or(|forced| forced == side)) {
            for (rule, lookaheads) in &self.top(pair, side).reductions {
                if pair.forced[side].is_some_and(|forced| forced != *rule)
                    || !pair.has_read_token && !lookaheads.contains(self.token)
                {
                    continue;
                }
                let Some(kept) = pair.stacks[side].len().checked_sub(grammar[*rule].right.len() + 1) else {
                    needs_depth = true;
                    continue;
                };
                let mut next = pair.clone();
                next.stacks[side].truncate(kept + 1);
                next.stacks[side]
                    .extend(self.explorer.automaton.states[pair.stacks[side][kept]].goto(grammar[*rule].left));
                next.forced[side] = None;
                moves.push((next, Move::Reduce(side, *rule), REDUCTION));
            }
        }
        for &under in self.explorer.sources[pair.stacks[0][0]].iter().filter(|_| needs_depth) {
            let stacks = pair.stacks.clone().map(|stack| [&[under], &stack[..]].concat());
            moves.push((Pair { stacks, ..*pair }, Move::Deepen(under), SYMBOL));
        }
        let (one, other) = (self.top(pair, 0), self.top(pair, 1));
        for &(symbol, target) in one.moves.iter().filter(|_| forced_side.is_none()) {
            let Some(other_target) = other.goto(symbol).filter(|_| pair.has_read_token || symbol == self.token) else {
                continue;
            };
            let mut next = Pair { is_waiting: [false; 2], has_read_token: true, ..pair.clone() };
            next.stacks[0].push(target);
            next.stacks[1].push(other_target);
            let is_awaited = one.kernel.iter().chain(&other.kernel).any(|item| item.next(grammar) == Some(symbol));
            moves.push((
                next,
                Move::Shift(symbol),
                if is_awaited || !pair.has_read_token { SYMBOL } else { DIGRESSION },
            ));
        }
        moves
    }
}

/// Makes the moves again, this time with trees, and finishes both derivations alike.
fn readings(explorer: &Explorer, conflict: StateId, met: &Pair, history: Option<&History>) -> Option<[Reading; 2]> {
    let grammar = &explorer.analysis.grammar;
    let mut moves: Vec<_> =
        std::iter::successors(history, |later| later.1.as_deref()).map(|history| history.0).collect();
    moves.reverse();
    let deeper = moves.iter().filter_map(|step| if let Move::Deepen(state) = *step { Some(state) } else { None });
    let mut beneath: Vec<_> =
        std::iter::successors(explorer.nearest[met.stacks[0][0]].1, |&state| explorer.nearest[state].1).collect();
    beneath.reverse();
    let at_conflict = beneath.iter().copied().chain(deeper.rev()).chain([conflict]);
    let leaves: Vec<_> = at_conflict.skip(1).map(|state| Tree::Leaf(explorer.symbol_before(state))).collect();

    let mut forests = [leaves.clone(), leaves.clone()];
    for step in moves {
        match step {
            Move::Shift(symbol) => forests.iter_mut().for_each(|forest| forest.push(Tree::Leaf(symbol))),
            Move::Reduce(side, rule) => {
                let children = forests[side].split_off(forests[side].len() - grammar[rule].right.len());
                forests[side].push(Tree::Node(rule, children.into()));
            }
            Move::Deepen(_) => {}
        }
    }
    let stack = [beneath, met.stacks[0].clone()].concat();
    let kernel = &explorer.automaton.states[*stack.last()?].kernel;
    // If the token is the end of the input, nothing may be added.
    let finish = explorer.search_on(&stack, if met.has_read_token { kernel } else { &kernel[..1] }, None)?;
    let [one, other] =
        forests.map(|forest| Some(explorer.reading(explorer.tree(&finish.links, forest, None)?, leaves.len())));
    Some([one?, other?])
}
