//! Conservative coalescing: merges the two ends of a move, so that the move goes, wherever that cannot make the graph
//! harder to colour.

use super::interference::{Graph, Move};
use crate::tac::Temp;

/// The tests do not look through more neighbours than this, which keeps coalescing linear.
const MOST_NEIGHBOURS: usize = 320;

/// There are `k` colours. The moves that run most often are tried first.
pub fn coalesce(graph: &mut Graph, k: usize) {
    let mut moves = std::mem::take(&mut graph.moves);
    moves.sort_by(|one, other| other.weight.total_cmp(&one.weight));
    let mut has_merged = false;
    for Move { ends, .. } in moves {
        let [one, other] = ends.map(|end| graph.find(end));
        let (small, large) = if graph.degree(one) <= graph.degree(other) { (one, other) } else { (other, one) };
        if small == large || graph.degree(small) > MOST_NEIGHBOURS || interfere(graph, small, large) {
            continue;
        }
        if passes_george(graph, k, small) || passes_briggs(graph, k, small, large) {
            graph.merge(small, large);
            has_merged = true;
        }
    }
    if has_merged {
        graph.tidy();
    }
}

fn neighbours(graph: &Graph, temp: Temp) -> impl Iterator<Item = Temp> {
    graph.node(temp).neighbours.iter().map(|&neighbour| graph.find(neighbour))
}

fn interfere(graph: &Graph, one: Temp, other: Temp) -> bool {
    neighbours(graph, one).any(|neighbour| neighbour == other)
}

/// A node has significant degree if it has `k` or more neighbours, and so might get no colour.
fn significant_neighbours(graph: &Graph, k: usize, temp: Temp) -> usize {
    neighbours(graph, temp).filter(|&neighbour| graph.degree(neighbour) >= k).count()
}

/// George's test, simplified: the node that goes brings no significant neighbour with it.
fn passes_george(graph: &Graph, k: usize, small: Temp) -> bool {
    significant_neighbours(graph, k, small) == 0
}

/// Briggs's test: the merged node has fewer than `k` significant neighbours.
fn passes_briggs(graph: &Graph, k: usize, small: Temp, large: Temp) -> bool {
    graph.degree(large) <= MOST_NEIGHBOURS
        && significant_neighbours(graph, k, small) + significant_neighbours(graph, k, large) < k
}
