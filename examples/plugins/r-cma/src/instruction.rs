//! The machine's instructions. Those for expressions and jumps are the slides'. Those for memory, calls and the world
//! outside are ours, as is `below`.

use std::fmt::{self, Display};

/// R₁, R₂, … are *local*: each call has its own. R₀ and R₋₁, R₋₂, … are *global*: they carry a result, and arguments.
#[derive(Clone, Copy, PartialEq)]
pub struct R(pub i32);

impl R {
    pub fn next(self) -> R {
        R(self.0 + 1)
    }
}

/// A place in the code, by its number in the executable's table.
#[derive(Clone, Copy)]
pub struct Label(pub usize);

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    /// Less.
    Le,
    Leq,
    /// Greater.
    Gr,
    Geq,
    And,
    Or,
    /// 0 ≤ left < right.
    Below,
}

#[derive(Clone, Copy)]
pub enum Service {
    MoreMemory,
    WriteByte,
    WriteInteger,
    ReadByte,
    Exit,
}

pub const SERVICES: [(&str, Service); 5] = [
    ("more_memory", Service::MoreMemory),
    ("write_byte", Service::WriteByte),
    ("write_integer", Service::WriteInteger),
    ("read_byte", Service::ReadByte),
    ("exit", Service::Exit),
];

#[derive(Clone, Copy)]
pub enum Instruction {
    /// `Rᵢ = c`
    Loadc(R, i32),
    /// The same, for an address in the code.
    LoadLabel(R, Label),
    /// `Rᵢ = Rⱼ`
    Move(R, R),
    /// `Rᵢ = Rⱼ op Rₖ`
    Binary(Operator, R, R, R),
    Not(R, R),
    Jump(Label),
    /// Jumps if the register is 0.
    Jumpz(R, Label),
    /// Jumps to so many instructions after the label.
    Jumpi(R, Label),
    Halt,

    /// `Rᵢ = S[Rⱼ + c]`
    Load(R, R, i32),
    /// `S[Rⱼ + c] = Rᵢ`
    Store(R, R, i32),
    /// `Rᵢ = FP + c`
    Loadrc(R, i32),
    /// Calls the address in the register. The callee's local registers are new ones.
    Call(R),
    /// Gives a call so many local registers, and so many cells of the stack.
    Enter(i32, i32),
    Return,
    /// The register has the argument, and gets the result.
    Sys(Service, R),
    /// Stops with the failure of this number, if the register is 0.
    Check(R, usize),
    /// Stops with that failure, followed by any string that the register points to.
    Fail(R, usize),
}

impl Display for R {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "R{}", self.0)
    }
}

impl Instruction {
    /// The instruction as the slides write one.
    pub fn text(self, name: impl Fn(Label) -> String) -> String {
        match self {
            Instruction::Loadc(i, c) => format!("loadc {i} {c}"),
            Instruction::LoadLabel(i, label) => format!("loadc {i} {}", name(label)),
            Instruction::Move(i, j) => format!("move {i} {j}"),
            Instruction::Binary(op, i, j, k) => format!("{} {i} {j} {k}", format!("{op:?}").to_lowercase()),
            Instruction::Not(i, j) => format!("not {i} {j}"),
            Instruction::Jump(label) => format!("jump {}", name(label)),
            Instruction::Jumpz(i, label) => format!("jumpz {i} {}", name(label)),
            Instruction::Jumpi(i, label) => format!("jumpi {i} {}", name(label)),
            Instruction::Halt => "halt".to_owned(),
            Instruction::Load(i, j, c) => format!("load {i} {j} {c}"),
            Instruction::Store(i, j, c) => format!("store {i} {j} {c}"),
            Instruction::Loadrc(i, c) => format!("loadrc {i} {c}"),
            Instruction::Call(i) => format!("call {i}"),
            Instruction::Enter(registers, cells) => format!("enter {registers} {cells}"),
            Instruction::Return => "return".to_owned(),
            Instruction::Sys(service, i) => format!("sys {} {i}", SERVICES[service as usize].0),
            Instruction::Check(i, failure) => format!("check {i} {failure}"),
            Instruction::Fail(i, failure) => format!("fail {i} {failure}"),
        }
    }
}
