//! Register allocation: gives every temporary a register or a slot in the frame.

mod colour;
mod interference;
mod liveness;
mod pressure;
mod saves;

pub use colour::{Home, Homes};
pub use interference::Graph;
pub use liveness::Liveness;

use crate::tac::Function;

/// Rewrites a function so that no register is live across a call, and gives what is then live and where it all is.
pub fn allocate(function: &mut Function) -> (Liveness, Homes) {
    pressure::relieve(function);
    let mut liveness = Liveness::new(function);
    if saves::insert(function, &liveness) {
        liveness = Liveness::new(function);
    }
    let homes = colour::colour(function, interference::Graph::new(function, &liveness));
    (liveness, homes)
}
