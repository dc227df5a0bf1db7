//! All of a code generator that is the same for every 32-bit machine with registers.
//!
//! A target brings three things:
//!
//! - A [`Processor`], which is a table of its registers and conventions.
//! - An [`InstructionSet`], which selects its instructions for each [`Operation`].
//! - Their spelling, which it writes to a [`Listing`].
//!
//! It makes a [`Lowered`] program, and calls [`compile`](Lowered::compile). Each function then goes down one road, at every
//! level of optimisation:
//!
//! 1. `select` flattens the tree into three-address code (`tac`).
//! 2. `allocate` gives each temporary a register or a slot.
//! 3. `frame` and `emit` turn that code into operations on registers and the stack, and `jumps` tidies those.
//! 4. The target selects its instructions. `routine` joins these steps.
//!
//! `link` says which functions and data the program is to have. `docs/codegen.md` is the guide.

mod allocate;
mod background;
mod compile;
mod data;
mod emit;
mod frame;
mod graphs;
mod jumps;
mod link;
mod listing;
mod lowered;
mod operation;
mod processor;
mod routine;
mod select;
mod steps;
mod symbol;
mod tac;
mod variables;

pub use compile::Linked;
pub use data::{Static, Word};
pub use link::NearData;
pub use listing::{Labels, Listing, Text, heading};
pub use lowered::Lowered;
pub use operation::{FloatOperand, FloatOperator, Operation, Operator, Test, Value, Width};
pub use processor::{Convention, Processor, Register};
pub use routine::{Code, InstructionSet, Routine};
pub use steps::limit_steps;
pub use symbol::Symbol;
pub use variables::{Locations, Origin};
