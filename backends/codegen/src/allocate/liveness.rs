//! Liveness: a temporary is live where some path leads to a use of it without passing a definition. It is a backward
//! dataflow problem.
//!
//! ```text
//! live_out[b] = ∪ live_in[s] for each successor s
//! live_in[i]  = (live_out[i] − def[i]) ∪ use[i]
//! ```
//!
//! An instruction that only computes something dead uses nothing, so a whole dead calculation goes at once.

use hourglass_passes::dataflow::graph::Direction;

use crate::tac::{Class, Function, Instruction, TempSet};

pub struct Liveness {
    /// By block.
    pub live_out: Vec<TempSet>,
}

impl Liveness {
    /// Solves the equations. It also removes the dead instructions, and notes in each block what is live across its calls.
    pub fn new(function: &mut Function) -> Self {
        let nothing = vec![TempSet::default(); function.blocks.len()];
        let live_out = function.flow(Direction::Backward).solve(nothing, |block, live| {
            for instruction in function.blocks[block].instructions.iter().rev() {
                step_back(function, instruction, live);
            }
        });
        for (index, live) in live_out.iter().enumerate() {
            sweep(function, index, live.clone());
        }
        Liveness { live_out }
    }

    /// Visits a block's instructions from the last, each with its position and what is live after it.
    pub fn backwards(&self, function: &Function, block: usize, mut visit: impl FnMut(usize, &Instruction, &TempSet)) {
        let mut live = self.live_out[block].clone();
        for (position, instruction) in function.blocks[block].instructions.iter().enumerate().rev() {
            visit(position, instruction, &live);
            step_back(function, instruction, &mut live);
        }
    }
}

/// From what is live after an instruction to what is live before it. Says whether the instruction is needed.
#[inline]
fn step_back(function: &Function, instruction: &Instruction, live: &mut TempSet) -> bool {
    if let Some(result) = instruction.defines()
        && !live.remove(result)
        && instruction.is_pure()
        && function.class(result) != Class::Resident
    {
        return false;
    }
    for temp in instruction.uses() {
        if function.class(temp) != Class::Resident {
            live.insert(temp);
        }
    }
    true
}

fn sweep(function: &mut Function, index: usize, mut live: TempSet) {
    let mut dead = Vec::new();
    let mut across_calls = Vec::new();
    for (position, instruction) in function.blocks[index].instructions.iter().enumerate().rev() {
        if instruction.is_call() {
            let mut across = live.clone();
            if let Some(result) = instruction.defines() {
                across.remove(result);
            }
            across_calls.push(across);
        }
        if !step_back(function, instruction, &mut live) {
            dead.push(position);
        }
    }
    let block = &mut function.blocks[index];
    across_calls.reverse();
    block.across_calls = across_calls;
    if !dead.is_empty() {
        let mut positions = 0..;
        block.instructions.retain(|_| {
            let position = positions.next();
            dead.pop_if(|dead| Some(*dead) == position).is_none()
        });
    }
}
