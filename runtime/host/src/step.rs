//! One step of a run, as plain data, so that a trace or a page can show a machine that it knows nothing of.

use hourglass_source::Span;

use crate::values::{Named, Object, Value};

/// A machine just before it executes one instruction, or the interpreter just before a phrase. It has variables and a
/// heap only if the run's settings ask for them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// How many steps came before it, if the machine has asked the console's [`Watch`](crate::Watch).
    pub number: Option<u64>,
    /// The instruction's line in the listing, from 0.
    pub line: usize,
    /// The instruction's address, as the machine's manual would write it.
    pub address: String,
    /// The instruction.
    pub instruction: String,
    /// The source that it came from.
    pub span: Span,
    /// Each register's name and value.
    pub registers: Vec<(&'static str, i32)>,
    /// On a machine that says so, the address that the instruction is about to store to.
    pub stores_to: Option<i32>,
    /// The newest stack frames, newest first.
    pub frames: Vec<Frame>,
    /// How many bytes the program has written.
    pub output: u64,
    /// The variables that are in no frame.
    pub globals: Vec<Named>,
    /// The objects in the heap, or some of them.
    pub heap: Vec<Object>,
    /// Whether the phrase is over, and the newest frame's call is about to return.
    pub is_return: bool,
    /// What it then returns, if anything.
    pub result: Option<Value>,
}

/// A stack frame.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Frame {
    /// The routine that owns it.
    pub name: String,
    /// Its base address.
    pub base: i32,
    /// Its words, or the first and last of them: address, value, and role if it has one.
    pub words: Vec<(i32, i32, &'static str)>,
    /// The [line](Step::line) that its routine has reached.
    pub line: usize,
    /// Its routine's variables.
    pub variables: Vec<Named>,
    /// How many older variables are left out of those.
    pub omitted_variables: usize,
}

/// Receives each step of a traced run, and says whether to go on.
pub type Observer<'o> = &'o mut dyn FnMut(Step) -> bool;

/// A machine's memory: the word at an address, if there is one.
pub type Words<'w> = &'w dyn Fn(i32) -> Option<i32>;

/// An [`Observer`] that may also read the machine's memory.
pub type Examiner<'e> = &'e mut dyn FnMut(Step, Words) -> bool;
