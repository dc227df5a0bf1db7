//! Keeps the later stages linear, by bounding how many temporaries are live at once.
//!
//! A temporary's life lies within its live interval: from its first mention to its last, lengthened to the end of any loop
//! that it enters. As in linear-scan allocation, where too many intervals overlap the least used goes to live in memory.
//! Ordinary functions lose nothing, since there are far fewer registers than this.

use std::ops::Range;

use hourglass_ir::Id;

use crate::tac::{Class, Function, Temp};

const MOST_LIVE: usize = 48;

/// Instructions are numbered from 1, through all the blocks.
#[derive(Clone, Copy)]
struct LiveInterval {
    temp: Temp,
    first: u32,
    last: u32,
    /// Its mentions, each weighted by how often it runs.
    spill_cost: f32,
}

impl LiveInterval {
    fn density(&self) -> f32 {
        self.spill_cost / (self.last - self.first + 1) as f32
    }
}

pub fn relieve(function: &mut Function) {
    if function.temps.len() <= Temp::FIXED + MOST_LIVE {
        return;
    }
    let mut active: Vec<LiveInterval> = Vec::new();
    for interval in intervals(function) {
        if active.len() == MOST_LIVE {
            active.retain(|earlier| earlier.last > interval.first);
        }
        active.push(interval);
        if active.len() > MOST_LIVE {
            let by_density = |&one: &usize, &other: &usize| active[one].density().total_cmp(&active[other].density());
            let least_used = (0..active.len()).min_by(by_density).expect("many are active");
            function.temps[active.swap_remove(least_used).temp.index()].class = Class::Resident;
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

/// The intervals, in the order in which they start.
fn intervals(function: &Function) -> Vec<LiveInterval> {
    let mut intervals = Vec::<LiveInterval>::new();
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
                let index = *index_of[temp.index()].get_or_insert(intervals.len() as u32) as usize;
                if index == intervals.len() {
                    intervals.push(LiveInterval { temp, first: position, last: position, spill_cost: 0.0 });
                }
                let interval = &mut intervals[index];
                let entered = loops.get(loops.partition_point(|around| around.start <= interval.first));
                interval.last = interval.last.max(entered.map_or(position, |entered| entered.end));
                interval.spill_cost += block.weight;
            }
        }
    }
    intervals
}
