//! Liveness: a temporary is live where some path leads to a use of it without passing a definition.
//!
//! This is the usual backward dataflow problem, iterated to a fixed point. The sets are small, so they are sorted lists.

use hourglass_ir::Id;
use smallvec::SmallVec;

use crate::tac::{Class, Function, Instruction, Temp};

/// A set of temporaries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Live(SmallVec<[Temp; 12]>);

impl Live {
    pub fn contains(&self, temp: Temp) -> bool {
        self.0.binary_search(&temp).is_ok()
    }

    pub fn insert(&mut self, temp: Temp) {
        if let Err(position) = self.0.binary_search(&temp) {
            self.0.insert(position, temp);
        }
    }

    pub fn remove(&mut self, temp: Temp) {
        if let Ok(position) = self.0.binary_search(&temp) {
            self.0.remove(position);
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Temp) -> bool) {
        self.0.retain(|temp| keep(*temp));
    }

    pub fn iter(&self) -> impl Iterator<Item = Temp> {
        self.0.iter().copied()
    }

    /// Whether an instruction computes only something that is not in this set, which is what is live after it.
    pub fn makes_dead(&self, function: &Function, instruction: &Instruction) -> bool {
        instruction.is_pure()
            && instruction
                .defines()
                .is_some_and(|temp| !self.contains(temp) && function.info(temp).class != Class::Resident)
    }

    /// From what is live after an instruction to what is live before it. What only a dead one reads is not live.
    pub fn step_back(&mut self, function: &Function, instruction: &Instruction) {
        if !self.makes_dead(function, instruction) {
            instruction.defines().into_iter().for_each(|temp| self.remove(temp));
            instruction
                .uses()
                .filter(|&temp| function.info(temp).class != Class::Resident)
                .for_each(|temp| self.insert(temp));
        }
    }
}

pub struct Liveness {
    /// By block.
    pub live_out: Vec<Live>,
}

impl Liveness {
    pub fn new(function: &Function) -> Self {
        let (predecessors, count) = (function.predecessors(), function.blocks.len());
        let (mut live_out, mut is_pending) = (vec![Live::default(); count], vec![true; count]);
        // Last first, so that a loop settles before what precedes it is visited.
        let mut pending: std::collections::BinaryHeap<usize> = (0..count).collect();
        while let Some(index) = pending.pop() {
            is_pending[index] = false;
            let mut live = live_out[index].clone();
            function.blocks[index]
                .instructions
                .iter()
                .rev()
                .for_each(|instruction| live.step_back(function, instruction));
            for predecessor in predecessors[index].iter().map(|block| block.index()) {
                let before = live_out[predecessor].0.len();
                live.iter().for_each(|temp| live_out[predecessor].insert(temp));
                if live_out[predecessor].0.len() > before && !std::mem::replace(&mut is_pending[predecessor], true) {
                    pending.push(predecessor);
                }
            }
        }
        Liveness { live_out }
    }

    /// Visits a block's instructions from the last, each with its position and what is live after it.
    pub fn backwards(&self, function: &Function, block: usize, mut visit: impl FnMut(usize, &Instruction, &Live)) {
        let mut live = self.live_out[block].clone();
        for (position, instruction) in function.blocks[block].instructions.iter().enumerate().rev() {
            visit(position, instruction, &live);
            live.step_back(function, instruction);
        }
    }
}
