//! Three-address code in basic blocks. A temporary is a machine register, a stack slot, or not yet either.

use hourglass_ir::{FunctionId, Id, TextId, VariableId};
use hourglass_library::References;
use hourglass_passes::dataflow::Lattice;
use hourglass_passes::dataflow::graph::{Direction, Flow};
use hourglass_source::Span;
use smallvec::SmallVec;

use crate::{FloatOperand, FloatOperator, Operator, Processor, Register, Symbol, Test, Width};

hourglass_ir::ids! {
    /// A temporary. The first 32 are the machine's registers, of which only the reserved ones are used this way.
    pub Temp,
    /// A basic block. The first is the entry, and their order is the order of the code.
    pub BlockId,
}

impl Temp {
    pub const FIXED: usize = 32;

    pub fn fixed(register: Register) -> Temp {
        Temp::new(register.0.into())
    }

    pub fn is_fixed(self) -> bool {
        self.index() < Temp::FIXED
    }
}

/// A set of temporaries. Few are ever live at once, so it is a list.
#[derive(Debug, Default)]
pub struct TempSet(SmallVec<[Temp; 8]>);

impl Clone for TempSet {
    fn clone(&self) -> Self {
        TempSet(SmallVec::from_slice(&self.0))
    }
}

impl TempSet {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn contains(&self, temp: Temp) -> bool {
        self.iter().any(|member| member == temp)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Temp> {
        self.0.iter().copied()
    }

    #[inline]
    pub fn insert(&mut self, temp: Temp) {
        if !self.contains(temp) {
            self.0.push(temp);
        }
    }

    /// Says whether it was there.
    #[inline]
    pub fn remove(&mut self, temp: Temp) -> bool {
        self.0.iter().rposition(|&member| member == temp).map(|position| self.0.swap_remove(position)).is_some()
    }

    /// Says whether anything went.
    pub fn intersect(&mut self, other: &TempSet) -> bool {
        let before = self.0.len();
        self.0.retain(|temp| other.contains(*temp));
        self.0.len() < before
    }
}

/// Sets join by union.
impl Lattice for TempSet {
    fn join(&mut self, other: &TempSet) -> bool {
        let before = self.0.len();
        for temp in other.iter() {
            self.insert(temp);
        }
        self.0.len() > before
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Class {
    /// Wants a register.
    #[default]
    Register,
    /// Holds a value across calls, in a slot that others may share.
    Slot,
    /// Has a slot to itself for the whole call, and its liveness is not tracked.
    Resident,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TempInfo {
    pub class: Class,
    /// Whether the collector must find and update it.
    pub is_reference: bool,
    pub variable: Option<VariableId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Temp(Temp),
    Constant(i32),
    /// A label's address, on a machine without a global pointer.
    Address(Symbol),
}

/// A way for the program to stop with a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Failure {
    pub message: TextId,
    pub is_exhaustion: bool,
}

/// Each comment gives the operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Opcode {
    /// Takes the parameter at this position, at the very start.
    Parameter(u32),
    /// `[value]`
    Move,
    /// `[left, right]`
    Binary(Operator),
    /// The address of a symbol, plus an offset.
    Address(Symbol, i32),
    /// `[base]`
    Load(Width, i32),
    /// `[base, value]`
    Store(Width, i32),
    /// `[left, right]`: one of the processor's own, by its number.
    Primitive(u8),
    /// `[base]`: a `float64` into a register of the floating-point unit.
    LoadFloat(FloatOperand, i32),
    /// `[base]`: the unit's first operand, the other way.
    StoreFloat(i32),
    /// Works on the unit's first and second operands. It takes an integer or gives one only where it says so.
    Float(FloatOperator),
    /// `[argument…]`, and then the code if there is no function. It may change every register.
    Call {
        function: Option<FunctionId>,
        collects: bool,
    },
    /// `[argument…]`: a call that is seldom made, and so saves and restores what is live by itself.
    ColdCall(FunctionId),
    /// `[argument…]`
    Syscall(i32),
    /// `[left, right]`: fails if the test holds, and otherwise goes on.
    FailIf(Test, Failure),

    // Each block ends with one of these.
    Jump(BlockId),
    /// `[left, right]`
    Branch(Test, BlockId, BlockId),
    /// `[index]`: to that one of the block's `table`.
    JumpTable,
    /// `[value]` or `[]`
    Return,
    /// As `Call`, returning to this function's caller.
    TailCall(Option<FunctionId>),
    /// `[detail]` or `[]`
    Fail(Failure),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub opcode: Opcode,
    pub result: Option<Temp>,
    pub operands: SmallVec<[Operand; 2]>,
    pub span: Span,
}

impl Instruction {
    pub fn copy(to: Temp, from: Temp, span: Span) -> Self {
        Instruction { opcode: Opcode::Move, result: Some(to), operands: smallvec::smallvec![Operand::Temp(from)], span }
    }

    /// The temporaries that it reads, apart from fixed ones.
    pub fn uses(&self) -> impl Iterator<Item = Temp> {
        self.operands.iter().filter_map(|operand| {
            if let Operand::Temp(temp) = *operand { Some(temp).filter(|temp| !temp.is_fixed()) } else { None }
        })
    }

    /// The temporary that it writes, unless that is fixed.
    pub fn defines(&self) -> Option<Temp> {
        self.result.filter(|temp| !temp.is_fixed())
    }

    /// Whether it is a call that returns here.
    pub fn is_call(&self) -> bool {
        matches!(self.opcode, Opcode::Call { .. } | Opcode::ColdCall(_))
    }

    /// Whether it does nothing but compute its result.
    pub fn is_pure(&self) -> bool {
        matches!(
            self.opcode,
            Opcode::Parameter(_) | Opcode::Move | Opcode::Binary(_) | Opcode::Address(..) | Opcode::Load(..)
        )
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    /// A guess at how often it runs, for each call of the function.
    pub weight: f32,
    /// What is live across each of its calls, once liveness has been found.
    pub across_calls: Vec<TempSet>,
    /// Where it goes, if it ends with a `JumpTable`.
    pub table: Vec<BlockId>,
}

impl Block {
    /// Each instruction, with what is live across it if it is a call.
    pub fn with_live_across(&self) -> impl Iterator<Item = (&Instruction, Option<&TempSet>)> {
        let mut across_calls = self.across_calls.iter();
        self.instructions
            .iter()
            .map(move |instruction| (instruction, if instruction.is_call() { across_calls.next() } else { None }))
    }

    /// How many instructions at its start take parameters.
    pub fn parameter_count(&self) -> usize {
        self.instructions.iter().take_while(|instruction| matches!(instruction.opcode, Opcode::Parameter(_))).count()
    }

    pub fn successors(&self) -> impl Iterator<Item = BlockId> + Clone {
        let (first, second) = match self.instructions.last().map(|last| last.opcode) {
            Some(Opcode::Jump(next)) => (Some(next), None),
            Some(Opcode::Branch(_, taken, otherwise)) => (Some(taken), Some(otherwise)),
            _ => (None, None),
        };
        first.into_iter().chain(second).chain(self.table.iter().copied())
    }

    /// Whether it is so seldom run that it should be out of the way.
    pub fn is_cold(&self) -> bool {
        self.instructions.iter().any(|instruction| matches!(instruction.opcode, Opcode::ColdCall(_) | Opcode::Fail(_)))
    }
}

#[derive(Debug)]
pub struct Function {
    pub id: FunctionId,
    pub processor: &'static Processor,
    pub blocks: Vec<Block>,
    pub temps: Vec<TempInfo>,
    pub parameter_count: usize,
    /// Where the variables that live in memory end, as an offset from the stack pointer.
    pub variables_end: i32,
    /// The offsets of the references among those variables.
    pub variable_references: References,
    /// Those variables, each with its offset.
    pub in_memory: Vec<(VariableId, i32)>,
}

impl Function {
    pub fn new_temp(&mut self, info: TempInfo) -> Temp {
        self.temps.push(info);
        Temp::new(self.temps.len() - 1)
    }

    pub fn info(&self, temp: Temp) -> TempInfo {
        self.temps[temp.index()]
    }

    pub fn class(&self, temp: Temp) -> Class {
        self.temps[temp.index()].class
    }

    /// The control-flow graph, for a dataflow problem.
    pub fn flow(&self, direction: Direction) -> Flow {
        let mut edges = SmallVec::<[(usize, usize); 32]>::new();
        for (index, block) in self.blocks.iter().enumerate() {
            for successor in block.successors() {
                edges.push((index, successor.index()));
            }
        }
        Flow::new(self.blocks.len(), direction, edges.iter().copied())
    }
}
