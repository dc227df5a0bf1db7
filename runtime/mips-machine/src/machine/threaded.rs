//! Threaded code, after Bell: each operation has the address of a routine made for its opcode, and that routine ends by
//! going to the next one's. This is only tuning. It does what a loop around `Machine::common` would.

use super::Machine;
use super::common::Onward;
use crate::decode::Operation;
use crate::image::Image;
use crate::instructions::Opcode;

/// A build without optimisation makes each step a call, so a run of them must not be too long for its stack.
const LONGEST_RUN: usize = 256;

/// Executes a cell's operation, and goes on. `ahead` starts at the next cell, and is as long as the budget that is left.
/// Gives how much is left when it stops, which is before the end only at a rare operation. It must be a plain number
/// for the compiler to make each routine's last call a jump.
type Routine = fn(machine: &mut Machine, all: &[Cell], cell: &Cell, ahead: &[Cell]) -> usize;

struct Cell {
    routine: Routine,
    operation: Operation,
    index: u32,
    link: i32,
}

/// An image's operations, ready to run.
pub struct Threaded {
    cells: Vec<Cell>,
    routine: fn(Opcode) -> Routine,
}

impl Threaded {
    /// Following calls costs a little, so it is done only if someone may ask for them.
    pub fn new(image: &Image, follows_calls: bool) -> Self {
        let routine = if follows_calls { routine::<true> } else { routine::<false> };
        // With the last one repeated, there are enough cells ahead of any for a whole run.
        let last = image.operations.len() - 1;
        let cell = |index: usize| {
            let operation = image.operations[index];
            let link = image.address_of(index + 1) as i32;
            Cell { routine: routine(operation.opcode), operation, index: index as u32, link }
        };
        Threaded { cells: (0..=last + LONGEST_RUN).map(|index| cell(index.min(last))).collect(), routine }
    }

    pub(super) fn operation(&self, index: usize) -> Operation {
        self.cells[index].operation
    }

    /// Takes note that the program has written over an instruction.
    pub(super) fn replace(&mut self, index: usize, operation: Operation) {
        self.cells[index].routine = (self.routine)(operation.opcode);
        self.cells[index].operation = operation;
    }

    /// Executes some common operations, at most `budget`, and counts them. Says whether it has stopped at a rare one.
    pub(super) fn run(&self, machine: &mut Machine, budget: u64) -> bool {
        let start = machine.next;
        let budget = budget.min(LONGEST_RUN as u64) as usize;
        let left = go_on(machine, &self.cells, start, &self.cells[start..start + budget]);
        machine.executed += (budget - left) as u64;
        left > 0
    }
}

#[inline(always)]
fn go_on(machine: &mut Machine, all: &[Cell], index: usize, ahead: &[Cell]) -> usize {
    let [next, ahead @ ..] = ahead else {
        machine.next = index;
        return 0;
    };
    (next.routine)(machine, all, next, ahead)
}

#[inline(always)]
fn step<const FOLLOWS_CALLS: bool>(
    opcode: Opcode,
    machine: &mut Machine,
    all: &[Cell],
    cell: &Cell,
    ahead: &[Cell],
) -> usize {
    match machine.common::<FOLLOWS_CALLS>(Operation { opcode, ..cell.operation }, cell.index as usize, cell.link) {
        Some(Onward::Next) => go_on(machine, all, cell.index as usize + 1, ahead),
        Some(Onward::Jump(target)) => go_on(machine, all, target, &all[target..][..ahead.len()]),
        None => {
            machine.next = cell.index as usize;
            ahead.len() + 1
        }
    }
}

/// A copy of [`step`] in which the opcode is a constant, so that it has only that opcode's case.
fn routine<const FOLLOWS_CALLS: bool>(opcode: Opcode) -> Routine {
    macro_rules! copies {
        ($($name:ident)*) => {
            match opcode {
                $(Opcode::$name => |machine, all, cell, ahead| step::<FOLLOWS_CALLS>(Opcode::$name, machine, all, cell, ahead),)*
                _ => |machine, all, cell, ahead| step::<FOLLOWS_CALLS>(cell.operation.opcode, machine, all, cell, ahead),
            }
        };
    }
    copies! {
        Add Addi Sub Addu Addiu Subu And Andi Or Ori Xor Xori Nor Slt Slti Sltu Sltiu Sll Srl Sra Mul Mult Div Mfhi Mflo
        Lw Lb Lbu Sw Sb Beq Bne Blez Bgtz Bltz Bgez J Jr Jal Jalr
    }
}
