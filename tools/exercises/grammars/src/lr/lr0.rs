//! The LR(0) automaton: Knuth's sets of items, by closure and goto.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Item, State, check_size};
use crate::{Grammar, Method, RuleId};

/// Some items, and after them the start of each rule for a nonterminal that follows a dot.
pub fn closure(grammar: &Grammar, kernel: &[Item]) -> Vec<Item> {
    let mut items = kernel.to_vec();
    let mut predicted = FxHashSet::default();
    let mut at = 0;
    while let Some(item) = items.get(at) {
        if let Some(next) = item.next(grammar).filter(|&next| !grammar.is_terminal(next) && predicted.insert(next)) {
            items.extend(grammar.rules_of(next).iter().map(|&rule| Item { rule, dot: 0 }));
        }
        at += 1;
    }
    items
}

/// The states, numbered as the textbooks do: in the order in which they are found. No reduction has lookaheads yet.
pub fn states(grammar: &Grammar, budget: &Budget) -> Result<Vec<State>, TooLarge> {
    let mut kernels = IndexSet::<Vec<Item>, FxBuildHasher>::default();
    let mut states = Vec::new();
    kernels.insert(vec![Item { rule: RuleId::START, dot: 0 }]);
    // The kernels that do not have their state yet are the list of work.
    while let Some(kernel) = kernels.get_index(states.len()).cloned() {
        let items = closure(grammar, &kernel);
        let mut state = State { kernel, core: states.len(), ..State::default() };
        let mut gotos = IndexMap::<_, Vec<Item>, FxBuildHasher>::with_capacity_and_hasher(items.len(), FxBuildHasher);
        for &item in &items {
            match item.next(grammar) {
                Some(symbol) => gotos.entry(symbol).or_default().push(item.advanced()),
                None if item.rule == RuleId::START => {}
                None => state.reductions.push((item.rule, grammar.no_terminals())),
            }
        }
        for (symbol, mut target) in gotos {
            target.sort_unstable();
            state.moves.push((symbol, kernels.insert_full(target).0));
        }
        state.moves.sort_unstable();
        state.reductions.sort_unstable_by_key(|&(rule, _)| rule);
        budget.spend(20 * items.len() + 8 * state.reductions.len() * grammar.set_cost(), "the LR(0) automaton")?;
        check_size(kernels.len(), Method::Lr0)?;
        states.push(state);
    }
    Ok(states)
}
