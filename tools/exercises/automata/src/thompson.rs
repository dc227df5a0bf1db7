//! Thompson's construction, as Aho, Sethi and Ullman give it. Each part of a pattern becomes a piece with one way in and
//! one way out. In a sequence, the way out of one piece is the way into the next.

use hourglass_source::limits::with_stack;

use crate::{Nfa, Node, NodeId, Pattern, RuleId, StateId};

/// The automaton of a pattern, and how it was made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Thompson {
    /// The automaton.
    pub nfa: Nfa,
    /// The piece for each node of the pattern, each after those of its parts.
    pub pieces: Vec<Piece>,
}

/// The states that stand for one node.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// The node.
    pub node: NodeId,
    /// No move within the piece comes back here.
    pub entry: StateId,
    /// No move within the piece leaves from here.
    pub exit: StateId,
    /// The first state that was made for it. The rest follow, through the exit.
    first_new: StateId,
}

impl Piece {
    /// All of its states.
    pub fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        [self.entry].into_iter().chain(self.first_new..=self.exit)
    }
}

/// The automaton of a lone pattern.
pub fn construct(pattern: &Pattern) -> Thompson {
    let mut thompson = Thompson::default();
    thompson.add_rule(&[pattern], 0);
    thompson
}

impl Thompson {
    /// Adds the states that take some patterns one after another, and then accept for a rule. Gives the first.
    pub(crate) fn add_rule(&mut self, patterns: &[&Pattern], rule: RuleId) -> StateId {
        let start = self.nfa.add_state();
        let end = patterns.iter().fold(start, |entry, pattern| self.piece(pattern, pattern.root(), entry));
        self.nfa.states[end].accepts = Some(rule);
        start
    }

    /// Makes a node's piece from its way in, and gives its way out.
    fn piece(&mut self, pattern: &Pattern, node: NodeId, entry: StateId) -> StateId {
        let first_new = self.nfa.states.len();
        let exit = with_stack(|| match pattern.nodes()[node] {
            Node::Empty => self.join(&[entry]),
            Node::OneOf(ref set) => {
                let exit = self.nfa.add_state();
                self.nfa.states[entry].moves.push((set.clone(), exit));
                exit
            }
            Node::Sequence(first, second) => {
                let middle = self.piece(pattern, first, entry);
                self.piece(pattern, second, middle)
            }
            Node::Either(one, other) => {
                let exits = [one, other].map(|part| {
                    let inner = self.join(&[entry]);
                    self.piece(pattern, part, inner)
                });
                self.join(&exits)
            }
            ref repetition @ (Node::Star(part) | Node::Plus(part) | Node::Optional(part)) => {
                let inner_entry = self.join(&[entry]);
                let inner_exit = self.piece(pattern, part, inner_entry);
                if !matches!(repetition, Node::Optional(_)) {
                    self.nfa.states[inner_exit].empty_moves.push(inner_entry);
                }
                if matches!(repetition, Node::Plus(_)) {
                    self.join(&[inner_exit])
                } else {
                    self.join(&[inner_exit, entry])
                }
            }
        });
        self.pieces.push(Piece { node, entry, exit, first_new });
        exit
    }

    /// A new state, to which each of these goes without reading.
    fn join(&mut self, sources: &[StateId]) -> StateId {
        let state = self.nfa.add_state();
        for &source in sources {
            self.nfa.states[source].empty_moves.push(state);
        }
        state
    }
}
