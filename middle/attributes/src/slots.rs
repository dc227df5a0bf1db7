//! Where an attribute keeps its values. Most attributes are asked of only some kinds of node, so the values lie together,
//! and each node has just a number.

use crate::NodeId;

/// How far an attribute has got at one node.
pub(crate) enum Slot<'s, V> {
    Unasked,
    Evaluating,
    Known(&'s V),
}

const UNASKED: u32 = u32::MAX;
const EVALUATING: u32 = u32::MAX - 1;

#[derive(Clone, Default)]
pub(crate) struct Slots<V> {
    /// By node: its position in `values`, or one of the two marks.
    positions: Vec<u32>,
    values: Vec<V>,
}

impl<V> Slots<V> {
    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> Slot<'_, V> {
        match self.positions.get(node.index()) {
            None | Some(&UNASKED) => Slot::Unasked,
            Some(&EVALUATING) => Slot::Evaluating,
            Some(&position) => Slot::Known(&self.values[position as usize]),
        }
    }

    #[inline]
    pub(crate) fn begin(&mut self, node: NodeId) {
        const AHEAD: usize = 256;
        if self.positions.len() <= node.index() {
            self.positions.resize(node.index() + AHEAD, UNASKED);
        }
        self.positions[node.index()] = EVALUATING;
    }

    #[inline]
    pub(crate) fn finish(&mut self, node: NodeId, value: V) {
        self.positions[node.index()] = self.values.len() as u32;
        self.values.push(value);
    }

    /// Each value, in the order of the nodes' ids.
    pub(crate) fn known(&self) -> impl Iterator<Item = (NodeId, &V)> {
        (0..self.positions.len() as u32).map(NodeId).filter_map(|node| match self.get(node) {
            Slot::Known(value) => Some((node, value)),
            _ => None,
        })
    }
}
