//! Finite automata. A state accepts *for a rule*, so that one automaton can serve a whole scanner; a lone pattern is rule 0.

use crate::{Alphabet, Characters};

/// A state's position in its automaton.
pub type StateId = usize;
/// A rule's position in its scanner. Where two accept, the earlier wins.
pub type RuleId = usize;

/// A nondeterministic automaton. That of a lone pattern starts at state 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Nfa {
    /// The states.
    pub states: Vec<NfaState>,
}

/// A state of an [`Nfa`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NfaState {
    /// Where it goes on reading one of some characters.
    pub moves: Vec<(Characters, StateId)>,
    /// Where it goes without reading.
    pub empty_moves: Vec<StateId>,
    /// The rule that it accepts for.
    pub accepts: Option<RuleId>,
}

impl Nfa {
    pub(crate) fn add_state(&mut self) -> StateId {
        self.states.push(NfaState::default());
        self.states.len() - 1
    }

    /// The ε-closure: these states and all that they reach without reading, in order.
    pub fn closure(&self, states: impl IntoIterator<Item = StateId>) -> Vec<StateId> {
        let mut reached = rustc_hash::FxHashSet::default();
        let mut pending = Vec::from_iter(states);
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(&self.states[state].empty_moves);
            }
        }
        let mut closure = Vec::from_iter(reached);
        closure.sort_unstable();
        closure
    }

    /// The states that it may be in after reading one more character.
    pub fn step(&self, states: &[StateId], character: u32) -> Vec<StateId> {
        let moves = states.iter().flat_map(|&state| &self.states[state].moves);
        self.closure(moves.filter(|(on, _)| on.contains(character)).map(|&(_, target)| target))
    }

    /// The earliest rule that any of these states accepts for.
    pub fn accepted_rule(&self, states: &[StateId]) -> Option<RuleId> {
        states.iter().filter_map(|&state| self.states[state].accepts).min()
    }

    /// Whether it accepts a whole text.
    pub fn accepts(&self, text: impl IntoIterator<Item = u32>) -> bool {
        let end = text.into_iter().fold(self.closure([0]), |states, character| self.step(&states, character));
        self.accepted_rule(&end).is_some()
    }
}

/// A deterministic automaton, which starts at state 0. It has no dead state: a move that would go there is left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dfa {
    /// The classes of characters that it moves on.
    pub alphabet: Alphabet,
    /// The states. There are none if it accepts nothing at all.
    pub states: Vec<DfaState>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DfaState {
    /// Where it goes on each class of the alphabet.
    pub moves: Vec<Option<StateId>>,
    /// The rule that it accepts for.
    pub accepts: Option<RuleId>,
}

impl Dfa {
    /// The first state, if there is one.
    pub fn start(&self) -> Option<StateId> {
        (!self.states.is_empty()).then_some(0)
    }

    /// Where a state goes on a character.
    pub fn step(&self, state: StateId, character: u32) -> Option<StateId> {
        self.states[state].moves[self.alphabet.class_of(character)?]
    }

    /// Whether it accepts a whole text.
    pub fn accepts(&self, text: impl IntoIterator<Item = u32>) -> bool {
        let end = self.start().and_then(|start| text.into_iter().try_fold(start, |state, next| self.step(state, next)));
        end.is_some_and(|end| self.states[end].accepts.is_some())
    }

    /// A state's moves, with all the characters that lead to one state taken together.
    pub fn edges(&self, state: StateId) -> Vec<(Characters, StateId)> {
        let mut edges: Vec<(Characters, StateId)> = Vec::new();
        for (class, target) in self.alphabet.classes().iter().zip(&self.states[state].moves) {
            let Some(target) = *target else { continue };
            match edges.iter_mut().find(|edge| edge.1 == target) {
                Some(edge) => edge.0 = edge.0.union(class),
                None => edges.push((class.clone(), target)),
            }
        }
        edges
    }
}
