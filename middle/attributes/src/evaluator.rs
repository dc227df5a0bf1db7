//! What the attributes of one grammar share: the stack of values being computed, and the record of their reads.

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;

use hourglass_source::limits;

use crate::circular::Rounds;
use crate::{Attribute, Circular, NodeId};

/// Which way an attribute's values flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Up, from the children.
    Synthesised,
    /// Down, from the parent and the left siblings.
    Inherited,
}

/// One attribute at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Instance {
    /// The node.
    pub node: NodeId,
    /// The attribute's index in [`Record::attributes`].
    pub attribute: u32,
}

/// What an evaluation did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Record {
    /// Each attribute's name and direction.
    pub attributes: Vec<(&'static str, Direction)>,
    /// Pairs of an instance and one that its rule read. Empty unless the evaluator was recording.
    pub reads: Vec<(Instance, Instance)>,
}

/// A circular definition: each attribute at its node needs the next, and the last is the first again.
#[derive(Clone, Debug)]
pub struct Cycle(pub Vec<(&'static str, NodeId)>);

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<_> = self.0.iter().map(|(name, node)| format!("`{name}` of node {}", node.0)).collect();
        write!(f, "an attribute is defined in terms of itself: {}", steps.join(" needs "))
    }
}

impl std::error::Error for Cycle {}

#[derive(Default)]
pub(crate) struct Shared {
    pub(crate) active: RefCell<Vec<Instance>>,
    pub(crate) rounds: Rounds,
    recording: bool,
    /// If only some nodes' values are to be described, those.
    pub(crate) described: Option<Vec<NodeId>>,
    record: RefCell<Record>,
    first_cycle: OnceCell<Cycle>,
    /// Each with the instance that was asked for again.
    cycles: RefCell<Vec<(Instance, Cycle)>>,
}

impl Shared {
    #[inline]
    pub(crate) fn note_read(&self, read: Instance) {
        if self.recording
            && let Some(&reader) = self.active.borrow().last()
        {
            self.record.borrow_mut().reads.push((reader, read));
        }
    }

    pub(crate) fn note_cycle(&self, again: Instance) {
        let mut cycles = self.cycles.borrow_mut();
        if cycles.len() > limits::DIAGNOSTICS || cycles.iter().any(|(known, _)| *known == again) {
            return;
        }
        let (active, record) = (self.active.borrow(), self.record.borrow());
        let steps = active.iter().skip_while(|&&step| step != again).chain([&again]);
        let cycle = Cycle(steps.map(|step| (record.attributes[step.attribute as usize].0, step.node)).collect());
        self.first_cycle.get_or_init(|| cycle.clone());
        cycles.push((again, cycle));
    }
}

/// Makes the attributes of one grammar. Clones share their state.
#[derive(Clone, Default)]
pub struct Evaluator(Rc<Shared>);

impl Evaluator {
    /// An evaluator that records which instance reads which.
    pub fn recording() -> Self {
        Evaluator(Rc::new(Shared { recording: true, ..Shared::default() }))
    }

    /// An evaluator whose attributes [`describe`](Attribute::describe) their values at these nodes only.
    pub fn describing(nodes: Vec<NodeId>) -> Self {
        Evaluator(Rc::new(Shared { described: Some(nodes), ..Shared::default() }))
    }

    /// A new attribute that is defined from a node's children.
    pub fn synthesised<V: Clone + Default>(&self, name: &'static str) -> Attribute<V> {
        self.attribute(name, Direction::Synthesised)
    }

    /// A new attribute that is defined from a node's parent and left siblings.
    pub fn inherited<V: Clone + Default>(&self, name: &'static str) -> Attribute<V> {
        self.attribute(name, Direction::Inherited)
    }

    /// A new attribute that may depend on itself. Each of its values begins as `start`.
    pub fn circular<V: Clone + PartialEq>(&self, name: &'static str, direction: Direction, start: V) -> Circular<V> {
        Circular::new(self.number(name, direction), start, self.0.clone())
    }

    /// The first circular definition met, if any. Values computed since then are not to be trusted.
    pub fn cycle(&self) -> Option<&Cycle> {
        self.0.first_cycle.get()
    }

    /// Each circular definition met, up to as many as could be reported.
    pub fn cycles(&self) -> Vec<Cycle> {
        self.0.cycles.borrow().iter().map(|(_, cycle)| cycle.clone()).collect()
    }

    /// The attributes, and the reads so far.
    pub fn record(&self) -> Record {
        self.0.record.borrow().clone()
    }

    fn attribute<V: Clone + Default>(&self, name: &'static str, direction: Direction) -> Attribute<V> {
        Attribute::new(self.number(name, direction), self.0.clone())
    }

    fn number(&self, name: &'static str, direction: Direction) -> u32 {
        let attributes = &mut self.0.record.borrow_mut().attributes;
        attributes.push((name, direction));
        attributes.len() as u32 - 1
    }
}
