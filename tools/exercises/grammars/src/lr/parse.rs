//! The shift-reduce parser, which is the same for every LR table.

use super::{Action, Table};
use crate::trace::MOST_STEPS;
use crate::{Grammar, Move, Step, Symbol, Trace, Tree};

impl Table {
    /// Parses some tokens. In a conflict it does as Bison's parsers do: it shifts, or else reduces by the earliest rule.
    pub fn parse(&self, grammar: &Grammar, input: &[Symbol]) -> Trace {
        let mut trace = Trace::default();
        let mut states = vec![0];
        let mut trees = Vec::<Tree>::new();
        let mut read = 0;
        while trace.steps.len() < MOST_STEPS {
            let top = states[states.len() - 1];
            let next = input.get(read).copied().unwrap_or(Symbol::END);
            let actions = self.actions(top, next);
            let action = match actions.first() {
                Some(&Action::Shift(state)) => Move::Shift(state),
                Some(&Action::Reduce(rule)) => Move::Reduce(rule),
                Some(Action::Accept) => Move::Accept,
                None => {
                    Move::Reject(grammar.terminals().filter(|&token| !self.actions(top, token).is_empty()).collect())
                }
            };
            let stack = trees.iter().map(|tree| tree.symbol(grammar)).collect();
            trace.steps.push(Step {
                stack,
                states: states.clone(),
                read,
                action: action.clone(),
                is_conflict: actions.len() > 1,
            });
            match action {
                Move::Shift(state) => {
                    states.push(state);
                    trees.push(Tree::Leaf(next));
                    read = input.len().min(read + 1);
                }
                Move::Reduce(rule) => {
                    let children = trees.split_off(trees.len() - grammar[rule].right.len());
                    states.truncate(trees.len() + 1);
                    states.extend(self.automaton.states[states[trees.len()]].goto(grammar[rule].left));
                    trees.push(Tree::Node(rule, children.into()));
                }
                Move::Accept => {
                    trace.tree = trees.pop();
                    break;
                }
                _ => break,
            }
        }
        trace
    }
}
