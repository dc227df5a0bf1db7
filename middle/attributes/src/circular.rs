//! Attributes that may depend on themselves, and are found by iteration, as in Kiama and JastAdd.
//!
//! The first such value that is asked for runs *rounds*. In a round, each value that it needs is computed once, and one
//! that is needed again reads as it last was. When a round changes nothing, all of its values are the fixed point.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use hourglass_source::limits::with_stack;

use crate::evaluator::Shared;
use crate::{Described, Instance, Node, NodeId};

/// A value that is still changing after this many rounds is taken never to settle.
const MOST_ROUNDS: usize = 2_000;

/// A named function from nodes to values of type `V`, whose rule may need its own result.
///
/// Each value begins as the attribute's starting value, and its rule runs until nothing changes. That ends if the rules
/// only ever make values grow, and they cannot grow for ever. Every attribute on such a cycle must be circular. A cycle
/// through an ordinary one, or one that does not settle, is reported by [`Evaluator::cycle`](crate::Evaluator::cycle).
pub struct Circular<V> {
    number: u32,
    start: V,
    /// By node.
    estimates: RefCell<Vec<Option<Estimate<V>>>>,
    shared: Rc<Shared>,
}

/// A value, as far as it is known.
#[derive(Clone)]
struct Estimate<V> {
    value: V,
    /// The last round that computed it.
    round: usize,
    is_being_computed: bool,
}

/// What the circular attributes of one grammar share.
#[derive(Default)]
pub(crate) struct Rounds {
    /// By round: whether it has ended without a change, so that its values are final.
    is_last: RefCell<Vec<bool>>,
    current: Cell<Option<Round>>,
}

#[derive(Clone, Copy)]
struct Round {
    number: usize,
    /// How many values were being computed when a circular one last began. If there are more, an ordinary one has.
    depth: usize,
    has_changed: bool,
    has_met_itself: bool,
}

impl Rounds {
    fn update(&self, change: impl FnOnce(&mut Round)) {
        let mut round = self.current.get().expect("a round has begun");
        change(&mut round);
        self.current.set(Some(round));
    }
}

impl<V: Clone + PartialEq> Circular<V> {
    pub(crate) fn new(number: u32, start: V, shared: Rc<Shared>) -> Self {
        Circular { number, start, estimates: RefCell::default(), shared }
    }

    /// The value at `node`, for which `rule` may run more than once.
    pub fn at(&self, node: impl Node, rule: impl Fn() -> V) -> V {
        let node = node.id();
        let rounds = &self.shared.rounds;
        self.shared.note_read(self.instance(node));
        // An ordinary attribute keeps what it reads, so it must not see a round's estimates.
        let round = rounds.current.get().filter(|round| round.depth == self.shared.active.borrow().len());
        match (self.estimate(node), round) {
            (Some(known), _) if rounds.is_last.borrow()[known.round] => known.value,
            (Some(known), Some(round)) if known.round == round.number => {
                rounds.update(|round| round.has_met_itself |= known.is_being_computed);
                known.value
            }
            (Some(known), _) if known.is_being_computed => {
                self.shared.note_cycle(self.instance(node));
                known.value
            }
            (_, Some(round)) => self.improve(node, round, &rule),
            (_, None) => self.fixed_point(node, &rule),
        }
    }

    /// Every final value, described for display.
    pub fn describe(&self, mut describe: impl FnMut(&V) -> String) -> Described {
        let all = || (0..self.estimates.borrow().len() as u32).map(NodeId).collect();
        let nodes: Vec<_> = self.shared.described.clone().unwrap_or_else(all);
        let is_final = |known: &Estimate<V>| self.shared.rounds.is_last.borrow()[known.round];
        let known = nodes.into_iter().filter_map(|node| Some((node, self.estimate(node).filter(is_final)?)));
        known.map(|(node, known)| (self.instance(node), describe(&known.value))).collect()
    }

    fn fixed_point(&self, node: NodeId, rule: &impl Fn() -> V) -> V {
        let rounds = &self.shared.rounds;
        let outer = rounds.current.get();
        let mut count = 0;
        loop {
            let number = rounds.is_last.borrow().len();
            rounds.is_last.borrow_mut().push(false);
            let round = Round { number, depth: 0, has_changed: false, has_met_itself: false };
            rounds.current.set(Some(round));
            let value = self.improve(node, round, rule);

            count += 1;
            let has_settled = rounds.current.get().is_some_and(|round| !(round.has_changed && round.has_met_itself));
            if !has_settled && count == MOST_ROUNDS {
                self.shared.active.borrow_mut().push(self.instance(node));
                self.shared.note_cycle(self.instance(node));
                self.shared.active.borrow_mut().pop();
            }
            if has_settled || count == MOST_ROUNDS {
                rounds.is_last.borrow_mut()[number] = true;
                rounds.current.set(outer);
                return value;
            }
        }
    }

    /// Runs a rule once, in a round.
    fn improve(&self, node: NodeId, round: Round, rule: &impl Fn() -> V) -> V {
        let Shared { rounds, active, .. } = &*self.shared;
        let before = self.estimate(node).map_or_else(|| self.start.clone(), |known| known.value);
        self.set(node, Estimate { value: before.clone(), round: round.number, is_being_computed: true });
        active.borrow_mut().push(self.instance(node));
        rounds.update(|current| current.depth = active.borrow().len());

        let value = with_stack(rule);

        active.borrow_mut().pop();
        rounds.update(|current| {
            current.depth = round.depth;
            current.has_changed |= value != before;
        });
        self.set(node, Estimate { value: value.clone(), round: round.number, is_being_computed: false });
        value
    }

    fn estimate(&self, node: NodeId) -> Option<Estimate<V>> {
        self.estimates.borrow().get(node.index())?.clone()
    }

    fn set(&self, node: NodeId, estimate: Estimate<V>) {
        let mut estimates = self.estimates.borrow_mut();
        if estimates.len() <= node.index() {
            estimates.resize(node.index() + 1, None);
        }
        estimates[node.index()] = Some(estimate);
    }

    fn instance(&self, node: NodeId) -> Instance {
        Instance { attribute: self.number, node }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Circular, Direction, Evaluator, Node, NodeId};

    #[derive(Clone, Copy)]
    struct Vertex(u32);

    impl Node for Vertex {
        fn id(self) -> NodeId {
            NodeId(self.0)
        }

        fn for_each_child(self, _: impl FnMut(Self)) {}
    }

    /// The vertices that one leads to, as bits.
    fn reached(attribute: &Circular<u32>, edges: &[(u32, u32)], from: u32) -> u32 {
        attribute.at(Vertex(from), || {
            let next = edges.iter().filter(|edge| edge.0 == from);
            next.fold(0, |all, &(_, to)| all | 1 << to | reached(attribute, edges, to))
        })
    }

    #[test]
    fn every_graph_on_three_vertices_gets_its_closure() {
        let pairs: Vec<_> = (0..3).flat_map(|from| (0..3).map(move |to| (from, to))).collect();
        for chosen in 0..1 << pairs.len() {
            let edges: Vec<_> = (0..pairs.len()).filter(|bit| chosen >> bit & 1 == 1).map(|bit| pairs[bit]).collect();
            let mut closure = [0; 3];
            for &(from, to) in edges.iter().cycle().take(3 * edges.len()) {
                closure[from as usize] |= 1 << to | closure[to as usize];
            }
            let evaluator = Evaluator::default();
            let attribute = evaluator.circular("reached", Direction::Synthesised, 0);
            assert_eq!([0, 1, 2].map(|from| reached(&attribute, &edges, from)), closure, "{edges:?}");
            assert!(evaluator.cycle().is_none());
        }
    }

    #[test]
    fn an_ordinary_attribute_sees_only_final_values() {
        let evaluator = Evaluator::default();
        let inner = evaluator.circular("inner", Direction::Synthesised, 0);
        let outer = evaluator.circular("outer", Direction::Synthesised, 0);
        let ordinary = evaluator.synthesised("ordinary");
        let read = || ordinary.at(Vertex(0), || reached(&inner, &[(0, 1), (1, 0)], 1));
        assert_eq!(outer.at(Vertex(0), || outer.at(Vertex(0), || 0) | read()), 0b11);
        assert!(evaluator.cycle().is_none());
    }

    #[test]
    fn a_cycle_through_an_ordinary_attribute_is_an_error() {
        let evaluator = Evaluator::default();
        let circular = evaluator.circular("circular", Direction::Synthesised, 0);
        let ordinary = evaluator.synthesised("ordinary");
        circular.at(Vertex(0), || ordinary.at(Vertex(1), || circular.at(Vertex(0), || 1)));
        assert!(evaluator.cycle().unwrap().to_string().contains("`circular` of node 0 needs `ordinary` of node 1"));
    }

    #[test]
    fn a_value_that_never_settles_is_an_error() {
        let evaluator = Evaluator::default();
        let count = evaluator.circular("count", Direction::Synthesised, 0);
        count.at(Vertex(0), || count.at(Vertex(0), || 0) + 1);
        assert!(evaluator.cycle().unwrap().to_string().contains("`count` of node 0"));
    }
}
