//! Register allocation: gives every temporary a register or a slot in the frame.

mod allocation;
mod coalesce;
mod colour;
mod interference;
mod liveness;
mod pressure;
mod saves;
#[cfg(test)]
mod tests;

pub use allocation::{Allocation, Storage};
pub use interference::Graph;
pub use liveness::Liveness;

use crate::tac::Function;

/// Rewrites a function so that no register is live across a call, and gives what is then live and where it all is.
pub fn allocate(function: &mut Function) -> (Liveness, Allocation) {
    pressure::relieve(function);
    let mut liveness = Liveness::new(function);
    if saves::insert(function, &liveness) {
        liveness = Liveness::new(function);
    }
    let mut graph = Graph::new(function, &liveness);
    coalesce::coalesce(&mut graph, function.processor.allocatable.len());
    let allocation = colour::colour(function, &graph);
    (liveness, allocation)
}
