//! From three-address code and its allocation to machine instructions.

mod calls;
mod floats;
mod notes;
mod operations;

use hourglass_ir::Id;
use hourglass_library::References;
use hourglass_source::Span;

use crate::allocate::{Allocation, Storage};
use crate::assembly::Mnemonic::*;
use crate::assembly::{Asm, Register};
use crate::frame::Frame;
use crate::symbol::Symbol;
use crate::tac::{Block, BlockId, Failure, Function, Instruction, Opcode, Operand, Temp, TempSet};
use crate::variables::{Around, Locations, Origin};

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
    /// Whether a string for the message is in the first argument register after the report's own.
    pub has_detail: bool,
}

/// One function's instructions, and what they need from the rest of the file.
#[derive(Default)]
pub struct Emitted {
    pub code: Vec<(Asm, Origin)>,
    pub locations: Vec<Locations>,
    pub stack_maps: Vec<StackMap>,
    pub failures: Vec<FailureSite>,
}

struct Emitter<'e> {
    function: &'e Function,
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
    /// Which list has the variables' locations before the next machine instruction, and before those after it.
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
    emitter.put(Asm::Label(Symbol::Code(function.id)));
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
    fn put(&mut self, instruction: Asm) {
        self.out.code.push((instruction, Origin { span: self.span, locations: self.locations[0] }));
        if !matches!(instruction, Asm::Label(_)) {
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
            self.put(Asm::Label(label));
            self.make_frame();
        }
        self.put(Asm::Label(self.label_of(id)));
        let parameters = block.parameter_count();
        self.receive(&block.instructions[..parameters]);
        for (position, (instruction, live_across)) in block.with_live_across().enumerate().skip(parameters) {
            self.span = instruction.span;
            self.note_instruction(id, position);
            self.instruction(instruction, live_across);
        }
        for &target in &block.table {
            self.put(Asm::TableEntry(self.edge(target)));
        }
    }

    /// The label to go to a block by, which makes the frame first if this is where it begins.
    fn edge(&self, target: BlockId) -> Symbol {
        self.entries[target.index()].filter(|_| !self.in_frame).unwrap_or(self.label_of(target))
    }

    fn instruction(&mut self, instruction: &Instruction, live_across: Option<&TempSet>) {
        let operands = &instruction.operands[..];
        let result = instruction.result;
        match instruction.opcode {
            Opcode::Parameter(_) => unreachable!("parameters come first"),
            Opcode::Move => self.copy(self.allocation.of(result.expect("a move has a result")), operands[0]),
            Opcode::Binary(operator) => {
                self.writing(result, |this, d| this.binary(operator, d, operands[0], operands[1]))
            }
            Opcode::Address(symbol, offset) => {
                self.writing(result, |this, d| this.put(Asm::LoadAddress(d, symbol, offset)))
            }
            Opcode::Load(width, offset) => {
                let base = self.read(operands[0], Register::FIRST);
                self.writing(result, |this, d| this.memory([Lw, Lbu][width as usize], d, offset, base));
            }
            Opcode::Store(width, offset) => {
                let base = self.read(operands[0], Register::FIRST);
                let value = self.read(operands[1], Register::SECOND);
                self.memory([Sw, Sb][width as usize], value, offset, base);
            }
            Opcode::LoadFloat(register, offset) => self.float_memory(Lwc1, register, offset, operands[0]),
            Opcode::StoreFloat(register, offset) => self.float_memory(Swc1, register, offset, operands[0]),
            Opcode::Float(operator) => self.float(operator, operands, result),
            Opcode::CopyUnaligned => {
                let to = self.read(operands[0], Register::FIRST);
                let from = self.read(operands[1], Register::SECOND);
                self.put(Asm::Memory(Ulw, Register::SCRATCH, 0, from));
                self.put(Asm::Memory(Usw, Register::SCRATCH, 0, to));
            }
            Opcode::Call { function, collects } => self.call(instruction, function, live_across.filter(|_| collects)),
            Opcode::ColdCall(function) => {
                self.cold_call(instruction, function, live_across.expect("liveness has been found for every call"))
            }
            Opcode::Syscall(number) => {
                self.pass(operands);
                self.constant(Register::V0, number);
                self.put(Asm::Syscall);
                self.take_result(result);
            }
            Opcode::FailIf(test, failure) => {
                let site = self.failure_site(failure, false);
                self.branch(test, operands[0], operands[1], site);
            }
            Opcode::Fail(failure) => {
                if let [detail] = *operands {
                    self.copy(Storage::Register(Register::DETAIL), detail);
                }
                let site = self.failure_site(failure, !operands.is_empty());
                self.put(Asm::Jump(J, site));
            }
            Opcode::Jump(target) => {
                let target = self.edge(target);
                self.put(Asm::Jump(J, target));
            }
            Opcode::Branch(test, taken, otherwise) => {
                let (taken, otherwise) = (self.edge(taken), self.edge(otherwise));
                self.branch(test, operands[0], operands[1], taken);
                self.put(Asm::Jump(J, otherwise));
            }
            // The table is the jumps that follow.
            Opcode::JumpTable => {
                let index = self.read(operands[0], Register::FIRST);
                let table = self.new_label();
                self.put(Asm::Immediate(Sll, Register::FIRST, index, 2));
                self.put(Asm::LoadAddress(Register::SECOND, table, 0));
                self.put(Asm::Three(Addu, Register::FIRST, Register::FIRST, Register::SECOND));
                self.put(Asm::One(Jr, Register::FIRST));
                self.put(Asm::Label(table));
            }
            Opcode::Return => {
                if let [value] = *operands {
                    self.copy(Storage::Register(Register::V0), value);
                }
                self.leave_frame();
                self.put(Asm::One(Jr, Register::RA));
            }
            Opcode::TailCall(function) => self.tail_call(operands, function),
        }
    }

    fn failure_site(&mut self, failure: Failure, has_detail: bool) -> Symbol {
        let label = self.new_label();
        self.out.failures.push(FailureSite { label, failure, span: self.span, has_detail });
        label
    }

    /// An operand in a register: its own, or `spare`.
    fn read(&mut self, operand: Operand, spare: Register) -> Register {
        match (operand, self.storage(operand)) {
            (Operand::Constant(0), _) => Register::ZERO,
            (_, Some(Storage::Register(register))) => register,
            _ => {
                self.copy(Storage::Register(spare), operand);
                spare
            }
        }
    }

    fn storage(&self, operand: Operand) -> Option<Storage> {
        if let Operand::Temp(temp) = operand { Some(self.allocation.of(temp)) } else { None }
    }

    /// Computes a result in its own register, or in a spare one on the way to its slot.
    fn writing(&mut self, result: Option<Temp>, compute: impl FnOnce(&mut Self, Register)) {
        match self.allocation.of(result.expect("the instruction has a result")) {
            Storage::Register(register) => compute(self, register),
            Storage::Slot(slot) => {
                compute(self, Register::FIRST);
                self.memory(Sw, Register::FIRST, self.frame.slot(slot), Register::SP);
            }
        }
    }

    fn copy(&mut self, to: Storage, from: Operand) {
        match (to, from, self.storage(from)) {
            (_, _, Some(storage)) if storage == to => {}
            (Storage::Register(to), Operand::Constant(value), _) => self.constant(to, value),
            (Storage::Register(to), _, Some(Storage::Register(from))) => self.put(Asm::Two(Move, to, from)),
            (Storage::Register(to), _, Some(Storage::Slot(slot))) => {
                self.memory(Lw, to, self.frame.slot(slot), Register::SP)
            }
            (Storage::Slot(slot), ..) => {
                let value = self.read(from, Register::FIRST);
                self.memory(Sw, value, self.frame.slot(slot), Register::SP);
            }
            (Storage::Register(_), Operand::Temp(_), None) => unreachable!("a temporary is kept somewhere"),
        }
    }
}
