//! Code before it has addresses: instructions that name labels, each with its source and its meaning if it fails.

use hourglass_ir::{FunctionId, TextId};
use hourglass_source::Span;
use hourglass_tam_machine::{Instruction, Register};

hourglass_ir::ids! {
    /// A place in the code.
    pub Label,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Label(Label),
    /// The code of a function starts or resumes here.
    Routine(FunctionId),
    /// An instruction, with the label that its displacement is to be the address of.
    Instruction(Instruction, Option<Label>),
    /// A `JUMP` in a jump table, which must stay where it is.
    TableEntry(Label),
}

/// What the failure of an instruction means, where that is not what the machine would say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub message: TextId,
    pub detail: Detail,
}

/// What is under the top word of the stack at a failure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    Nothing,
    /// A string that goes on from the message.
    Text,
    /// The status that the program has chosen.
    Status,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub item: Item,
    pub span: Span,
    pub failure: Option<Failure>,
    /// The current frame's register, and how many words that frame is sure to have before this instruction.
    pub frame: (Register, i32),
    pub scope: crate::variables::Scope,
}
