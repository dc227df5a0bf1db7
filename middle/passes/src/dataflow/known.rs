//! The facts of a *must* analysis: a few things that are known, on every path to a point.

use smallvec::SmallVec;

/// It is always safe to forget, and forgetting the oldest beyond this many keeps an analysis linear.
const MOST: usize = 40;

/// What is known of each of a few keys. Of any other key nothing is known.
#[derive(Debug)]
pub struct Known<K, V>(SmallVec<[(K, V); 8]>);

impl<K, V> Default for Known<K, V> {
    fn default() -> Self {
        Known(SmallVec::new())
    }
}

impl<K: Copy, V: Copy> Clone for Known<K, V> {
    fn clone(&self) -> Self {
        Known(SmallVec::from_slice(&self.0))
    }
}

impl<K: Copy + PartialEq, V: Copy + PartialEq> Known<K, V> {
    /// What is known of a key.
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.0.iter().rev().find(|fact| fact.0 == key).map(|fact| fact.1)
    }

    /// Every fact, the oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (K, V)> {
        self.0.iter().copied()
    }

    /// The textbook's *gen*.
    pub fn learn(&mut self, key: K, value: V) {
        self.forget(key);
        if self.0.len() == MOST {
            self.0.remove(0);
        }
        self.0.push((key, value));
    }

    /// The textbook's *kill*, of one key.
    #[inline]
    pub fn forget(&mut self, key: K) {
        if let Some(position) = self.0.iter().rposition(|fact| fact.0 == key) {
            self.0.remove(position);
        }
    }

    /// The textbook's *kill*, of every fact that `is_killed` picks.
    #[inline]
    pub fn forget_if(&mut self, mut is_killed: impl FnMut(K, V) -> bool) {
        self.0.retain(|fact| !is_killed(fact.0, fact.1));
    }

    /// Keeps the keys that `other` also has, each with what `combine` makes of the two values, if anything. Says whether
    /// that was a change.
    pub fn intersect(&mut self, other: &Self, mut combine: impl FnMut(K, V, V) -> Option<V>) -> bool {
        let mut changed = false;
        self.0.retain(|(key, own)| {
            let combined = other.get(*key).and_then(|theirs| combine(*key, *own, theirs));
            changed |= combined != Some(*own);
            *own = combined.unwrap_or(*own);
            combined.is_some()
        });
        changed
    }
}

/// Where paths meet, what is known is what is known on all of them.
impl<K: Copy + PartialEq, V: Copy + PartialEq> super::Lattice for Known<K, V> {
    fn join(&mut self, other: &Self) -> bool {
        self.intersect(other, |_, own, theirs| (own == theirs).then_some(own))
    }
}
