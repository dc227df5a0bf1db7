//! The dataflow framework. An analysis gives a [`Lattice`] of facts and a transfer function, and the framework finds the
//! least solution of
//!
//! ```text
//! in[n]  = ⊔ out[p] for each p that comes before n
//! out[n] = transfer(n, in[n])
//! ```
//!
//! For a backward analysis, "before" is in the order in which facts flow. [`graph`] solves these on any graph, such as
//! basic blocks or calls. [`tree`] solves them on the IR itself, whose structure says what comes before what.

pub mod graph;
mod known;
pub(crate) mod nests;
pub mod tree;

pub use known::Known;

/// Facts, ordered from the most precise up to the safest. Every ascending chain must be finite, or be cut short by
/// [`widening`](tree::Forward::widen).
pub trait Lattice: Clone {
    /// Becomes the most precise fact that is true whenever this or `other` is, and says whether that changed it.
    fn join(&mut self, other: &Self) -> bool;
}

impl Lattice for () {
    fn join(&mut self, _: &()) -> bool {
        false
    }
}

/// Whether something may be so.
impl Lattice for bool {
    fn join(&mut self, other: &bool) -> bool {
        let changed = *other && !*self;
        *self |= other;
        changed
    }
}

/// A lattice with a new bottom: `None` is a point that no path has reached.
impl<L: Lattice> Lattice for Option<L> {
    fn join(&mut self, other: &Self) -> bool {
        match (&mut *self, other) {
            (_, None) => false,
            (Some(own), Some(other)) => own.join(other),
            (None, Some(_)) => {
                self.clone_from(other);
                true
            }
        }
    }
}
