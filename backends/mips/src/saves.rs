//! Splits live ranges at calls. Every register is the caller's to save, so a value that is live across a call gets a
//! slot: it is stored there, and loaded again after the call if it is used before the next one.
//!
//! That puts every reference in the frame whenever the collector runs, and leaves a path without calls free of saves.

use hourglass_ir::Id;

use crate::liveness::{Live, Liveness};
use crate::tac::{Class, Function, Instruction, Opcode, Temp, TempInfo};

#[derive(Clone, Copy, Default)]
struct Split {
    slot: Option<Temp>,
    /// How often it is defined, and how often it would be stored if that were left until a call.
    definitions: f32,
    calls: f32,
}

impl Split {
    fn stores_at_once(self) -> bool {
        self.definitions < self.calls
    }
}

/// Inserts the stores and loads, removes dead instructions, and gives the liveness that results.
pub fn insert(function: &mut Function) -> Liveness {
    let mut liveness = Liveness::new(function);
    let crossings: Vec<_> = (0..function.blocks.len()).map(|block| crossings(function, &liveness, block)).collect();
    if crossings.iter().flatten().any(|(_, live)| live.iter().next().is_some()) {
        let mut splits = vec![Split::default(); function.temps.len()];
        walk(function, &crossings, |event, weight| match event {
            Event::Defined(temp) => splits[temp.index()].definitions += weight,
            Event::Unsaved(temp) => splits[temp.index()].calls += weight,
            Event::Instruction(_) | Event::Clobbered(_) | Event::EndOfBlock => {}
        });
        for (index, split) in splits.iter_mut().enumerate().filter(|(_, split)| split.calls > 0.0) {
            split.slot = Some(function.new_temp(TempInfo { class: Class::Slot, ..function.temps[index] }));
        }
        rewrite(function, &crossings, &splits);
        liveness = Liveness::new(function);
    }
    for block in 0..function.blocks.len() {
        let mut dead = vec![false; function.blocks[block].instructions.len()];
        liveness.backwards(function, block, |position, instruction, live| {
            dead[position] = live.makes_dead(function, instruction)
        });
        let mut dead = dead.into_iter();
        function.blocks[block].instructions.retain(|_| dead.next() == Some(false));
    }
    liveness
}

/// The position of each call in a block, last first, with what is live across it.
fn crossings(function: &Function, liveness: &Liveness, block: usize) -> Vec<(usize, Live)> {
    let mut calls = Vec::new();
    if function.blocks[block].instructions.iter().any(|instruction| matches!(instruction.opcode, Opcode::Call { .. })) {
        liveness.backwards(function, block, |position, instruction, live| {
            if let Opcode::Call { .. } = instruction.opcode {
                calls.push((position, live.clone()));
                instruction
                    .defines()
                    .into_iter()
                    .zip(calls.last_mut())
                    .for_each(|(result, (_, across))| across.remove(result));
            }
        });
    }
    calls
}

enum Event<'f> {
    /// It is live across the next call, and its slot may be out of date.
    Unsaved(Temp),
    Instruction(&'f Instruction),
    /// It was live across the last call.
    Clobbered(Temp),
    Defined(Temp),
    EndOfBlock,
}

/// Goes through the code in order, knowing which temporaries are sure to be the same as their slots.
fn walk<'f>(function: &'f Function, crossings: &[Vec<(usize, Live)>], mut notify: impl FnMut(Event<'f>, f32)) {
    let (predecessors, mut saved_at_end) = (function.predecessors(), Vec::<Live>::new());
    for (index, block) in function.blocks.iter().enumerate() {
        let mut saved =
            predecessors[index].first().and_then(|first| saved_at_end.get(first.index())).cloned().unwrap_or_default();
        saved.retain(|temp| {
            predecessors[index]
                .iter()
                .all(|other| saved_at_end.get(other.index()).is_some_and(|saved| saved.contains(temp)))
        });
        let mut calls = crossings[index].iter().rev().peekable();
        for (position, instruction) in block.instructions.iter().enumerate() {
            let across = calls.next_if(|(at, _)| *at == position).map(|(_, across)| across);
            across
                .into_iter()
                .flat_map(Live::iter)
                .filter(|&temp| !saved.contains(temp))
                .for_each(|temp| notify(Event::Unsaved(temp), block.weight));
            notify(Event::Instruction(instruction), block.weight);
            if let Some(temp) = instruction.defines() {
                saved.remove(temp);
                notify(Event::Defined(temp), block.weight);
            }
            if let Some(across) = across {
                across.iter().for_each(|temp| notify(Event::Clobbered(temp), block.weight));
                saved = across.clone();
            }
        }
        notify(Event::EndOfBlock, block.weight);
        saved_at_end.push(saved);
    }
}

fn rewrite(function: &mut Function, crossings: &[Vec<(usize, Live)>], splits: &[Split]) {
    let (mut blocks, mut out, mut span) = (Vec::new(), Vec::<Instruction>::new(), hourglass_source::Span::NONE);
    walk(function, crossings, |event, _| match event {
        Event::Instruction(instruction) => {
            span = instruction.span;
            out.push(instruction.clone());
        }
        Event::Unsaved(temp) | Event::Defined(temp) => {
            let split = splits[temp.index()];
            let stores_here = matches!(event, Event::Defined(_)) == split.stores_at_once();
            out.extend(split.slot.filter(|_| stores_here).map(|slot| Instruction::copy(slot, temp, span)));
        }
        Event::Clobbered(temp) => out.extend(splits[temp.index()].slot.map(|slot| Instruction::copy(temp, slot, span))),
        Event::EndOfBlock => blocks.push(std::mem::take(&mut out)),
    });
    // The parameters arrive all at once, so nothing may come between them.
    blocks[0].sort_by_key(|instruction| !matches!(instruction.opcode, Opcode::Parameter(_)));
    function.blocks.iter_mut().zip(blocks).for_each(|(block, instructions)| block.instructions = instructions);
}
