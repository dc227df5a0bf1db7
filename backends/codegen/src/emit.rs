//! From three-address code and its allocation to operations on registers and the stack.

mod calls;
mod notes;

use hourglass_ir::Id;
use hourglass_library::References;
use hourglass_source::Span;

use crate::allocate::{Allocation, Storage};
use crate::frame::Frame;
use crate::tac::{Block, BlockId, Failure, Function, Instruction, Opcode, Operand, Temp, TempSet};
use crate::variables::{Around, Locations};
use crate::{Convention, Operation, Symbol, Value};

/// `report_failure` takes a line, a column, a file and a message, and then this.
pub const DETAIL_ARGUMENT: usize = 4;

/// An operation, with what is known of it.
#[derive(Clone, Copy)]
pub struct Line {
    pub operation: Operation,
    pub span: Span,
    /// Which list has the variables' locations before its first instruction, and before those after that.
    pub locations: [u32; 2],
}

/// A stack map: where the references are in the frame, at a call during which the collector may run.
pub struct StackMap {
    pub resumes_at: Symbol,
    pub frame_size: i32,
    pub references: References,
}

/// Where the code goes to report a failure.
pub struct FailureSite {
    pub label: Symbol,
    pub failure: Failure,
    pub span: Span,
    /// Whether a string for the message has been put in its argument.
    pub has_detail: bool,
}

/// One function's operations, and what they need from the rest of the file.
#[derive(Default)]
pub struct Emitted {
    pub code: Vec<Line>,
    pub locations: Vec<Locations>,
    pub stack_maps: Vec<StackMap>,
    pub failures: Vec<FailureSite>,
}

struct Emitter<'e> {
    function: &'e Function,
    convention: Convention,
    allocation: &'e Allocation,
    frame: &'e Frame,
    out: Emitted,
    span: Span,
    in_frame: bool,
    first_block_label: u32,
    label_count: &'e mut u32,
    /// By block: the label of the code that makes the frame on the way in, if any.
    entries: Vec<Option<Symbol>>,
    /// The variables around each instruction, if they are to be shown, and those that the current one leaves alone.
    live: Option<&'e [Vec<Around>]>,
    throughout: &'e [Temp],
    /// Those of the next line.
    locations: [u32; 2],
}

/// New labels are numbered from `label_count`. Each block is freed as soon as it has been emitted.
pub fn function(
    mut function: Function,
    allocation: &Allocation,
    frame: &Frame,
    live: Option<&[Vec<Around>]>,
    label_count: &mut u32,
) -> Emitted {
    let mut blocks = std::mem::take(&mut function.blocks);
    let first_block_label = std::mem::replace(label_count, *label_count + blocks.len() as u32);
    let span = blocks[0].instructions[0].span;
    let mut emitter = Emitter {
        function: &function,
        convention: function.processor.convention,
        allocation,
        frame,
        out: Emitted::default(),
        span,
        in_frame: false,
        first_block_label,
        label_count,
        entries: vec![None; blocks.len()],
        live,
        throughout: &[],
        locations: [0; 2],
    };
    emitter.out.code.reserve(blocks.iter().map(|block| block.instructions.len() + 4).sum::<usize>().min(4096));
    for (outside, _) in blocks.iter().zip(&frame.exists).filter(|(_, exists)| !**exists) {
        for inside in outside.successors().filter(|successor| frame.exists[successor.index()]) {
            emitter.entries[inside.index()] = Some(emitter.new_label());
        }
    }
    emitter.put(Operation::Label(Symbol::Code(function.id)));
    emitter.note_entry(&blocks[0].instructions[..blocks[0].parameter_count()]);
    if frame.exists[0] {
        emitter.make_frame();
    }
    let mut cold = Vec::new();
    for (index, block) in blocks.drain(..).enumerate() {
        if index > 0 && block.is_cold() {
            cold.push((BlockId::new(index), block));
        } else {
            emitter.block(BlockId::new(index), &block);
        }
    }
    for (id, block) in cold {
        emitter.block(id, &block);
    }
    emitter.out
}

impl Emitter<'_> {
    fn put(&mut self, operation: Operation) {
        self.out.code.push(Line { operation, span: self.span, locations: self.locations });
        if !matches!(operation, Operation::Label(_)) {
            self.locations[0] = self.locations[1];
        }
    }

    fn new_label(&mut self) -> Symbol {
        Symbol::Local(std::mem::replace(self.label_count, *self.label_count + 1))
    }

    fn label_of(&self, block: BlockId) -> Symbol {
        Symbol::Local(self.first_block_label + block.index() as u32)
    }

    fn block(&mut self, id: BlockId, block: &Block) {
        self.in_frame = self.frame.exists[id.index()];
        self.span = block.instructions[0].span;
        // If it is in the frame and can be reached from outside it, the code that makes the frame goes just before it.
        if let Some(label) = self.entries[id.index()] {
            self.locations = [0; 2];
            self.put(Operation::Label(label));
            self.make_frame();
        }
        self.put(Operation::Label(self.label_of(id)));
        let parameters = block.parameter_count();
        self.receive(&block.instructions[..parameters]);
        for (position, (instruction, live_across)) in block.with_live_across().enumerate().skip(parameters) {
            self.span = instruction.span;
            self.note_instruction(id, position);
            self.instruction(instruction, live_across);
        }
        for &target in &block.table {
            self.put(Operation::TableEntry(self.edge(target)));
        }
    }

    /// The label to go to a block by, which makes the frame first if this is where it begins.
    fn edge(&self, target: BlockId) -> Symbol {
        self.entries[target.index()].filter(|_| !self.in_frame).unwrap_or(self.label_of(target))
    }

    fn instruction(&mut self, instruction: &Instruction, live_across: Option<&TempSet>) {
        let operands = &instruction.operands[..];
        let operand = |position: usize| self.value(operands[position]);
        let result = instruction.result.map(|temp| self.place(temp));
        let to = || result.expect("the instruction has a result");
        match instruction.opcode {
            Opcode::Parameter(_) => unreachable!("parameters come first"),
            Opcode::Move => self.copy(to(), operand(0)),
            Opcode::Binary(operator) => {
                self.put(Operation::Binary { operator, to: to(), left: operand(0), right: operand(1) })
            }
            Opcode::Address(label, offset) => self.put(Operation::Address { to: to(), label, offset }),
            Opcode::Load(width, offset) => self.put(Operation::Load { width, to: to(), base: operand(0), offset }),
            Opcode::Store(width, offset) => {
                self.put(Operation::Store { width, base: operand(0), offset, from: operand(1) })
            }
            Opcode::LoadFloat(float, offset) => self.put(Operation::LoadFloat { float, base: operand(0), offset }),
            Opcode::StoreFloat(offset) => self.put(Operation::StoreFloat { base: operand(0), offset }),
            Opcode::Float(operator) => {
                let integer = if operands.is_empty() { result } else { Some(operand(0)) };
                self.put(Operation::Float { operator, integer })
            }
            Opcode::Primitive(number) => self.put(Operation::Primitive { number, operands: [operand(0), operand(1)] }),
            Opcode::Call { function, collects } => self.call(instruction, function, live_across.filter(|_| collects)),
            Opcode::ColdCall(function) => {
                self.cold_call(instruction, function, live_across.expect("liveness has been found for every call"))
            }
            Opcode::Syscall(number) => {
                self.pass(operands, 0, None);
                self.put(Operation::SystemCall(number));
                self.take_result(instruction.result);
            }
            Opcode::FailIf(test, failure) => {
                let (left, right) = (operand(0), operand(1));
                let target = self.failure_site(failure, false);
                self.put(Operation::Branch { test, left, right, target });
            }
            Opcode::Fail(failure) => {
                if !operands.is_empty() {
                    self.copy(self.convention.argument(DETAIL_ARGUMENT), operand(0));
                }
                let site = self.failure_site(failure, !operands.is_empty());
                self.jump(site);
            }
            Opcode::Jump(target) => self.jump(self.edge(target)),
            Opcode::Branch(test, taken, otherwise) => {
                self.put(Operation::Branch { test, left: operand(0), right: operand(1), target: self.edge(taken) });
                self.jump(self.edge(otherwise));
            }
            // The table is the entries that follow.
            Opcode::JumpTable => {
                let index = operand(0);
                let table = self.new_label();
                self.put(Operation::JumpTable { index, table });
                self.put(Operation::Label(table));
            }
            Opcode::Return => {
                if !operands.is_empty() {
                    self.copy(self.convention.result.into(), operand(0));
                }
                self.leave_frame();
                self.put(Operation::Return);
            }
            Opcode::TailCall(function) => self.tail_call(operands, function),
        }
    }

    fn failure_site(&mut self, failure: Failure, has_detail: bool) -> Symbol {
        let label = self.new_label();
        self.out.failures.push(FailureSite { label, failure, span: self.span, has_detail });
        label
    }

    /// Where a temporary is kept.
    fn place(&self, temp: Temp) -> Value {
        match self.allocation.of(temp) {
            Storage::Register(register) => Value::Register(register),
            Storage::Slot(slot) => Value::Stack(self.frame.slot(slot)),
        }
    }

    fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Temp(temp) => self.place(temp),
            Operand::Constant(value) => Value::Constant(value),
            Operand::Address(symbol) => Value::Address(symbol),
        }
    }

    fn copy(&mut self, to: Value, from: Value) {
        if to != from {
            self.put(Operation::Move { to, from });
        }
    }

    fn jump(&mut self, target: Symbol) {
        self.put(Operation::Jump(Value::Address(target)));
    }
}
