//! Rewrites of the IR: the optimiser, and the lowerings that back ends share.
//!
//! [`analysis`] holds what passes read. Each optimisation is one file in `optimise`, and none changes what a program
//! writes or where it fails. [`lowering`] takes away what a machine does not have.

pub mod analysis;
pub mod lowering;
mod optimise;
mod pipeline;
pub mod rewrite;

pub use optimise::ranges::{Findings, prove};
pub use optimise::unreachable::remove_unreachable;
pub use pipeline::{Optimiser, PASSES, Pass, check_after, optimise, pipeline, tidy_lowered};
