//! What the playground asks. `serve` answers it over HTTP, and a site in WebAssembly, both by [`Question::answer`].
//!
//! Nothing is kept between questions: each has the whole of the user's work in it. A run is deterministic, so the page
//! goes on after input, or steps back, by having it run again.

mod editing;
#[cfg(feature = "exercises")]
mod exercises;
mod kinds;
mod running;
mod stages;
mod work;

use std::io::Write;

use hourglass_driver::{Error, Registry, panics};
use hourglass_editor::Position;
use hourglass_source::limits::with_stack;
use serde::Deserialize;
use serde_json::Value;

pub use crate::kinds::describe;
pub use crate::stages::Choices;
use crate::work::Work;

/// A question, as the page sends it.
#[derive(Deserialize)]
pub struct Question {
    #[serde(default)]
    work: Work,
    #[serde(flatten)]
    asked: Asked,
}

/// `file` is always an index into the work's files.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
enum Asked {
    /// What languages and targets there are.
    Describe,
    /// The stages that a view shows, the diagnostics, and a file's colours.
    Explain {
        view: String,
        file: usize,
    },
    /// A target's files.
    Build {
        target: String,
    },
    /// A whole run.
    Run {
        target: String,
    },
    /// So many `steps` of a run, from the `first`.
    Record {
        target: String,
        first: u64,
        steps: u64,
    },
    /// The first step from `from` on that arrives at one of some lines, or `backwards` the last such before it.
    Find {
        target: String,
        from: u64,
        backwards: bool,
        lines: Vec<running::Line>,
    },
    Colours {
        file: usize,
    },
    Hover {
        file: usize,
        position: Position,
    },
    Completions {
        file: usize,
        position: Position,
    },
    Definition {
        file: usize,
        position: Position,
    },
}

impl Question {
    /// Whether it runs a program, which may go on for ever.
    pub fn runs(&self) -> bool {
        matches!(self.asked, Asked::Run { .. } | Asked::Record { .. } | Asked::Find { .. })
    }

    /// The answer. A run writes its output to the `listener` and flushes it often, and stops if that fails.
    ///
    /// # Errors
    /// If the question makes no sense, or the compiler has a fault. A program's own errors are part of the answer.
    pub fn answer(&self, registry: &Registry, listener: &mut dyn Write) -> Result<Value, Error> {
        let work = &self.work;
        let answer = || match &self.asked {
            Asked::Describe => Ok(describe(registry)),
            Asked::Explain { view, file } => stages::explain(registry, work, view, *file),
            Asked::Build { target } => stages::build(registry, work, target),
            Asked::Run { target } => running::run(registry, work, target, listener),
            Asked::Record { target, first, steps } => running::record(registry, work, target, *first, *steps, listener),
            Asked::Find { target, from, backwards, lines } => running::find(
                registry,
                work,
                target,
                running::Search { from: *from, backwards: *backwards, lines },
                listener,
            ),
            Asked::Colours { file } => editing::colours(registry, work, *file),
            Asked::Hover { file, position } => editing::hover(registry, work, *file, *position),
            Asked::Completions { file, position } => editing::completions(registry, work, *file, *position),
            Asked::Definition { file, position } => editing::definition(registry, work, *file, *position),
        };
        panics::as_internal_error(|| with_stack(answer))
    }
}
