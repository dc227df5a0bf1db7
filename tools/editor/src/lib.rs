//! What an editor asks about a program, for every registered language.
//!
//! A [`Workspace`] keeps nothing but the open files' text. Each answer comes from running the front end again and
//! reading its tokens, tree and attributes. Nothing here knows a protocol or touches a file: the language server is a
//! shell around this crate, and lends it the disk as [`Folders`].

mod colours;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod neighbours;
mod other_files;
mod places;
mod program;
mod questions;
mod rename;
mod workspace;

pub use colours::{Coloured, Sort};
pub use completion::Completion;
pub use diagnostics::{Checked, Problem};
pub use documents::Folders;
pub use hover::Hover;
pub use navigation::Symbol;
pub use places::{Location, Position, Range};
pub use rename::Renamed;
pub use workspace::{Choices, Workspace};
