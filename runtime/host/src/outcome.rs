//! What bounds a run, and how it can end.

use std::io;

use hourglass_ir::failure;
use hourglass_source::{Diagnostic, Span};

/// The bounds on a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps: instructions on a machine; calls and turns of loops in the interpreter.
    pub steps: u64,
    /// The most memory, in bytes.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: u64::MAX, memory: 256 << 20 }
    }
}

/// Something that a run can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// Room for calls.
    Stack,
    /// Room for data.
    Memory,
    /// The allowance of steps.
    Steps,
}

impl Resource {
    /// What to say when it has run out.
    pub fn message(self) -> &'static str {
        match self {
            Resource::Stack => {
                "the stack is full: there are too many unfinished calls, or their variables are too large"
            }
            Resource::Memory => "the program has run out of memory",
            Resource::Steps => "the step limit was reached",
        }
    }

    /// The ending of a run that ran out of this at `span`.
    pub fn exhausted(self, span: Span) -> Ending {
        Ending::Exhausted(Diagnostic::error(failure::EXHAUSTED, self.message(), span))
    }
}

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Ending {
    /// Normally.
    Finished,
    /// The program failed.
    Failed(Diagnostic),
    /// A resource ran out.
    Exhausted(Diagnostic),
    /// The program chose an exit status other than 0.
    Exited(u8),
    /// The input could not be read or the output could not be written.
    Disconnected(io::Error),
}

impl Ending {
    /// The exit status that the command line gives for this ending. A closed pipe is not an error.
    pub fn status(&self) -> u8 {
        match self {
            Ending::Finished => 0,
            Ending::Failed(_) => 3,
            Ending::Exhausted(_) => 4,
            Ending::Exited(status) => *status,
            Ending::Disconnected(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Ending::Disconnected(_) => 2,
        }
    }

    /// The ending of a program that chose its own status.
    pub fn halted(status: u8) -> Self {
        if status == 0 { Ending::Finished } else { Ending::Exited(status) }
    }

    /// Whether a resource ran out. A program that chooses the same status has not.
    pub fn is_exhausted(&self) -> bool {
        matches!(self, Ending::Exhausted(_))
    }

    /// Whether the run has read all the input that there is so far, and its reader has said that more may come.
    pub fn is_waiting(&self) -> bool {
        matches!(self, Ending::Disconnected(error) if error.kind() == std::io::ErrorKind::WouldBlock)
    }

    /// What went wrong, if the program failed or a resource ran out.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Ending::Failed(diagnostic) | Ending::Exhausted(diagnostic) => Some(diagnostic),
            _ => None,
        }
    }
}

/// The result of a run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// The figures for `--stats`, by name.
    pub statistics: Vec<(&'static str, u64)>,
}

impl Outcome {
    /// The name of the count of instructions executed.
    pub const INSTRUCTIONS: &str = "instructions";
    /// The name of the count of instructions in the program.
    pub const CODE_SIZE: &str = "code size";
    /// The name of the count of bytes allocated on the heap.
    pub const ALLOCATED: &str = "allocated bytes";
    /// The name of the count of garbage collections.
    pub const COLLECTIONS: &str = "collections";

    /// An outcome.
    pub fn new(ending: Ending, statistics: Vec<(&'static str, u64)>) -> Self {
        Outcome { ending, statistics }
    }

    /// One figure, if the target reports it.
    pub fn statistic(&self, name: &str) -> Option<u64> {
        self.statistics.iter().find(|(known, _)| *known == name).map(|&(_, figure)| figure)
    }
}
