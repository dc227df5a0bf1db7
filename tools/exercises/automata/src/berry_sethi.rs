//! Berry and Sethi's construction, which is also Glushkov's. It needs no ε-moves: its states are the start, and one for
//! having just read each leaf. Four attributes of the pattern's tree say which leaf can follow which.

use std::collections::BTreeSet;

use hourglass_source::limits::{Budget, TooLarge};

use crate::{Nfa, Node, Pattern, StateId};

/// Leaves, by their states. They are numbered from 1, left to right.
pub type Leaves = BTreeSet<StateId>;

/// The attributes of one node.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Attributes {
    /// Its own number, if it is a leaf other than `ε`.
    pub leaf: Option<StateId>,
    /// Whether it matches the empty string.
    pub empty: bool,
    /// The leaves that can be read first in it.
    pub first: Leaves,
    /// The leaves that can be read next after it.
    pub next: Leaves,
    /// The leaves that can be read last in it.
    pub last: Leaves,
}

/// The automaton of a pattern, and how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BerrySethi {
    /// The automaton.
    pub nfa: Nfa,
    /// For each node of the pattern.
    pub attributes: Vec<Attributes>,
}

/// The automaton of a pattern.
///
/// # Errors
/// If it has too many moves. Their number can be the square of the pattern's length.
pub fn construct(pattern: &Pattern, budget: &Budget) -> Result<BerrySethi, TooLarge> {
    let spend = |leaves: usize| budget.spend(30 * leaves, "Berry and Sethi's construction");
    let mut all = Vec::<Attributes>::new();
    let mut nfa = Nfa::default();
    let start = nfa.add_state();
    let mut sets = vec![None];

    // `empty`, `first` and `last` flow up.
    for node in pattern.nodes() {
        let own = |empty, first, last| Attributes { empty, first, last, ..Attributes::default() };
        let attributes = match *node {
            Node::Empty => own(true, Leaves::new(), Leaves::new()),
            Node::OneOf(ref set) => {
                let leaf = nfa.add_state();
                sets.push(Some(set));
                Attributes { leaf: Some(leaf), ..own(false, [leaf].into(), [leaf].into()) }
            }
            Node::Either(a, b) => {
                own(all[a].empty || all[b].empty, &all[a].first | &all[b].first, &all[a].last | &all[b].last)
            }
            Node::Sequence(a, b) => own(
                all[a].empty && all[b].empty,
                if all[a].empty { &all[a].first | &all[b].first } else { all[a].first.clone() },
                if all[b].empty { &all[a].last | &all[b].last } else { all[b].last.clone() },
            ),
            Node::Star(a) | Node::Optional(a) => own(true, all[a].first.clone(), all[a].last.clone()),
            Node::Plus(a) => own(all[a].empty, all[a].first.clone(), all[a].last.clone()),
        };
        spend(attributes.first.len() + attributes.last.len())?;
        all.push(attributes);
    }

    // `next` flows down.
    for (id, node) in pattern.nodes().iter().enumerate().rev() {
        let next = all[id].next.clone();
        spend(next.len())?;
        match *node {
            Node::Empty | Node::OneOf(_) => {}
            Node::Either(a, b) => (all[a].next, all[b].next) = (next.clone(), next),
            Node::Sequence(a, b) => {
                all[a].next = if all[b].empty { &all[b].first | &next } else { all[b].first.clone() };
                all[b].next = next;
            }
            Node::Star(a) | Node::Plus(a) => all[a].next = &all[a].first | &next,
            Node::Optional(a) => all[a].next = next,
        }
    }

    let root = &all[pattern.root()];
    let leaves = all.iter().filter_map(|node| Some((node.leaf?, &node.next)));
    for (state, targets) in [(start, &root.first)].into_iter().chain(leaves) {
        nfa.states[state].moves = targets.iter().filter_map(|&leaf| Some((sets[leaf]?.clone(), leaf))).collect();
    }
    for &state in root.last.iter().chain(root.empty.then_some(&start)) {
        nfa.states[state].accepts = Some(0);
    }
    Ok(BerrySethi { nfa, attributes: all })
}
