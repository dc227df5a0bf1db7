//! Register allocation by graph colouring, after Chaitin and Briggs: build the interference graph, coalesce moves where
//! that cannot make it harder to colour, simplify, and select. What gets no colour is spilled to a slot, and `emit` loads
//! it through a reserved register. Slots that hold values across calls are coloured from the same graph.

use hourglass_ir::Id;
use smallvec::SmallVec;

use crate::assembly::{ALLOCATABLE, ARGUMENTS, Register};
use crate::liveness::Liveness;
use crate::tac::{Class, Function, Opcode, Operand, Temp};

const COLOURS: usize = ALLOCATABLE.len();

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    Register(Register),
    /// By its number in the frame.
    Slot(u32),
}

pub struct Homes {
    homes: Vec<Home>,
    pub slot_count: u32,
}

impl Homes {
    pub fn of(&self, temp: Temp) -> Home {
        self.homes[temp.index()]
    }
}

#[derive(Clone, Default)]
struct Node {
    neighbours: SmallVec<[u32; 8]>,
    /// The node that this one has been merged into.
    merged: Option<u32>,
    /// What spilling it would cost: its mentions, each weighted by how often it runs.
    cost: f32,
    /// The register that would save the most moves, and their weight.
    wish: Option<(Register, f32)>,
    /// The registers that a system call changes while it is live, as bits.
    forbidden: u32,
}

struct Graph {
    nodes: Vec<Node>,
    moves: Vec<(f32, u32, u32)>,
}

pub fn allocate(function: &Function, liveness: &Liveness) -> Homes {
    let mut graph = Graph::build(function, liveness);
    graph.coalesce();
    let is_wanted = |&node: &usize| graph.nodes[node].merged.is_none() && graph.nodes[node].cost > 0.0;
    let of_class = |class| {
        (Temp::FIXED..function.temps.len()).filter(move |&node| function.temps[node].class == class).filter(is_wanted)
    };
    let mut homes: Vec<Option<Home>> = (0..function.temps.len())
        .map(|temp| (temp < Temp::FIXED).then_some(Home::Register(Register(temp as u8))))
        .collect();
    let mut slot_count = 0;
    for node in of_class(Class::Slot) {
        let slots = graph.nodes[node]
            .neighbours
            .iter()
            .filter_map(|&other| if let Some(Home::Slot(slot)) = homes[other as usize] { Some(slot) } else { None });
        let taken = slots.fold(0u128, |taken, slot| taken | 1u128.checked_shl(slot).unwrap_or(0));
        let slot = Some(taken.trailing_ones()).filter(|&free| free < u128::BITS).unwrap_or(slot_count);
        (homes[node], slot_count) = (Some(Home::Slot(slot)), slot_count.max(slot + 1));
    }
    let mut new_slot = || {
        slot_count += 1;
        Home::Slot(slot_count - 1)
    };
    for node in graph.simplify(of_class(Class::Register).collect()).into_iter().rev() {
        homes[node] = Some(graph.select(node, &homes).map_or_else(&mut new_slot, Home::Register));
    }
    of_class(Class::Resident).for_each(|node| homes[node] = Some(new_slot()));
    let homes = (0..homes.len())
        .map(|temp| homes[graph.find(temp as u32) as usize].unwrap_or(Home::Register(Register::ZERO)))
        .collect();
    Homes { homes, slot_count }
}

impl Graph {
    fn build(function: &Function, liveness: &Liveness) -> Graph {
        let mut graph = Graph { nodes: vec![Node::default(); function.temps.len()], moves: Vec::new() };
        let class = |temp| function.info(temp).class;
        for (index, block) in function.blocks.iter().enumerate() {
            liveness.backwards(function, index, |_, instruction, live| {
                instruction
                    .uses()
                    .chain(instruction.defines())
                    .for_each(|temp| graph.nodes[temp.index()].cost += block.weight);
                let source = instruction.uses().next().filter(|_| instruction.opcode == Opcode::Move);
                if let Some(result) = instruction.defines() {
                    // A move's two ends hold the same value, so they may share, unless only one is the collector's to change.
                    let shares = |temp| {
                        Some(temp) == source && function.info(temp).is_reference == function.info(result).is_reference
                    };
                    for other in
                        live.iter().filter(|&other| other != result && !shares(other) && class(other) == class(result))
                    {
                        graph.nodes[result.index()].neighbours.push(other.index() as u32);
                        graph.nodes[other.index()].neighbours.push(result.index() as u32);
                    }
                    if let Some(source) =
                        source.filter(|&source| [class(source), class(result)] == [Class::Register; 2])
                    {
                        graph.moves.push((block.weight, result.index() as u32, source.index() as u32));
                    }
                }
                let mut wish = |temp: Option<Temp>, register: Option<&Register>| {
                    if let Some((temp, &register)) = temp.zip(register) {
                        graph.nodes[temp.index()].prefer(Some((register, block.weight)));
                    }
                };
                let temps = instruction
                    .operands
                    .iter()
                    .map(|operand| if let Operand::Temp(temp) = *operand { Some(temp) } else { None });
                match instruction.opcode {
                    Opcode::Parameter(position) => wish(instruction.result, ARGUMENTS.get(position)),
                    Opcode::Return => temps.for_each(|temp| wish(temp, Some(&Register::V0))),
                    Opcode::Call { .. } | Opcode::TailCall(_) | Opcode::Syscall(_) => {
                        temps.zip(&ARGUMENTS).for_each(|(temp, register)| wish(temp, Some(register)));
                        wish(instruction.result, Some(&Register::V0));
                    }
                    _ => {}
                }
                if let Opcode::Syscall(_) = instruction.opcode {
                    let changed = ARGUMENTS[..instruction.operands.len()]
                        .iter()
                        .fold(Register::V0.bit(), |bits, register| bits | register.bit());
                    live.iter()
                        .filter(|&temp| Some(temp) != instruction.result)
                        .for_each(|temp| graph.nodes[temp.index()].forbidden |= changed);
                }
            });
        }
        graph.tidy();
        graph
    }

    fn find(&self, mut node: u32) -> u32 {
        while let Some(merged) = self.nodes[node as usize].merged {
            node = merged;
        }
        node
    }

    /// Merges the ends of a move if the result is no harder to colour: if the end with fewer neighbours has none that
    /// is hard to colour (after George), or if together they have fewer such than there are colours (Briggs).
    ///
    /// Lists of neighbours go on naming merged nodes until the end, so that a merge never searches a long one.
    fn coalesce(&mut self) {
        let mut moves = std::mem::take(&mut self.moves);
        moves.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut merged_any = false;
        for (_, one, other) in moves {
            let mut pair = [self.find(one), self.find(other)];
            pair.sort_by_key(|&node| (self.nodes[node as usize].neighbours.len(), std::cmp::Reverse(node)));
            let [small, large] = pair.map(|node| &self.nodes[node as usize].neighbours);
            if pair[0] == pair[1] || small.len() > 16 * COLOURS || small.iter().any(|&node| self.find(node) == pair[1])
            {
                continue;
            }
            let hard = |nodes: &[u32]| {
                nodes.iter().filter(|&&node| self.nodes[self.find(node) as usize].neighbours.len() >= COLOURS).count()
            };
            if hard(small) > 0 && (large.len() > 16 * COLOURS || hard(small) + hard(large) >= COLOURS) {
                continue;
            }
            let gone =
                std::mem::replace(&mut self.nodes[pair[0] as usize], Node { merged: Some(pair[1]), ..Node::default() });
            let kept = &mut self.nodes[pair[1] as usize];
            kept.neighbours.extend(gone.neighbours);
            (kept.cost, kept.forbidden, merged_any) = (kept.cost + gone.cost, kept.forbidden | gone.forbidden, true);
            kept.prefer(gone.wish);
        }
        if merged_any {
            self.tidy();
        }
    }

    /// Makes each list of neighbours name each one once, by its present name.
    fn tidy(&mut self) {
        for node in Temp::FIXED..self.nodes.len() {
            let mut neighbours = std::mem::take(&mut self.nodes[node].neighbours);
            neighbours.iter_mut().for_each(|neighbour| *neighbour = self.find(*neighbour));
            neighbours.sort_unstable();
            neighbours.dedup();
            self.nodes[node].neighbours = neighbours;
        }
    }

    /// The order in which to take nodes out of the graph: those that are sure of a colour whenever there are any, and
    /// otherwise the cheapest to spill, which may yet be lucky.
    fn simplify(&self, mut nodes: Vec<usize>) -> Vec<usize> {
        let mut degrees: Vec<_> = self.nodes.iter().map(|node| node.neighbours.len()).collect();
        // What goes out last is coloured first, and so gets its wish.
        let wish = |node: usize| self.nodes[node].wish.map_or(0.0, |(_, weight)| weight);
        nodes.sort_by(|&one, &other| wish(other).total_cmp(&wish(one)));
        let (mut easy, mut hard): (Vec<_>, Vec<_>) = nodes.iter().partition(|&&node| degrees[node] < COLOURS);
        let merit = |node: usize| self.nodes[node].cost / self.nodes[node].neighbours.len() as f32;
        hard.sort_by(|&one, &other| merit(other).total_cmp(&merit(one)));
        let (mut order, mut is_out) = (Vec::with_capacity(nodes.len()), vec![false; self.nodes.len()]);
        while let Some(node) = easy.pop().or_else(|| hard.pop()) {
            if !std::mem::replace(&mut is_out[node], true) {
                order.push(node);
                for neighbour in self.nodes[node].neighbours.iter().map(|&neighbour| neighbour as usize) {
                    degrees[neighbour] -= 1;
                    easy.extend((degrees[neighbour] == COLOURS - 1).then_some(neighbour));
                }
            }
        }
        order
    }

    /// A free register: the one that it wishes for, or else one that no neighbour does.
    fn select(&self, node: usize, homes: &[Option<Home>]) -> Option<Register> {
        let (mut taken, mut wished) = (self.nodes[node].forbidden, 0);
        for &neighbour in &self.nodes[node].neighbours {
            match (homes[neighbour as usize], self.nodes[neighbour as usize].wish) {
                (Some(Home::Register(register)), _) => taken |= register.bit(),
                (None, Some((register, _))) => wished |= register.bit(),
                _ => {}
            }
        }
        let avoiding = |bits: u32| ALLOCATABLE.into_iter().find(|register| register.bit() & bits == 0);
        let own = self.nodes[node].wish.map(|(register, _)| register).filter(|register| register.bit() & taken == 0);
        own.or_else(|| avoiding(taken | wished)).or_else(|| avoiding(taken))
    }
}

impl Node {
    fn prefer(&mut self, wish: Option<(Register, f32)>) {
        self.wish = match (self.wish, wish) {
            (Some((old, weight)), Some((new, more))) if old == new => Some((old, weight + more)),
            (Some((_, weight)), Some((_, more))) if more < weight => self.wish,
            _ => wish.or(self.wish),
        };
    }
}
