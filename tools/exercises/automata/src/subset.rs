//! The subset construction of Rabin and Scott. Each new state is a set of the states that a nondeterministic automaton
//! may be in, and only the sets that some text reaches are made.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Alphabet, Dfa, DfaState, MOST_STATES, Nfa, StateId};

/// A deterministic automaton, and how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subset {
    /// The automaton.
    pub dfa: Dfa,
    /// The set that each of its states stands for.
    pub sets: Vec<Vec<StateId>>,
}

/// The automaton that does what `nfa` does from any of `starts`.
///
/// # Errors
/// If it has more than [`MOST_STATES`]. Their number can be exponential in the pattern's length.
pub fn construct(nfa: &Nfa, starts: &[StateId], budget: &Budget) -> Result<Subset, TooLarge> {
    let labels: IndexSet<_, FxBuildHasher> =
        nfa.states.iter().flat_map(|state| &state.moves).map(|(on, _)| on).collect();
    let alphabet = Alphabet::of(&Vec::from_iter(labels), budget)?;
    let mut sets = IndexSet::<_, FxBuildHasher>::default();
    let mut states = Vec::new();
    sets.insert(nfa.closure(starts.iter().copied()));
    // The sets that do not have their state yet are the list of work.
    while let Some(set) = sets.get_index(states.len()).cloned() {
        let mut moves = Vec::new();
        let size = set.iter().map(|&state| 1 + nfa.states[state].moves.len()).sum::<usize>();
        for class in alphabet.classes() {
            let target = nfa.step(&set, class.first().expect("no class is empty"));
            budget.spend(4 + size + 4 * target.len(), "the subset construction")?;
            moves.push((!target.is_empty()).then(|| sets.insert_full(target).0));
        }
        states.push(DfaState { moves, accepts: nfa.accepted_rule(&set) });
        if sets.len() > MOST_STATES {
            return Err(TooLarge(format!("the subset construction would make over {MOST_STATES} states")));
        }
    }
    Ok(Subset { dfa: Dfa { alphabet, states }, sets: sets.into_iter().collect() })
}
