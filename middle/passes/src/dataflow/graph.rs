//! Kildall's worklist algorithm, on a graph whose nodes are numbered from 0.

use super::Lattice;

/// Which way facts flow along a graph's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From a node to its successors.
    Forward,
    /// From a node to its predecessors.
    Backward,
}

/// The edges along which facts flow.
#[derive(Clone, Debug)]
pub struct Flow {
    direction: Direction,
    /// The nodes that node `n` passes its facts to are `targets[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Flow {
    /// The flow in a graph of `count` nodes, whose edges are each from a node to a successor.
    pub fn new(count: usize, direction: Direction, edges: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let edges = edges.map(|(from, to)| if direction == Direction::Forward { (from, to) } else { (to, from) });
        // A counting sort, by where each edge starts.
        let mut starts = vec![0; count + 1];
        for (from, _) in edges.clone() {
            starts[from] += 1;
        }
        for node in 0..count {
            starts[node + 1] += starts[node];
        }
        let mut targets = vec![0; starts[count] as usize];
        for (from, to) in edges {
            starts[from] -= 1;
            targets[starts[from] as usize] = to as u32;
        }
        Flow { direction, starts, targets }
    }

    /// Finds the facts that flow into each node. `facts` are what they are to begin with, and `transfer` turns those that
    /// flow into a node into those that flow out of it.
    pub fn solve<L: Lattice>(&self, mut facts: Vec<L>, mut transfer: impl FnMut(usize, &mut L)) -> Vec<L> {
        // Nodes are taken in the direction of flow, so that a loop settles before what follows it is visited.
        let count = facts.len();
        let rank = |node: usize| if self.direction == Direction::Forward { node } else { count - 1 - node };
        let mut pending = Worklist::full(count);
        while let Some(node) = pending.pop().map(rank) {
            let mut out = facts[node].clone();
            transfer(node, &mut out);
            for &target in &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize] {
                if facts[target as usize].join(&out) {
                    pending.push(rank(target as usize));
                }
            }
        }
        facts
    }
}

/// A set of numbers that gives up its least first.
pub(crate) struct Worklist {
    bits: smallvec::SmallVec<[u64; 2]>,
    /// No word before this one has a bit set.
    first_word: usize,
}

impl Worklist {
    /// The numbers below `count`.
    pub(crate) fn full(count: usize) -> Self {
        let mut bits = smallvec::smallvec![u64::MAX; count / 64];
        smallvec::SmallVec::push(&mut bits, (1 << (count % 64)) - 1);
        Worklist { bits, first_word: 0 }
    }

    pub(crate) fn push(&mut self, number: usize) {
        self.bits[number / 64] |= 1 << (number % 64);
        self.first_word = self.first_word.min(number / 64);
    }

    pub(crate) fn pop(&mut self) -> Option<usize> {
        while *self.bits.get(self.first_word)? == 0 {
            self.first_word += 1;
        }
        let bit = self.bits[self.first_word].trailing_zeros() as usize;
        self.bits[self.first_word] &= !(1 << bit);
        Some(64 * self.first_word + bit)
    }
}

#[cfg(test)]
mod tests {
    use super::{Direction, Flow};

    #[test]
    fn facts_go_round_a_loop_in_either_direction() {
        // 0 → 1 → 2 → 1, and 1 → 3. Node 2 generates the fact, and 4 stands apart.
        let edges = [(0, 1), (1, 2), (2, 1), (1, 3)];
        let solve =
            |direction| Flow::new(5, direction, edges.into_iter()).solve(vec![false; 5], |n, fact| *fact |= n == 2);
        assert_eq!(solve(Direction::Forward), [false, true, true, true, false]);
        assert_eq!(solve(Direction::Backward), [true, true, true, false, false]);
    }
}
