//! Knuth's canonical LR(1) automaton. Each item also has the tokens that may follow its rule. A state is then an LR(0)
//! state with lookaheads for its kernel, and that LR(0) state already knows its items and its moves.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Item, State, StateId, check_size, closure};
use crate::{Analysis, Method, Symbol, Terminals};

/// The lookaheads of each item of a closure, given those of its kernel. For `A → α • B β` with lookaheads `L`, each rule
/// of `B` gets FIRST(`β`), and if `β` is nullable, `L` too.
pub fn spread(Analysis { grammar, sets, .. }: &Analysis, items: &[Item], kernel: &[Terminals]) -> Vec<Terminals> {
    let mut after = FxHashMap::<Symbol, Terminals>::default();
    let of_item = |after: &FxHashMap<Symbol, Terminals>, at: usize| {
        kernel
            .get(at)
            .or_else(|| after.get(&grammar[items[at].rule].left))
            .cloned()
            .unwrap_or_else(|| grammar.no_terminals())
    };
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, item) in items.iter().enumerate() {
            let Some((&next, rest)) = item.rest(grammar).split_first().filter(|&(&next, _)| !grammar.is_terminal(next))
            else {
                continue;
            };
            let mut more = sets.first_of(rest);
            if sets.are_nullable(rest) {
                more.absorb(&of_item(&after, at));
            }
            grew |= after.entry(next).or_insert_with(|| grammar.no_terminals()).absorb(&more);
        }
    }
    (0..items.len()).map(|at| of_item(&after, at)).collect()
}

pub fn states(analysis: &Analysis, cores: &[State], budget: &Budget) -> Result<Vec<State>, TooLarge> {
    let grammar = &analysis.grammar;
    let mut found = IndexSet::<(StateId, Vec<Terminals>), FxBuildHasher>::default();
    let mut states = Vec::new();
    let mut end = grammar.no_terminals();
    end.insert(Symbol::END);
    found.insert((0, vec![end]));
    while let Some((core, lookaheads)) = found.get_index(states.len()).cloned() {
        let items = closure(grammar, &cores[core].kernel);
        budget.spend(16 * items.len() * grammar.set_cost(), "the LR(1) automaton")?;
        let mut gotos = IndexMap::<Symbol, Vec<(Item, Terminals)>, FxBuildHasher>::default();
        let mut state = State { lookaheads, ..cores[core].clone() };
        for (&item, lookaheads) in items.iter().zip(spread(analysis, &items, &state.lookaheads)) {
            match (item.next(grammar), state.reductions.binary_search_by_key(&item.rule, |&(rule, _)| rule)) {
                (Some(symbol), _) => gotos.entry(symbol).or_default().push((item, lookaheads)),
                (None, Ok(at)) => state.reductions[at].1 = lookaheads,
                (None, Err(_)) => {}
            }
        }
        state.moves.clear();
        for (symbol, mut target) in gotos {
            target.sort_unstable_by_key(|&(item, _)| item);
            let target_core = cores[core].goto(symbol).expect("the core has the same items");
            let kernel = target.into_iter().map(|(_, lookaheads)| lookaheads).collect();
            state.moves.push((symbol, found.insert_full((target_core, kernel)).0));
        }
        state.moves.sort_unstable();
        check_size(found.len(), Method::Lr1)?;
        states.push(state);
    }
    Ok(states)
}
