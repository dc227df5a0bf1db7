//! Keeps the later stages linear, by bounding how many temporaries are live at once.
//!
//! A temporary's life lies within the stretch from its first mention to its last, lengthened to the end of any loop
//! that it enters. Where too many stretches overlap, the least used goes to live in memory. Ordinary functions lose
//! nothing, since there are far fewer registers than this.

use std::collections::BTreeSet;

use hourglass_ir::Id;

use crate::tac::{Class, Function, Temp};

const MOST_LIVE: usize = 48;

#[derive(Clone, Copy, Default)]
struct Stretch {
    first: usize,
    last: usize,
    weight: f32,
}

pub fn relieve(function: &mut Function) {
    if function.temps.len() <= Temp::FIXED + MOST_LIVE {
        return;
    }
    let mut ends = Vec::with_capacity(function.blocks.len());
    let mut loop_ends = vec![0; function.blocks.len()];
    for (index, block) in function.blocks.iter().enumerate() {
        ends.push(ends.last().unwrap_or(&0) + block.instructions.len());
        block
            .successors()
            .filter(|header| header.index() <= index)
            .for_each(|header| loop_ends[header.index()] = ends[index]);
    }
    // The loops around the current position, outermost first, as their first and last positions.
    let (mut stretches, mut loops, mut position) =
        (vec![Stretch::default(); function.temps.len()], Vec::<(usize, usize)>::new(), 0);
    for (block, &loop_end) in function.blocks.iter().zip(&loop_ends) {
        loops.truncate(loops.partition_point(|&(_, end)| end > position));
        loops.extend((loop_end > 0).then_some((position + 1, loop_end)));
        for instruction in &block.instructions {
            position += 1;
            for temp in instruction.uses().chain(instruction.defines()) {
                let stretch = &mut stretches[temp.index()];
                stretch.first = if stretch.first == 0 { position } else { stretch.first };
                let entered = loops.get(loops.partition_point(|&(start, _)| start <= stretch.first));
                stretch.last = stretch.last.max(entered.map_or(position, |&(_, end)| end));
                stretch.weight += block.weight;
            }
        }
    }
    let mut order: Vec<_> = (Temp::FIXED..stretches.len()).filter(|&temp| stretches[temp].first > 0).collect();
    order.sort_unstable_by_key(|&temp| stretches[temp].first);
    let mut open = BTreeSet::<(usize, usize)>::new();
    for temp in order {
        while open.first().is_some_and(|&(last, _)| last <= stretches[temp].first) {
            open.pop_first();
        }
        open.insert((stretches[temp].last, temp));
        if open.len() > MOST_LIVE {
            let density = |&(_, temp): &(usize, usize)| {
                stretches[temp].weight / (stretches[temp].last - stretches[temp].first + 1) as f32
            };
            let evicted = *open
                .iter()
                .min_by(|one, other| density(one).total_cmp(&density(other)))
                .expect("the set is not empty");
            open.remove(&evicted);
            function.temps[evicted.1].class = Class::Resident;
        }
    }
}
