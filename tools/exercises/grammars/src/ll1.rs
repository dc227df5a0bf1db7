//! Predictive parsing. The table says, for a nonterminal and the next token, which rule to expand it by.

use std::collections::BTreeMap;

use hourglass_source::limits::{TooLarge, with_stack};

use crate::trace::MOST_STEPS;
use crate::{Analysis, Grammar, Move, RuleId, Step, Symbol, Trace, Tree};

/// An LL(1) table.
#[derive(Clone, Debug, Default)]
pub struct Table {
    cells: BTreeMap<(Symbol, Symbol), Vec<RuleId>>,
}

impl Table {
    /// `A → α` goes under each token of FIRST(`α`), and if `α` is nullable, under each of FOLLOW(`A`).
    ///
    /// # Errors
    /// If the table is too large.
    pub fn construct(Analysis { grammar, sets, .. }: &Analysis) -> Result<Table, TooLarge> {
        let mut table = Table::default();
        let budget = crate::budget();
        for id in grammar.rules().skip(1) {
            let rule = &grammar[id];
            let mut predicting = sets.first_of(&rule.right);
            if sets.are_nullable(&rule.right) {
                predicting.absorb(sets.follow(rule.left));
            }
            for token in predicting.iter() {
                budget.spend(100, "the LL(1) table")?;
                table.cells.entry((rule.left, token)).or_default().push(id);
            }
        }
        Ok(table)
    }

    /// The rules for a nonterminal and a token.
    pub fn rules(&self, nonterminal: Symbol, token: Symbol) -> &[RuleId] {
        self.cells.get(&(nonterminal, token)).map_or(&[], Vec::as_slice)
    }

    /// The cells that have more than one rule: the token, and the rules.
    pub fn conflicts(&self) -> impl Iterator<Item = (Symbol, &[RuleId])> {
        self.cells.iter().filter(|(_, rules)| rules.len() > 1).map(|(&(_, token), rules)| (token, &rules[..]))
    }

    /// Parses some tokens. Where a cell has several rules, the first is taken.
    pub fn parse(&self, grammar: &Grammar, input: &[Symbol]) -> Trace {
        let mut trace = Trace::default();
        let mut stack = vec![grammar.start()];
        let mut read = 0;
        while trace.steps.len() < MOST_STEPS {
            let next = input.get(read).copied().unwrap_or(Symbol::END);
            let rules = stack.last().map_or(&[][..], |&top| self.rules(top, next));
            let action = match (stack.last(), rules.first()) {
                (None, _) if next == Symbol::END => Move::Accept,
                (None, _) => Move::Reject(vec![Symbol::END]),
                (Some(&top), _) if top == next => Move::Match,
                (Some(&top), _) if grammar.is_terminal(top) => Move::Reject(vec![top]),
                (_, Some(&rule)) => Move::Expand(rule),
                (Some(&top), None) => {
                    Move::Reject(grammar.terminals().filter(|&token| !self.rules(top, token).is_empty()).collect())
                }
            };
            let is_conflict = rules.len() > 1;
            trace.steps.push(Step {
                stack: stack.clone(),
                states: Vec::new(),
                read,
                action: action.clone(),
                is_conflict,
            });
            stack.pop();
            match action {
                Move::Match => read = input.len().min(read + 1),
                Move::Expand(rule) => stack.extend(grammar[rule].right.iter().rev()),
                Move::Accept => {
                    let mut expansions = trace
                        .steps
                        .iter()
                        .filter_map(|step| if let Move::Expand(rule) = step.action { Some(rule) } else { None });
                    trace.tree = Some(leftmost(grammar, grammar.start(), &mut expansions));
                    break;
                }
                _ => break,
            }
        }
        trace
    }
}

/// The tree of a leftmost derivation.
fn leftmost(grammar: &Grammar, symbol: Symbol, expansions: &mut impl Iterator<Item = RuleId>) -> Tree {
    match (!grammar.is_terminal(symbol)).then(|| expansions.next()).flatten() {
        Some(rule) => Tree::Node(
            rule,
            grammar[rule].right.iter().map(|&part| with_stack(|| leftmost(grammar, part, expansions))).collect(),
        ),
        None => Tree::Leaf(symbol),
    }
}
