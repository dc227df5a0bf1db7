//! Graph colouring, after Chaitin and Briggs: coalesce, simplify, and select. What gets no colour is spilled to a slot,
//! and `emit` loads it through a reserved register. The slots that hold values across calls are coloured from the same
//! graph.

use hourglass_ir::Id;

use super::interference::{Graph, Move};
use crate::assembly::{ALLOCATABLE, Register, RegisterSet};
use crate::tac::{Class, Function, Temp};

const COLOURS: usize = ALLOCATABLE.len();
/// Coalescing does not look through more neighbours than this, which keeps it linear.
const MOST_NEIGHBOURS: usize = 16 * COLOURS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    Register(Register),
    /// By its number in the frame.
    Slot(u32),
}

pub struct Homes {
    /// A temporary that no instruction mentions has none.
    homes: Vec<Option<Home>>,
    pub slot_count: u32,
}

impl Homes {
    pub fn of(&self, temp: Temp) -> Home {
        self.get(temp).expect("a temporary that is mentioned has a home")
    }

    pub fn get(&self, temp: Temp) -> Option<Home> {
        self.homes[temp.index()]
    }

    fn new_slot(&mut self) -> Home {
        self.slot_count += 1;
        Home::Slot(self.slot_count - 1)
    }
}

pub fn colour(function: &Function, mut graph: Graph) -> Homes {
    coalesce(&mut graph);
    let mut homes = Homes { homes: vec![None; function.temps.len()], slot_count: 0 };
    for number in 0..Temp::FIXED {
        homes.homes[number] = Some(Home::Register(Register(number as u8)));
    }
    let temps = || (Temp::FIXED..function.temps.len()).map(Temp::new);
    let of_class =
        |class| temps().filter(move |&temp| function.class(temp) == class).filter(|&temp| graph.node(temp).cost > 0.0);

    for temp in of_class(Class::Slot) {
        let slot = free_slot(&graph, temp, &homes).unwrap_or_else(|| homes.new_slot());
        homes.homes[temp.index()] = Some(slot);
    }
    for temp in simplify(&graph, of_class(Class::Register).collect(), function.temps.len()).into_iter().rev() {
        let home = select(&graph, temp, &homes).map_or_else(|| homes.new_slot(), Home::Register);
        homes.homes[temp.index()] = Some(home);
    }
    for temp in of_class(Class::Resident) {
        homes.homes[temp.index()] = Some(homes.new_slot());
    }
    for temp in temps() {
        homes.homes[temp.index()] = homes.get(graph.find(temp));
    }
    homes
}

/// Merges the two ends of each move, the most frequent first, wherever that cannot make the graph harder to colour.
fn coalesce(graph: &mut Graph) {
    let mut moves = std::mem::take(&mut graph.moves);
    let mut has_merged = false;
    moves.sort_by(|one, other| other.weight.total_cmp(&one.weight));
    for Move { ends, .. } in moves {
        let [one, other] = ends.map(|end| graph.find(end));
        let (small, large) = if graph.degree(one) <= graph.degree(other) { (one, other) } else { (other, one) };
        if small != large && is_safe_to_merge(graph, small, large) {
            graph.merge(small, large);
            has_merged = true;
        }
    }
    if has_merged {
        graph.tidy();
    }
}

fn is_safe_to_merge(graph: &Graph, small: Temp, large: Temp) -> bool {
    let neighbours = |temp: Temp| graph.node(temp).neighbours.iter().map(|&neighbour| graph.find(neighbour));
    if graph.degree(small) > MOST_NEIGHBOURS || neighbours(small).any(|neighbour| neighbour == large) {
        return false;
    }
    // A node is significant if it has so many neighbours that it might get no colour.
    let significant = |temp: Temp| neighbours(temp).filter(|&neighbour| graph.degree(neighbour) >= COLOURS).count();
    let george = significant(small) == 0;
    let briggs = || graph.degree(large) <= MOST_NEIGHBOURS && significant(small) + significant(large) < COLOURS;
    george || briggs()
}

/// The order in which to take nodes out of the graph: those that are sure of a colour whenever there are any, and
/// otherwise the cheapest to spill, which may yet be lucky.
fn simplify(graph: &Graph, mut nodes: Vec<Temp>, temp_count: usize) -> Vec<Temp> {
    // What goes out last is coloured first, and so gets its wish.
    let wish = |temp: Temp| graph.node(temp).wish.map_or(0.0, |wish| wish.weight);
    nodes.sort_by(|&one, &other| wish(one).total_cmp(&wish(other)));
    let (mut easy, mut hard): (Vec<_>, Vec<_>) = nodes.iter().rev().partition(|&&temp| graph.degree(temp) < COLOURS);
    if hard.is_empty() {
        return nodes;
    }
    let worth = |temp: Temp| graph.node(temp).cost / graph.degree(temp) as f32;
    hard.sort_by(|&one, &other| worth(other).total_cmp(&worth(one)));

    let mut degrees: Vec<_> = (0..temp_count).map(|temp| graph.degree(Temp::new(temp))).collect();
    let mut order = Vec::with_capacity(nodes.len());
    let mut is_out = vec![false; temp_count];
    while let Some(temp) = easy.pop().or_else(|| hard.pop()) {
        if std::mem::replace(&mut is_out[temp.index()], true) {
            continue;
        }
        order.push(temp);
        for &neighbour in &graph.node(temp).neighbours {
            degrees[neighbour.index()] -= 1;
            if degrees[neighbour.index()] == COLOURS - 1 {
                easy.push(neighbour);
            }
        }
    }
    order
}

/// A free register: the one that a temporary wishes for, or else one that no neighbour does.
fn select(graph: &Graph, temp: Temp, homes: &Homes) -> Option<Register> {
    let node = graph.node(temp);
    let mut taken = node.forbidden;
    let mut wished_for = RegisterSet::default();
    for &neighbour in &node.neighbours {
        match (homes.get(neighbour), graph.node(neighbour).wish) {
            (Some(Home::Register(register)), _) => taken.insert(register),
            (None, Some(wish)) => wished_for.insert(wish.register),
            _ => {}
        }
    }
    let free = || ALLOCATABLE.into_iter().filter(|&register| !taken.contains(register));
    let own_wish = node.wish.map(|wish| wish.register).filter(|&register| !taken.contains(register));
    own_wish.or_else(|| free().find(|&register| !wished_for.contains(register))).or_else(|| free().next())
}

/// The first of the slots so far that no neighbour has. Only the first 128 are shared.
fn free_slot(graph: &Graph, temp: Temp, homes: &Homes) -> Option<Home> {
    let mut taken = 0u128;
    for &neighbour in &graph.node(temp).neighbours {
        if let Some(Home::Slot(slot @ ..u128::BITS)) = homes.get(neighbour) {
            taken |= 1 << slot;
        }
    }
    Some(taken.trailing_ones()).filter(|&free| free < homes.slot_count.min(u128::BITS)).map(Home::Slot)
}
