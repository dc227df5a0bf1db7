//! Moore's minimisation. States start in one group if they accept alike. Each round then splits a group whose states go to
//! different groups on some character, until none splits. The groups that are left are the new states.

use hourglass_source::limits::{Budget, TooLarge};
use rustc_hash::FxHashMap;

use crate::{Dfa, DfaState, StateId};

/// So many rounds are kept to be shown.
const ROUNDS_KEPT: usize = 100;

/// The group that each state is in. A state from which nothing is accepted is in none.
pub type Partition = Vec<Option<StateId>>;

/// A minimal automaton, and how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimal {
    /// The automaton.
    pub dfa: Dfa,
    /// The groups at the start, and after each of the first rounds that split one.
    pub rounds: Vec<Partition>,
    /// The groups at the end, which are its states.
    pub groups: Partition,
}

/// The automaton with the fewest states that accepts the same texts for the same rules.
///
/// # Errors
/// If that takes too many rounds.
pub fn construct(dfa: &Dfa, budget: &Budget) -> Result<Minimal, TooLarge> {
    let is_live = live_states(dfa);
    let (mut groups, mut count) = partition(&is_live, |state| dfa.states[state].accepts);
    let mut rounds = vec![groups.clone()];
    let targets = |groups: &Partition, state: StateId| -> Vec<_> {
        dfa.states[state].moves.iter().map(|&to| groups[to?]).collect()
    };
    loop {
        budget.spend(dfa.states.len() * (8 + dfa.alphabet.classes().len()), "minimising the automaton")?;
        let (finer, finer_count) = partition(&is_live, |state| (groups[state], targets(&groups, state)));
        if finer_count == count {
            break;
        }
        groups = finer;
        count = finer_count;
        if rounds.len() < ROUNDS_KEPT {
            rounds.push(groups.clone());
        }
    }
    let mut states = Vec::new();
    for (state, &group) in groups.iter().enumerate() {
        if group == Some(states.len()) {
            states.push(DfaState { moves: targets(&groups, state), accepts: dfa.states[state].accepts });
        }
    }
    Ok(Minimal { dfa: Dfa { alphabet: dfa.alphabet.clone(), states }, rounds, groups })
}

/// Groups the live states that have the same `signature`, in the order of their first states. Also counts the groups.
fn partition<S: Eq + std::hash::Hash>(is_live: &[bool], signature: impl Fn(StateId) -> S) -> (Partition, usize) {
    let mut numbers = FxHashMap::default();
    let mut group = |state: StateId| {
        let next = numbers.len();
        *numbers.entry(signature(state)).or_insert(next)
    };
    ((0..is_live.len()).map(|state| is_live[state].then(|| group(state))).collect(), numbers.len())
}

/// Which states can still reach one that accepts.
fn live_states(dfa: &Dfa) -> Vec<bool> {
    let mut sources = vec![Vec::new(); dfa.states.len()];
    for (id, state) in dfa.states.iter().enumerate() {
        for &target in state.moves.iter().flatten() {
            sources[target].push(id);
        }
    }
    let mut is_live = vec![false; dfa.states.len()];
    let mut pending: Vec<_> = (0..dfa.states.len()).filter(|&state| dfa.states[state].accepts.is_some()).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_live[state], true) {
            pending.append(&mut sources[state]);
        }
    }
    is_live
}
