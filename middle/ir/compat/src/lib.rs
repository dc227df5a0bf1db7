//! The IR, and beside it all else that has been released under its name.
//!
//! The plugin traits are in `hourglass_plugin`, and what a run needs is in `hourglass_host`. Both depend on the IR, so
//! only a crate above all three can offer them together.

pub use hourglass_host::{Console, Ending, InputError, Limits, Outcome, Resource, values};
pub use hourglass_ir_core::{ids, *};
pub use hourglass_plugin::{
    Artefact, Backend, BuildError, Frontend, Job, Language, Level, Settings, Stage, Stopped, Target, editing,
};
pub use hourglass_source::Line;

/// Stages and steps as plain data.
pub mod view {
    pub use hourglass_host::{Examiner, Frame, Observer, Step, Words};
    pub use hourglass_plugin::view::*;
}
