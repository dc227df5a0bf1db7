//! Threaded code, after Bell: each operation has the address of a routine made for its opcode, and that routine ends by
//! going to the next one's. This is only tuning. It does what a loop around `Machine::common` would.

use super::Machine;
use super::common::Onward;
use crate::image::{Image, Opcode, Operation};

/// A build without optimisation makes each step a call, so a run of them must not be too long for its stack.
const LONGEST_RUN: u64 = 64;

/// Executes an operation and then those after it, until one jumps. Gives how many of them it has not reached.
type Routine = fn(&mut Machine, &Cell, &[Cell]) -> usize;

struct Cell {
    routine: Routine,
    operation: Operation,
    link: i32,
}

/// An image's operations, ready to run.
pub struct Threaded(Vec<Cell>);

impl Threaded {
    pub fn new(image: &Image) -> Self {
        let cell = |(index, &operation): (usize, &Operation)| Cell {
            routine: routine(operation.opcode),
            operation,
            link: image.address_of(index + 1) as i32,
        };
        Threaded(image.operations.iter().enumerate().map(cell).collect())
    }

    /// Executes up to `budget` operations in order from `start`, and gives how many. The last sets `machine.onward`.
    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine, start: usize, budget: u64) -> usize {
        let ahead = &self.0[start..];
        let ahead = &ahead[..ahead.len().min(budget.min(LONGEST_RUN) as usize)];
        ahead.len() - go_on(machine, ahead)
    }
}

#[inline(always)]
fn go_on(machine: &mut Machine, ahead: &[Cell]) -> usize {
    let [next, rest @ ..] = ahead else {
        machine.onward = Onward::Next;
        return 0;
    };
    (next.routine)(machine, next, rest)
}

#[inline(always)]
fn step(opcode: Opcode, machine: &mut Machine, cell: &Cell, rest: &[Cell]) -> usize {
    match machine.common(Operation { opcode, ..cell.operation }, cell.link).unwrap_or(Onward::Rare) {
        Onward::Next => go_on(machine, rest),
        onward => {
            machine.onward = onward;
            rest.len()
        }
    }
}

/// A copy of [`step`] in which the opcode is a constant, so that it has only that opcode's case.
fn routine(opcode: Opcode) -> Routine {
    macro_rules! copies {
        ($($name:ident)*) => {
            match opcode {
                $(Opcode::$name => |machine, cell, rest| step(Opcode::$name, machine, cell, rest),)*
                _ => |machine, cell, rest| step(cell.operation.opcode, machine, cell, rest),
            }
        };
    }
    copies! {
        Add Addi Sub Addu Addiu Subu And Andi Or Ori Xor Xori Nor Slt Slti Sltu Sltiu Sll Srl Sra Mul Div Mfhi Mflo
        Lw Lbu Sw Sb Beq Bne Blez Bgtz Bltz Bgez J Jr Jal Jalr
    }
}
