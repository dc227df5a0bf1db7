//! One HTML page that links every stage of a compilation, and steps through its runs.
//!
//! An [`Explanation`] gathers the stages as JSON, and the script in `script/` shows them. This crate only makes text:
//! `explain` writes it to a file, and the playground sends it.

mod data;
mod explanation;
mod html;
mod machine_code;
mod passes;
mod recording;

pub use data::{by_offset, page_data};
pub use explanation::Explanation;
pub use html::{exercise_page, live_page, live_script};
pub use machine_code::{Code, MachineCode};
pub use recording::{Window, record};
