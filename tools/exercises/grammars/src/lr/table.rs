//! The table of actions, and the cells that have more than one. Precedence settles some of those, exactly as in Bison.

use std::cmp::Ordering;

use hourglass_source::limits::TooLarge;

use super::{Automaton, State, StateId};
use crate::{Analysis, Associativity, Grammar, Method, RuleId, Symbol, Terminals};

/// What a state may do before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Read the token, and go to a state.
    Shift(StateId),
    /// Replace a rule's right side by its nonterminal.
    Reduce(RuleId),
    /// End with success.
    Accept,
}

/// A cell with more than one action.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// Its row.
    pub state: StateId,
    /// Its column.
    pub token: Symbol,
    /// Whether one of them is to shift, or to accept.
    pub shifts: bool,
    /// The rules that may be reduced.
    pub reductions: Vec<RuleId>,
}

/// One state's actions, as the tokens for each.
#[derive(Clone, Debug)]
struct Row {
    shifts: Terminals,
    reductions: Vec<(RuleId, Terminals)>,
    /// What `%nonassoc` has made an error.
    errors: Terminals,
}

/// An LR table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The automaton, whose moves on nonterminals are the table's gotos.
    pub automaton: Automaton,
    /// The conflicts that are left. As in Bison, none counts in a state that precedence has cut off.
    pub conflicts: Vec<Conflict>,
    /// How many precedence has settled.
    pub settled: usize,
    rows: Vec<Row>,
    /// For each state, whether its row counts.
    is_kept: Vec<bool>,
}

impl Table {
    /// The table for an LR method.
    ///
    /// # Errors
    /// If the automaton is too large.
    pub fn construct(analysis: &Analysis, method: Method) -> Result<Table, TooLarge> {
        Table::new(&analysis.grammar, Automaton::construct(analysis, method)?, true)
    }

    /// The table of an automaton, with or without what precedence says.
    pub(crate) fn new(grammar: &Grammar, automaton: Automaton, uses_precedence: bool) -> Result<Table, TooLarge> {
        let mut rows: Vec<_> = automaton.states.iter().map(|state| Row::of(grammar, state)).collect();
        let settled = if uses_precedence { rows.iter_mut().map(|row| row.settle(grammar)).sum() } else { 0 };
        let is_kept = match settled == 0 || grammar.keeps_unreachable_states {
            true => vec![true; rows.len()],
            false => reachable(grammar, &automaton, &rows),
        };
        let mut conflicts = Vec::new();
        let budget = crate::budget();
        for (state, row) in rows.iter().enumerate().filter(|&(state, _)| is_kept[state]) {
            for token in row.contested(grammar).iter() {
                budget.spend(50 + 10 * row.reductions.len(), "listing the conflicts")?;
                let shifts = row.shifts.contains(token);
                let reductions = row.reduced_before(token);
                conflicts.push(Conflict { state, token, shifts, reductions });
            }
        }
        Ok(Table { automaton, conflicts, settled, rows, is_kept })
    }

    /// The rules that a parser never reduces by, if in each conflict it prefers a shift, and then the earliest rule.
    pub fn never_reduced(&self, grammar: &Grammar) -> Vec<RuleId> {
        let mut is_reduced = vec![false; grammar.rules.len()];
        for (row, _) in self.rows.iter().zip(&self.is_kept).filter(|(_, is_kept)| **is_kept) {
            let mut taken = row.shifts.clone();
            taken.absorb(&row.errors);
            for (rule, tokens) in &row.reductions {
                is_reduced[rule.index()] |= taken.absorb(tokens);
            }
        }
        grammar.rules().skip(1).filter(|rule| !is_reduced[rule.index()]).collect()
    }

    /// A cell's actions, in the order in which Bison prefers them.
    pub fn actions(&self, state: StateId, token: Symbol) -> Vec<Action> {
        let row = &self.rows[state];
        let state = &self.automaton.states[state];
        if row.errors.contains(token) {
            return Vec::new();
        }
        let shift = state
            .goto(token)
            .filter(|_| token != Symbol::END || !state.accepts())
            .map_or(Action::Accept, Action::Shift);
        let shift = row.shifts.contains(token).then_some(shift);
        shift.into_iter().chain(row.reduced_before(token).into_iter().map(Action::Reduce)).collect()
    }

    /// How many cells have a shift and a reduction.
    pub fn shift_reduce(&self) -> usize {
        self.conflicts.iter().filter(|conflict| conflict.shifts).count()
    }

    /// How many reductions there are beyond the first of their cell.
    pub fn reduce_reduce(&self) -> usize {
        self.conflicts.iter().map(|conflict| conflict.reductions.len() - 1).sum()
    }
}

/// For each state, whether the moves that are left still lead to it.
fn reachable(grammar: &Grammar, automaton: &Automaton, rows: &[Row]) -> Vec<bool> {
    let mut is_reached = vec![false; rows.len()];
    let mut pending = vec![0];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_reached[state], true) {
            let is_left = |symbol| !grammar.is_terminal(symbol) || rows[state].shifts.contains(symbol);
            let moves = automaton.states[state].moves.iter().filter(|&&(symbol, _)| is_left(symbol));
            pending.extend(moves.map(|&(_, target)| target));
        }
    }
    is_reached
}

impl Row {
    fn of(grammar: &Grammar, state: &State) -> Row {
        let mut shifts = grammar.no_terminals();
        let tokens = state.moves.iter().map(|&(on, _)| on).take_while(|&on| grammar.is_terminal(on));
        for token in tokens.chain(state.accepts().then_some(Symbol::END)) {
            shifts.insert(token);
        }
        Row { shifts, reductions: state.reductions.clone(), errors: grammar.no_terminals() }
    }

    fn reduced_before(&self, token: Symbol) -> Vec<RuleId> {
        self.reductions.iter().filter(|(_, tokens)| tokens.contains(token)).map(|&(rule, _)| rule).collect()
    }

    /// The tokens that have more than one action.
    fn contested(&self, grammar: &Grammar) -> Terminals {
        let mut taken = self.shifts.clone();
        let mut contested = grammar.no_terminals();
        for (_, tokens) in &self.reductions {
            for token in tokens.shared_with(&taken) {
                contested.insert(token);
            }
            taken.absorb(tokens);
        }
        contested
    }

    /// Between a shift and a reduction, the token or the rule with the higher precedence wins. Counts those settled.
    fn settle(&mut self, grammar: &Grammar) -> usize {
        let mut settled = 0;
        for (rule, tokens) in &mut self.reductions {
            let Some(of_rule) = grammar[*rule].precedence else { continue };
            for token in tokens.shared_with(&self.shifts) {
                let Some(of_token) = grammar.precedence(token) else { continue };
                match (of_token.level.cmp(&of_rule.level), of_token.associativity) {
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => self.shifts.remove(token),
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => tokens.remove(token),
                    (Ordering::Equal, Associativity::Neither) => {
                        self.shifts.remove(token);
                        tokens.remove(token);
                        self.errors.insert(token);
                    }
                    (Ordering::Equal, Associativity::Unsaid) => continue,
                }
                settled += 1;
            }
        }
        settled
    }
}
