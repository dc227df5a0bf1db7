//! Source files, the spans that point into them, and the diagnostics that talk about them.
//!
//! Every stage of Hourglass depends on this crate, so a new language gets encodings, limits and error rendering
//! without asking.

pub mod c_code;
mod decode;
mod diagnostic;
mod encode;
mod excerpt;
pub mod limits;
mod listing;
mod render;
mod sources;
mod span;
mod suggest;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Diagnostics, ErrorCode, Label, Position, Severity};
pub use encode::encode_like;
pub use listing::Line;
pub use render::{MessageFormat, printable, render, short_message, span_as_json};
pub use sources::{Location, Quoter, SourceFile, Sources};
pub use span::Span;
pub use suggest::{closest, stray_character};
