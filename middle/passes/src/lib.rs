//! Rewrites of the IR: the optimiser, and the lowerings that back ends share.
//!
//! [`analysis`] has the attributes that passes read, and [`dataflow`] solves their flow analyses. The optimisations are
//! listed in [`PASSES`], and none changes what a program writes or where it fails. [`PHASES`] says in what order they
//! run, and a [`Pipeline`] adds a plugin's own [`Pass`] to that. [`lowering`] takes away what a machine does not have.

pub mod analysis;
mod compat;
pub mod dataflow;
pub mod lowering;
mod optimise;
mod optimiser;
mod pass;
mod pipeline;
pub mod rewrite;

pub use optimise::PASSES;
pub use optimise::ranges::{Findings, prove};
pub use optimise::unreachable::remove_unreachable;
pub use optimiser::{Context, Optimiser, check_after, optimise, tidy_lowered};
pub use pass::Pass;
pub use pipeline::{PHASES, Phase, Pipeline, Position, Turn, pipeline};
