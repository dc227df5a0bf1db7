//! Keeps the later stages linear, by bounding how many temporaries are live at once.
//!
//! A temporary's life lies within the stretch from its first mention to its last, lengthened to the end of any loop
//! that it enters. As in linear-scan allocation, where too many stretches overlap the least used goes to live in memory.
//! Ordinary functions lose nothing, since there are far fewer registers than this.

use std::ops::Range;

use hourglass_ir::Id;

use crate::tac::{Class, Function, Temp};

const MOST_LIVE: usize = 48;

/// Instructions are numbered from 1, through all the blocks.
#[derive(Clone, Copy)]
struct Stretch {
    temp: Temp,
    first: u32,
    last: u32,
    /// Its mentions, each weighted by how often it runs.
    weight: f32,
}

impl Stretch {
    fn density(&self) -> f32 {
        self.weight / (self.last - self.first + 1) as f32
    }
}

pub fn relieve(function: &mut Function) {
    if function.temps.len() <= Temp::FIXED + MOST_LIVE {
        return;
    }
    let mut open: Vec<Stretch> = Vec::new();
    for stretch in stretches(function) {
        if open.len() == MOST_LIVE {
            open.retain(|earlier| earlier.last > stretch.first);
        }
        open.push(stretch);
        if open.len() > MOST_LIVE {
            let by_density = |&one: &usize, &other: &usize| open[one].density().total_cmp(&open[other].density());
            let least_used = (0..open.len()).min_by(by_density).expect("many are open");
            function.temps[open.swap_remove(least_used).temp.index()].class = Class::Resident;
        }
    }
}

/// For each block that a loop starts with, the number of that loop's last instruction.
fn loop_ends(function: &Function) -> Vec<Option<u32>> {
    let mut ends = vec![None; function.blocks.len()];
    let mut position = 0;
    for (index, block) in function.blocks.iter().enumerate() {
        position += block.instructions.len() as u32;
        for header in block.successors().filter(|header| header.index() <= index) {
            ends[header.index()] = Some(position);
        }
    }
    ends
}

/// The stretches, in the order in which they start.
fn stretches(function: &Function) -> Vec<Stretch> {
    let mut stretches = Vec::<Stretch>::new();
    let mut index_of = vec![None::<u32>; function.temps.len()];
    // The loops around the current position, outermost first.
    let mut loops = Vec::<Range<u32>>::new();
    let mut position = 0;
    for (block, loop_end) in function.blocks.iter().zip(loop_ends(function)) {
        loops.truncate(loops.partition_point(|around| around.end > position));
        loops.extend(loop_end.map(|end| position + 1..end));
        for instruction in &block.instructions {
            position += 1;
            for temp in instruction.uses().chain(instruction.defines()) {
                let index = *index_of[temp.index()].get_or_insert(stretches.len() as u32) as usize;
                if index == stretches.len() {
                    stretches.push(Stretch { temp, first: position, last: position, weight: 0.0 });
                }
                let stretch = &mut stretches[index];
                let entered = loops.get(loops.partition_point(|around| around.start <= stretch.first));
                stretch.last = stretch.last.max(entered.map_or(position, |entered| entered.end));
                stretch.weight += block.weight;
            }
        }
    }
    stretches
}
