//! The interference graph: two temporaries interfere if one is defined while the other is live, and then they cannot
//! share a register or a slot.

use hourglass_ir::Id;
use smallvec::SmallVec;

use super::Liveness;
use crate::processor::{Convention, Processor, Register, RegisterSet};
use crate::tac::{Class, Function, Instruction, Opcode, Operand, Temp, TempSet};

#[derive(Clone, Default)]
pub struct Node {
    pub neighbours: SmallVec<[Temp; 8]>,
    /// The node that this one has been merged into.
    merged: Option<Temp>,
    /// What spilling it would cost: its mentions, each weighted by how often it runs.
    pub spill_cost: f32,
    pub preference: Option<Preference>,
    /// The registers that some instruction clobbers while it is live.
    pub forbidden: RegisterSet,
}

/// The register that would save a temporary the most moves, as an argument or a result.
#[derive(Clone, Copy)]
pub struct Preference {
    pub register: Register,
    pub weight: f32,
}

/// A copy from one temporary to another, which costs nothing if they are merged.
pub struct Move {
    pub ends: [Temp; 2],
    pub weight: f32,
}

pub struct Graph {
    nodes: Vec<Node>,
    pub moves: Vec<Move>,
}

impl Node {
    fn prefer(&mut self, new: Preference) {
        match &mut self.preference {
            Some(old) if old.register == new.register => old.weight += new.weight,
            Some(old) if new.weight < old.weight => {}
            preference => *preference = Some(new),
        }
    }
}

impl Graph {
    pub fn new(function: &Function, liveness: &Liveness) -> Graph {
        let mut graph = Graph { nodes: vec![Node::default(); function.temps.len()], moves: Vec::new() };
        for (index, block) in function.blocks.iter().enumerate() {
            liveness.backwards(function, index, |_, instruction, live| {
                for temp in instruction.uses().chain(instruction.defines()) {
                    graph.nodes[temp.index()].spill_cost += block.weight;
                }
                graph.add_edges(function, instruction, live, block.weight);
                graph.add_preferences(&function.processor.convention, instruction, block.weight);
                graph.add_clobbers(function.processor, instruction, live);
            });
        }
        graph.tidy();
        graph
    }

    fn add_edges(&mut self, function: &Function, instruction: &Instruction, live: &TempSet, weight: f32) {
        let Some(result) = instruction.defines() else { return };
        let info = function.info(result);
        let source = instruction.uses().next().filter(|_| instruction.opcode == Opcode::Move);
        for other in live.iter() {
            // A move's two ends hold the same value, so they may share, unless only one is the collector's to change.
            let is_same_value = Some(other) == source && function.info(other).is_reference == info.is_reference;
            if other != result && !is_same_value && function.class(other) == info.class {
                self.nodes[result.index()].neighbours.push(other);
                self.nodes[other.index()].neighbours.push(result);
            }
        }
        if let Some(source) = source.filter(|&source| [function.class(source), info.class] == [Class::Register; 2]) {
            self.moves.push(Move { ends: [result, source], weight });
        }
    }

    /// Notes which registers the calling convention would like an instruction's operands and result to be in.
    fn add_preferences(&mut self, convention: &Convention, instruction: &Instruction, weight: f32) {
        let (for_operands, for_result): (&[Register], _) = match instruction.opcode {
            Opcode::Parameter(position) => (&[], convention.arguments.get(position as usize).copied()),
            Opcode::Return => (&[convention.result], None),
            Opcode::Call { .. } | Opcode::TailCall(_) | Opcode::Syscall(_) => {
                (convention.arguments, Some(convention.result))
            }
            _ => return,
        };
        for (operand, &register) in instruction.operands.iter().zip(for_operands) {
            if let Operand::Temp(temp) = operand {
                self.nodes[temp.index()].prefer(Preference { register, weight });
            }
        }
        if let (Some(result), Some(register)) = (instruction.result, for_result) {
            self.nodes[result.index()].prefer(Preference { register, weight });
        }
    }

    /// What is live across an instruction cannot be in a register that it changes.
    fn add_clobbers(&mut self, processor: &Processor, instruction: &Instruction, live: &TempSet) {
        let Convention { arguments, result, .. } = processor.convention;
        let changed: RegisterSet = match instruction.opcode {
            Opcode::Syscall(_) => arguments[..instruction.operands.len()].iter().copied().chain([result]).collect(),
            Opcode::Binary(operator) => match processor.clobbers.iter().find(|(known, _)| *known == operator) {
                Some((_, registers)) => registers.iter().copied().collect(),
                None => return,
            },
            _ => return,
        };
        for temp in live.iter().filter(|&temp| Some(temp) != instruction.result) {
            self.nodes[temp.index()].forbidden |= changed;
        }
    }

    pub fn node(&self, temp: Temp) -> &Node {
        &self.nodes[temp.index()]
    }

    pub fn degree(&self, temp: Temp) -> usize {
        self.node(temp).neighbours.len()
    }

    /// The node that a temporary is now part of.
    pub fn find(&self, mut temp: Temp) -> Temp {
        while let Some(merged) = self.node(temp).merged {
            temp = merged;
        }
        temp
    }

    /// Makes one node part of another. Other nodes' lists go on naming it until [`tidy`](Self::tidy), so that a merge
    /// never searches a long one.
    pub fn merge(&mut self, gone: Temp, kept: Temp) {
        let gone = std::mem::replace(&mut self.nodes[gone.index()], Node { merged: Some(kept), ..Node::default() });
        let kept = &mut self.nodes[kept.index()];
        kept.neighbours.extend(gone.neighbours);
        kept.spill_cost += gone.spill_cost;
        kept.forbidden |= gone.forbidden;
        if let Some(preference) = gone.preference {
            kept.prefer(preference);
        }
    }

    /// Makes each list of neighbours name each one once, by its present name.
    pub fn tidy(&mut self) {
        let mut last_seen_by = vec![0; self.nodes.len()];
        for index in Temp::FIXED..self.nodes.len() {
            let mut neighbours = std::mem::take(&mut self.nodes[index].neighbours);
            neighbours.retain(|neighbour| {
                *neighbour = self.find(*neighbour);
                std::mem::replace(&mut last_seen_by[neighbour.index()], index) != index
            });
            self.nodes[index].neighbours = neighbours;
        }
    }
}
