//! The driver: from sources, through a front end and the optimiser, to a back end.
//!
//! A [`Registry`] has the languages and targets, and a [`Project`] is one program, which it lowers to IR. A [`Plan`]
//! takes that IR to a target. Every tool compiles through these three.
//!
//! Nothing here reads a file or knows a language by name.

mod comparison;
mod error;
mod ir_text;
pub mod panics;
mod plan;
mod project;
mod registry;
pub mod show;

pub use comparison::{Comparison, Verdict};
pub use error::Error;
pub use ir_text::IrText;
pub use plan::{Optimised, Plan, Timer};
pub use project::{Project, Run};
pub use registry::Registry;
