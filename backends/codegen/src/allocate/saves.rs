//! Splits live ranges at calls. Every register is the caller's to save, so a value that is live across a call gets a
//! slot: it is stored there before the call, and loaded again when it is next used. That puts every reference in the
//! frame whenever the collector runs, and leaves a path without calls free of saves.
//!
//! A value need not be stored if its slot already has it. Which temporaries are *saved* is a forward dataflow problem.
//!
//! ```text
//! saved_in[b]         = ∩ saved_out[p] for each predecessor p
//! saved_out[t ← …]    = saved_in − { t }
//! saved_out[a call]   = what is live across it
//! ```

use hourglass_ir::Id;
use hourglass_passes::dataflow::Lattice;
use hourglass_passes::dataflow::graph::Direction;
use hourglass_source::Span;
use smallvec::SmallVec;

use super::Liveness;
use crate::tac::{Block, Class, Function, Instruction, Opcode, Operand, Temp, TempInfo, TempSet};

/// The temporaries that are sure to be the same as their slots.
#[derive(Clone, Default)]
struct Saved(TempSet);

impl Lattice for Saved {
    fn join(&mut self, other: &Saved) -> bool {
        self.0.intersect(&other.0)
    }
}

impl Saved {
    /// Goes through a block. `unsaved` is told of each temporary that a call finds not saved, and where that call is.
    fn through(&mut self, block: &Block, mut unsaved: impl FnMut(Temp, usize)) {
        for (position, (instruction, across)) in block.with_live_across().enumerate() {
            if let (Opcode::Call { .. }, Some(across)) = (instruction.opcode, across) {
                for temp in across.iter().filter(|&temp| !self.0.contains(temp)) {
                    unsaved(temp, position);
                }
                self.0.clone_from(across);
            }
            if let Some(temp) = instruction.defines() {
                self.0.remove(temp);
            }
        }
    }
}

/// How a temporary that is live across some call is saved.
#[derive(Clone, Copy)]
struct Split {
    slot: Temp,
    /// Whether it is stored each time that it is defined, because that is no more often than calls would find it unsaved.
    is_stored_at_once: bool,
}

/// Inserts the stores and loads, and says whether there were any.
pub fn insert(function: &mut Function, liveness: &Liveness) -> bool {
    if function.blocks.iter().flat_map(|block| &block.across_calls).all(TempSet::is_empty) {
        return false;
    }
    let mut at_first = vec![None; function.blocks.len()];
    at_first[0] = Some(Saved::default());
    let saved_in = function.flow(Direction::Forward).solve(at_first, |block, saved| {
        if let Some(saved) = saved {
            saved.through(&function.blocks[block], |_, _| {});
        }
    });
    let saved_in: Vec<_> = saved_in.into_iter().map(Option::unwrap_or_default).collect();
    let splits = choose_splits(function, &saved_in);
    for (index, saved) in saved_in.into_iter().enumerate() {
        let block = std::mem::take(&mut function.blocks[index]);
        let stores = stores_in(&block, saved, &splits);
        let mut rewriter = Rewriter { function, splits: &splits, out: Vec::new(), displaced: SmallVec::new() };
        function.blocks[index] = rewriter.rewrite(block, &stores, &liveness.live_out[index]);
    }
    true
}

fn choose_splits(function: &mut Function, saved_in: &[Saved]) -> Vec<Option<Split>> {
    let mut definitions = vec![0.0; function.temps.len()];
    let mut late_stores = vec![0.0; function.temps.len()];
    for (block, saved) in function.blocks.iter().zip(saved_in) {
        if !block.across_calls.is_empty() {
            saved.clone().through(block, |temp, _| late_stores[temp.index()] += block.weight);
        }
        for temp in block.instructions.iter().filter_map(Instruction::defines) {
            definitions[temp.index()] += block.weight;
        }
    }
    let mut splits = vec![None; function.temps.len()];
    for (temp, split) in splits.iter_mut().enumerate().filter(|&(temp, _)| late_stores[temp] > 0.0) {
        let slot = function.new_temp(TempInfo { class: Class::Slot, ..function.temps[temp] });
        *split = Some(Split { slot, is_stored_at_once: definitions[temp] < late_stores[temp] });
    }
    splits
}

/// A store that is to go before the instruction at a position.
type Store = (usize, Temp);

/// A block's stores, in order. Each comes as early as it can, which frees its register.
fn stores_in(block: &Block, mut saved: Saved, splits: &[Option<Split>]) -> SmallVec<[Store; 8]> {
    let is_stored_at_once = |temp: Temp| splits[temp.index()].is_some_and(|split| split.is_stored_at_once);
    let mut stores = SmallVec::<[Store; 8]>::new();
    for (position, instruction) in block.instructions.iter().enumerate() {
        stores.extend(instruction.defines().filter(|&temp| is_stored_at_once(temp)).map(|temp| (position + 1, temp)));
    }
    if !block.across_calls.is_empty() {
        saved.through(block, |temp, call| {
            if !is_stored_at_once(temp) {
                let defined = block.instructions[..call].iter().rposition(|earlier| earlier.result == Some(temp));
                stores.push((defined.map_or(0, |position| position + 1), temp));
            }
        });
    }
    // The parameters arrive all at once, so nothing may come between them.
    let parameters = block.parameter_count();
    for (position, _) in &mut stores {
        *position = parameters.max(*position);
    }
    stores.sort_unstable();
    stores
}

struct Rewriter<'r> {
    function: &'r mut Function,
    splits: &'r [Option<Split>],
    out: Vec<Instruction>,
    /// The temporaries whose registers the last call has changed, each with the one that it has since been loaded into.
    /// Loading into a new one lets that have a register that suits its own uses.
    displaced: SmallVec<[(Temp, Option<Temp>); 8]>,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, block: Block, mut stores: &[Store], live_out: &TempSet) -> Block {
        if stores.is_empty() && block.across_calls.is_empty() {
            return block;
        }
        let last = block.instructions.len() - 1;
        let mut across_calls = block.across_calls.iter();
        self.out.reserve(last + 2 * stores.len() + 4);
        for (position, mut instruction) in block.instructions.into_iter().enumerate() {
            while let [(before, temp), later @ ..] = stores
                && *before == position
            {
                let span = self.out.last().map_or(instruction.span, |previous| previous.span);
                self.out.push(Instruction::copy(self.slot(*temp), *temp, span));
                stores = later;
            }
            self.load_operands(&mut instruction);
            if position == last {
                self.restore(live_out, instruction.span);
            }
            let across = if instruction.is_call() { across_calls.next() } else { None };
            if let (Opcode::Call { .. }, Some(across)) = (instruction.opcode, across) {
                self.displaced = across.iter().map(|temp| (temp, None)).collect();
            }
            self.displaced.retain(|(temp, _)| instruction.result != Some(*temp));
            self.out.push(instruction);
        }
        Block {
            instructions: std::mem::take(&mut self.out),
            weight: block.weight,
            across_calls: Vec::new(),
            table: block.table,
        }
    }

    fn slot(&self, temp: Temp) -> Temp {
        self.splits[temp.index()].expect("what is live across a call has a slot").slot
    }

    fn load_operands(&mut self, instruction: &mut Instruction) {
        for operand in &mut instruction.operands {
            let Some(at) = self.displaced.iter().position(|&(temp, _)| *operand == Operand::Temp(temp)) else {
                continue;
            };
            let (temp, loaded) = self.displaced[at];
            let loaded = loaded.unwrap_or_else(|| {
                let new = self.function.new_temp(self.function.info(temp));
                self.out.push(Instruction::copy(new, self.slot(temp), instruction.span));
                new
            });
            self.displaced[at].1 = Some(loaded);
            *operand = Operand::Temp(loaded);
        }
    }

    /// Other blocks expect each temporary to be itself.
    fn restore(&mut self, live_out: &TempSet, span: Span) {
        for (temp, loaded) in std::mem::take(&mut self.displaced) {
            if live_out.contains(temp) {
                self.out.push(Instruction::copy(temp, loaded.unwrap_or(self.slot(temp)), span));
            }
        }
    }
}
