//! Whether two automata accept the same texts. They are run side by side on every text, shortest first, until just one
//! accepts. There are only so many pairs of states, so the search ends.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Alphabet, Characters, Dfa, StateId};

/// The shortest text, and of those the least, that one accepts and the other does not; nothing if they are equivalent.
///
/// # Errors
/// If there are too many pairs of states.
pub fn witness(one: &Dfa, other: &Dfa, budget: &Budget) -> Result<Option<String>, TooLarge> {
    let classes: Vec<_> = one.alphabet.classes().iter().chain(other.alphabet.classes()).collect();
    let samples: Vec<u32> = Alphabet::of(&classes, budget)?.classes().iter().filter_map(Characters::first).collect();
    let accepts = |dfa: &Dfa, state: Option<StateId>| state.is_some_and(|state| dfa.states[state].accepts.is_some());

    // Each pair that has been reached, with the pair and the character that first led to it.
    let mut reached = IndexMap::<_, _, FxBuildHasher>::default();
    reached.insert((one.start(), other.start()), None);
    let mut next = 0;
    while let Some((&(left, right), _)) = reached.get_index(next) {
        if accepts(one, left) != accepts(other, right) {
            let way_back = std::iter::successors(reached[next], |&(earlier, _): &(usize, u32)| reached[earlier]);
            let backwards: Vec<_> = way_back.filter_map(|(_, character)| char::from_u32(character)).collect();
            return Ok(Some(backwards.into_iter().rev().collect()));
        }
        budget.spend(20 * samples.len(), "comparing the two patterns")?;
        for &character in &samples {
            let step = |dfa: &Dfa, state: Option<StateId>| dfa.step(state?, character);
            reached.entry((step(one, left), step(other, right))).or_insert(Some((next, character)));
        }
        next += 1;
    }
    Ok(None)
}
