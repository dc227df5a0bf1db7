//! LALR(1) lookaheads, by the method of DeRemer and Pennello. They are what merging the LR(1) states with the same items
//! would give, but are found on the LR(0) automaton, without ever making those states.
//!
//! Everything is about a *transition* `(p, A)`: the move from state `p` on the nonterminal `A`.
//!
//! - Read(`p, A`) has the tokens that can be shifted next, at once or after nullable nonterminals.
//! - Follow(`p, A`) has those, and Follow(`q, B`) wherever `B → β A γ` leads from `q` to `p` and `γ` is nullable.
//! - A state reduces `A → ω` before Follow(`p, A`), for each `p` from which `ω` leads to it.

use hourglass_source::limits::{Budget, TooLarge, with_stack};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{State, StateId};
use crate::{Analysis, Symbol, Terminals};

pub fn add_lookaheads(
    Analysis { grammar, sets, .. }: &Analysis,
    states: &mut [State],
    budget: &Budget,
) -> Result<(), TooLarge> {
    let spend = |steps: usize| budget.spend(steps * grammar.set_cost(), "finding the LALR(1) lookaheads");
    let mut transitions = IndexSet::<(StateId, Symbol), FxBuildHasher>::default();
    for (id, state) in states.iter().enumerate() {
        transitions.extend(state.moves.iter().filter(|&&(on, _)| !grammar.is_terminal(on)).map(|&(on, _)| (id, on)));
    }
    let number = |state, symbol| transitions.get_index_of(&(state, symbol)).expect("the item's symbol has a move");
    let goto = |state: StateId, symbol| states[state].goto(symbol).expect("the item's symbol has a move");

    let mut tokens = Vec::new();
    let mut reads = Vec::new();
    for &(from, nonterminal) in &transitions {
        let to = goto(from, nonterminal);
        let mut direct = grammar.no_terminals();
        let mut later = Vec::new();
        spend(8 + states[to].moves.len())?;
        if states[to].accepts() {
            direct.insert(Symbol::END);
        }
        for &(symbol, _) in &states[to].moves {
            if grammar.is_terminal(symbol) {
                direct.insert(symbol);
            } else if sets.is_nullable(symbol) {
                later.push(number(to, symbol));
            }
        }
        tokens.push(direct);
        reads.push(later);
    }
    close(&reads, &mut tokens);

    let mut includes = vec![Vec::new(); transitions.len()];
    let mut lookbacks = Vec::new();
    for (outer, &(from, nonterminal)) in transitions.iter().enumerate() {
        for &rule in grammar.rules_of(nonterminal) {
            let right = &grammar[rule].right;
            let mut state = from;
            let nullable_from = right.iter().rposition(|&symbol| !sets.is_nullable(symbol)).unwrap_or(0);
            spend(1 + right.len())?;
            for (at, &symbol) in right.iter().enumerate() {
                if at >= nullable_from && !grammar.is_terminal(symbol) {
                    includes[number(state, symbol)].push(outer);
                }
                state = goto(state, symbol);
            }
            lookbacks.push((state, rule, outer));
        }
    }
    close(&includes, &mut tokens);

    for (state, rule, transition) in lookbacks {
        let reductions = &mut states[state].reductions;
        let at = reductions.binary_search_by_key(&rule, |&(rule, _)| rule).expect("the rule is complete there");
        reductions[at].1.absorb(&tokens[transition]);
    }
    Ok(())
}

/// Gives each set all the members of those that it is related to, however indirectly. This is their algorithm *Digraph*:
/// Tarjan's search for strongly connected components, each of which ends with one set for all its members.
fn close(related: &[Vec<usize>], sets: &mut [Terminals]) {
    let mut search = Search { related, sets, depths: vec![0; related.len()], stack: Vec::new() };
    for start in 0..related.len() {
        if search.depths[start] == 0 {
            search.visit(start);
        }
    }
}

struct Search<'s> {
    related: &'s [Vec<usize>],
    sets: &'s mut [Terminals],
    /// The least depth on the stack that each is known to reach: 0 before it is visited, and the greatest once it is done.
    depths: Vec<usize>,
    stack: Vec<usize>,
}

impl Search<'_> {
    fn visit(&mut self, node: usize) {
        self.stack.push(node);
        let depth = self.stack.len();
        self.depths[node] = depth;
        for &other in &self.related[node] {
            if self.depths[other] == 0 {
                with_stack(|| self.visit(other));
            }
            self.depths[node] = self.depths[node].min(self.depths[other]);
            if let Ok([set, more]) = self.sets.get_disjoint_mut([node, other]) {
                set.absorb(more);
            }
        }
        if self.depths[node] == depth {
            for member in self.stack.split_off(depth - 1) {
                self.depths[member] = usize::MAX;
                self.sets[member] = self.sets[node].clone();
            }
        }
    }
}
