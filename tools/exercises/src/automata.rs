//! Finite automata as pictures and as tables.

use hourglass_automata::{Dfa, Nfa, RuleId, StateId};

use super::picture::{Edge, Node, Picture};

/// `A` to `Z`, and then `AA`, as the textbooks name the states that are sets.
pub fn lettered(state: StateId) -> String {
    let letter = char::from(b'A' + (state % 26) as u8);
    if state < 26 { letter.into() } else { format!("{}{letter}", lettered(state / 26 - 1)) }
}

fn cut(label: String) -> String {
    const LONGEST: usize = 22;
    if label.chars().count() > LONGEST { label.chars().take(LONGEST - 1).chain(['…']).collect() } else { label }
}

pub fn nfa_picture(nfa: &Nfa) -> Picture {
    let mut picture = Picture::default();
    for (from, state) in nfa.states.iter().enumerate() {
        picture.nodes.push(Node { lines: vec![from.to_string()], accepts: state.accepts.is_some(), ..Node::default() });
        let moves = state.moves.iter().map(|(on, to)| (cut(on.to_string()), *to));
        let all = moves.chain(state.empty_moves.iter().map(|&to| ("ε".to_owned(), to)));
        picture.edges.extend(all.map(|(label, to)| Edge { from, to, label, born: 0 }));
    }
    picture
}

pub fn dfa_picture(dfa: &Dfa, name: impl Fn(StateId, Option<RuleId>) -> String) -> Picture {
    let mut picture = Picture::default();
    for (from, state) in dfa.states.iter().enumerate() {
        picture.nodes.push(Node {
            lines: vec![cut(name(from, state.accepts))],
            accepts: state.accepts.is_some(),
            ..Node::default()
        });
        picture.edges.extend(dfa.edges(from).into_iter().map(|(on, to)| Edge {
            from,
            to,
            label: cut(on.to_string()),
            born: 0,
        }));
    }
    picture
}

/// A state's moves, as `a→1 b→2`.
pub fn moves(dfa: &Dfa, state: StateId, name: impl Fn(StateId) -> String) -> String {
    super::spaced(dfa.edges(state).into_iter().map(|(on, to)| format!("{on}→{}", name(to))))
}
