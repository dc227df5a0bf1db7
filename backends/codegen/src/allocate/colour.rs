//! Graph colouring, after Chaitin and Briggs.
//!
//! 1. *Simplify* takes the nodes out of the graph one by one, and pushes each on a stack. One with fewer than `k`
//!    neighbours is sure of a colour. If there is none such, the cheapest to spill goes, and may yet be lucky.
//! 2. *Select* pops them, and gives each a register that none of its neighbours has.
//!
//! What gets no register is spilled to a slot, and the target reaches it through a spare register. So nothing has to start
//! again. The slots that hold values across calls are coloured from the same graph.

use hourglass_ir::Id;

use super::allocation::{Allocation, Storage};
use super::interference::Graph;
use crate::processor::{Register, RegisterSet};
use crate::tac::{Class, Function, Temp};

pub fn colour(function: &Function, graph: &Graph) -> Allocation {
    let colours = function.processor.allocatable;
    let mut allocation = Allocation::new(function.temps.len());
    let temps = || (Temp::FIXED..function.temps.len()).map(Temp::new);
    // One that is never mentioned, or has been merged into another, costs nothing and is not in the graph.
    let nodes = |class| temps().filter(move |&temp| function.class(temp) == class && graph.node(temp).spill_cost > 0.0);

    for temp in nodes(Class::Slot) {
        match select_slot(graph, temp, &allocation) {
            Some(slot) => allocation.assign(temp, Storage::Slot(slot)),
            None => allocation.spill(temp),
        }
    }

    let mut stack = simplify(graph, colours.len(), nodes(Class::Register).collect(), function.temps.len());
    while let Some(temp) = stack.pop() {
        match select(graph, colours, temp, &allocation) {
            Some(register) => allocation.assign(temp, Storage::Register(register)),
            None => allocation.spill(temp),
        }
    }

    for temp in nodes(Class::Resident) {
        allocation.spill(temp);
    }
    // A coalesced temporary is wherever its node is.
    for temp in temps() {
        if let Some(storage) = allocation.get(graph.find(temp)) {
            allocation.assign(temp, storage);
        }
    }
    allocation
}

/// Gives the stack, for `k` colours.
fn simplify(graph: &Graph, k: usize, mut nodes: Vec<Temp>, temp_count: usize) -> Vec<Temp> {
    // The top of the stack is coloured first, so the strongest preferences go there.
    let strength = |temp: Temp| graph.node(temp).preference.map_or(0.0, |preference| preference.weight);
    nodes.sort_by(|&one, &other| strength(one).total_cmp(&strength(other)));

    // Both worklists are taken from their ends.
    let (mut simplify_worklist, mut spill_worklist): (Vec<_>, Vec<_>) =
        nodes.iter().rev().partition(|&&temp| graph.degree(temp) < k);
    if spill_worklist.is_empty() {
        return nodes;
    }
    // Chaitin's heuristic: spill what costs least for each neighbour that it relieves.
    let spill_priority = |temp: Temp| graph.node(temp).spill_cost / graph.degree(temp) as f32;
    spill_worklist.sort_by(|&one, &other| spill_priority(other).total_cmp(&spill_priority(one)));

    let mut degrees: Vec<_> = (0..temp_count).map(|temp| graph.degree(Temp::new(temp))).collect();
    let mut is_on_stack = vec![false; temp_count];
    let mut stack = Vec::with_capacity(nodes.len());
    while let Some(temp) = simplify_worklist.pop().or_else(|| spill_worklist.pop()) {
        if is_on_stack[temp.index()] {
            continue;
        }
        is_on_stack[temp.index()] = true;
        stack.push(temp);
        for &neighbour in &graph.node(temp).neighbours {
            degrees[neighbour.index()] -= 1;
            if degrees[neighbour.index()] == k - 1 {
                simplify_worklist.push(neighbour);
            }
        }
    }
    stack
}

/// A register that no neighbour has. Best is the one that the temporary prefers, and next one that no neighbour does.
fn select(graph: &Graph, colours: &[Register], temp: Temp, allocation: &Allocation) -> Option<Register> {
    let node = graph.node(temp);
    let mut taken = node.forbidden;
    let mut preferred_by_others = RegisterSet::default();
    for &neighbour in &node.neighbours {
        match (allocation.get(neighbour), graph.node(neighbour).preference) {
            (Some(Storage::Register(register)), _) => taken.insert(register),
            (None, Some(preference)) => preferred_by_others.insert(preference.register),
            _ => {}
        }
    }
    if let Some(preference) = node.preference
        && !taken.contains(preference.register)
    {
        return Some(preference.register);
    }
    let free = || colours.iter().copied().filter(|&register| !taken.contains(register));
    free().find(|&register| !preferred_by_others.contains(register)).or_else(|| free().next())
}

/// The first of the slots so far that no neighbour has. Only the first 128 are shared, so that a set of them is a number.
fn select_slot(graph: &Graph, temp: Temp, allocation: &Allocation) -> Option<u32> {
    let shared = allocation.slot_count.min(u128::BITS);
    let mut taken = 0u128;
    for &neighbour in &graph.node(temp).neighbours {
        if let Some(Storage::Slot(slot)) = allocation.get(neighbour)
            && slot < shared
        {
            taken |= 1 << slot;
        }
    }
    let first_free = taken.trailing_ones();
    (first_free < shared).then_some(first_free)
}
