//! The text form, `.hir`: S-expressions that print and parse back to the same program.

mod built_in;
mod form;
mod names;
mod printer;
mod reader;
mod spelling;
mod version;

pub use printer::{print, print_lines, print_node, print_operation, print_type, print_with_positions};
pub use reader::{Reader, parse};

/// The newest version that [`parse`] reads. [`print()`] writes the oldest that has all of a program's forms.
pub const VERSION: u32 = 3;
