//! The traits that a language and a target implement. The built-in ones use these and nothing more.
//!
//! A [`Frontend`] is given a [`Job`] and gives IR. A [`Backend`] is given IR, and builds an [`Artefact`] or runs it.
//! Either may also fill in a [`view`] of its work, and a front end may answer an editor's question in [`editing`].

mod backend;
pub mod editing;
mod frontend;
pub mod view;

pub use backend::{Artefact, Backend, BuildError, Level, Settings, Target};
pub use frontend::{Frontend, Job, Language, Stage, Stopped};
