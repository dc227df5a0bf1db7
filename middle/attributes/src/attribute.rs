//! One attribute: a side table, filled on demand.

use std::cell::RefCell;
use std::rc::Rc;

use hourglass_source::limits::with_stack;

use crate::evaluator::Shared;
use crate::slots::{Slot, Slots};
use crate::{Instance, Node, NodeId, Tree};

/// An attribute's values as text. An empty one is not shown.
pub type Described = Vec<(Instance, String)>;

/// A named function from nodes to values of type `V`. An [`Evaluator`](crate::Evaluator) makes it.
///
/// A value that depends on itself is reported by [`Evaluator::cycle`](crate::Evaluator::cycle), and meanwhile reads as
/// `V::default()`.
pub struct Attribute<V> {
    number: u32,
    slots: RefCell<Slots<V>>,
    shared: Rc<Shared>,
}

impl<V: Clone + Default> Attribute<V> {
    pub(crate) fn new(number: u32, shared: Rc<Shared>) -> Self {
        Attribute { number, slots: RefCell::default(), shared }
    }

    /// The value at `node`, computed by `rule` unless it is already known.
    #[inline]
    pub fn at(&self, node: impl Node, rule: impl FnOnce() -> V) -> V {
        self.shared.note_read(self.instance(node.id()));
        match self.slots.borrow().get(node.id()) {
            Slot::Known(value) => return value.clone(),
            Slot::Evaluating => {
                self.shared.note_cycle(self.instance(node.id()));
                return V::default();
            }
            Slot::Unasked => {}
        }
        self.evaluate(node.id(), rule)
    }

    /// As [`at`](Self::at), for a rule that makes a node's value from its parent's. Above the root it is the default.
    pub fn downward<N: Node>(&self, tree: &Tree<N>, node: N, rule: impl Fn(N, V) -> V + Copy) -> V {
        let outer = || tree.parent(node).map(|parent| self.downward(tree, parent, rule)).unwrap_or_default();
        self.at(node, || rule(node, outer()))
    }

    /// As [`at`](Self::at), for a rule that reads this attribute at the left sibling.
    ///
    /// The siblings are evaluated from the left in a loop, so a long list does not become a deep recursion.
    pub fn along<N: Node>(&self, tree: &Tree<N>, node: N, rule: impl Fn(N) -> V) -> V {
        let unasked = |node: &N| matches!(self.slots.borrow().get(node.id()), Slot::Unasked);
        if unasked(&node) {
            let to_the_left = std::iter::successors(tree.previous(node), |&sibling| tree.previous(sibling));
            for sibling in to_the_left.take_while(unasked).collect::<Vec<_>>().into_iter().rev() {
                if unasked(&sibling) {
                    self.evaluate(sibling.id(), || rule(sibling));
                }
            }
        }
        self.at(node, || rule(node))
    }

    /// Every value computed so far, described for display.
    pub fn describe(&self, mut describe: impl FnMut(&V) -> String) -> Described {
        if let Some(nodes) = &self.shared.described {
            let known = |&node: &NodeId| match self.slots.borrow().get(node) {
                Slot::Known(value) => Some((node, value.clone())),
                _ => None,
            };
            return nodes
                .iter()
                .filter_map(known)
                .map(|(node, value)| (self.instance(node), describe(&value)))
                .collect();
        }
        let slots = self.slots.borrow().clone();
        slots.known().map(|(node, value)| (self.instance(node), describe(value))).collect()
    }

    fn instance(&self, node: NodeId) -> Instance {
        Instance { attribute: self.number, node }
    }

    fn evaluate(&self, node: NodeId, rule: impl FnOnce() -> V) -> V {
        self.slots.borrow_mut().begin(node);
        self.shared.active.borrow_mut().push(self.instance(node));
        let value = with_stack(rule);
        self.shared.active.borrow_mut().pop();
        self.slots.borrow_mut().finish(node, value.clone());
        value
    }
}

impl<N: Node> Attribute<Option<N>> {
    /// The innermost node that passes a test, of `node` and those above it: the function or the loop that it is in.
    pub fn enclosing(&self, tree: &Tree<N>, node: N, is_wanted: impl Fn(N) -> bool + Copy) -> Option<N> {
        self.downward(tree, node, |node, outer| if is_wanted(node) { Some(node) } else { outer })
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use crate::{Attribute, Evaluator, Node, NodeId, Tree};

    /// Node 0 with `.1` children.
    #[derive(Clone, Copy)]
    struct Fan(u32, u32);

    impl Node for Fan {
        fn id(self) -> NodeId {
            NodeId(self.0)
        }

        fn for_each_child(self, visit: impl FnMut(Self)) {
            (1..=self.1).map(|id| Fan(id, 0)).for_each(visit);
        }
    }

    #[test]
    fn a_long_list_takes_one_shallow_evaluation_for_each_sibling() {
        fn rank(attribute: &Attribute<u32>, tree: &Tree<Fan>, runs: &Cell<u32>, node: Fan) -> u32 {
            attribute.along(tree, node, |node| {
                runs.set(runs.get() + 1);
                assert_eq!(attribute.shared.active.borrow().len(), 1);
                tree.previous(node).map_or(1, |left| rank(attribute, tree, runs, left) + 1)
            })
        }
        let tree = Tree::new(Fan(0, 100_000));
        let runs = Cell::new(0);
        assert_eq!(rank(&Evaluator::default().inherited("rank"), &tree, &runs, Fan(100_000, 0)), 100_000);
        assert_eq!(runs.get(), 100_000);
    }

    #[test]
    fn a_circular_definition_is_named() {
        let evaluator = Evaluator::default();
        let up = evaluator.synthesised::<u32>("up");
        let down = evaluator.inherited::<u32>("down");
        up.at(Fan(1, 0), || down.at(Fan(2, 0), || up.at(Fan(1, 0), || 7)));
        assert_eq!(
            evaluator.cycle().unwrap().to_string(),
            "an attribute is defined in terms of itself: `up` of node 1 needs `down` of node 2 needs `up` of node 1"
        );
    }

    #[test]
    fn a_recording_evaluator_knows_what_read_what() {
        let evaluator = Evaluator::recording();
        let size = evaluator.synthesised::<u32>("size");
        size.at(Fan(0, 1), || size.at(Fan(1, 0), || 1) + 1);
        let reads: Vec<_> =
            evaluator.record().reads.iter().map(|(reader, read)| (reader.node.0, read.node.0)).collect();
        assert_eq!(reads, [(0, 1)]);
    }
}
