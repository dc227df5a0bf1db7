//! Groups an LR table's conflicts by cause.

use std::cell::OnceCell;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::ambiguity::{self, Outcome};
use super::derive::Explorer;
use super::kinds::Kinds;
use super::{Cause, EXPLAINED, Kind, Reading, Verdict, distinct};
use crate::lr::{Automaton, Conflict, Item, StateId, Table};
use crate::{Analysis, Method, RuleId, Symbol};

/// So many of a cause's conflicts are tried for an ambiguity.
const TRIED: usize = 2;

/// One pair of actions in a conflict.
#[derive(Clone, Copy)]
struct Clash {
    state: StateId,
    token: Symbol,
    /// The reduction, and then the shift or the other reduction.
    items: [Item; 2],
}

pub fn causes(analysis: &Analysis, table: &Table) -> Vec<Cause> {
    if table.conflicts.is_empty() {
        return Vec::new();
    }
    let grammar = &analysis.grammar;
    let explorer = Explorer::new(analysis, &table.automaton);
    let kinds = Kinds::new(analysis);
    // Clashes have one cause if they are of one kind and are about the same nonterminals.
    let mut groups = IndexMap::<(Kind, [Symbol; 2]), Vec<Clash>>::new();
    for conflict @ &Conflict { state, token, .. } in &table.conflicts {
        let complete = |rule: RuleId| Item { rule, dot: grammar[rule].right.len() as u32 };
        let reduced = complete(conflict.reductions[0]);
        if conflict.shifts {
            let shifted = explorer.waiting_for(state, token).iter().copied().chain([complete(RuleId::START)]);
            let candidates = shifted.map(|item| (kinds.of_shift(reduced.rule, item, token), item));
            let ((kind, about), item) =
                candidates.min_by_key(|&((kind, _), _)| kind as u8).expect("there is at least the last");
            groups.entry((kind, [about; 2])).or_default().push(Clash { state, token, items: [reduced, item] });
        }
        for &other in &conflict.reductions[1..] {
            let mut about = [reduced.rule, other].map(|rule| grammar[rule].left);
            about.sort_unstable();
            groups.entry((Kind::TwoRules, about)).or_default().push(Clash {
                state,
                token,
                items: [reduced, complete(other)],
            });
        }
    }
    let judge = Judge { analysis, automaton: &table.automaton, stronger: Default::default() };
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, clashes)| std::cmp::Reverse(clashes.len()));
    let explained = |(at, ((kind, _), clashes))| {
        let mut cause = cause(kind, clashes, &explorer, (at < EXPLAINED && !analysis.is_empty()).then_some(&judge));
        // Several rules may be waiting for the token, and the one to name is the one that the example uses.
        if let Some(item) = cause.readings[1].as_ref().and_then(Reading::shifting_item)
            && cause.items[1].next(grammar).is_some()
        {
            cause.items[1] = item;
            cause.kind = kinds.of_shift(cause.items[0].rule, item, cause.token).0;
        }
        cause
    };
    groups.into_iter().enumerate().map(explained).collect()
}

fn cause(kind: Kind, mut clashes: Vec<Clash>, explorer: &Explorer, judge: Option<&Judge>) -> Cause {
    // The example is the one that is soonest reached, and that has least to come.
    let grammar = &explorer.analysis.grammar;
    let to_come = |clash: &Clash| {
        explorer.shortest.cost_of(clash.items[1].rest(grammar)).saturating_add(explorer.shortest.cost(clash.token))
    };
    clashes.sort_by_key(|clash| explorer.nearest[clash.state].0.saturating_add(to_come(clash)));
    let Clash { state, token, items } = clashes[0];
    let reduced = clashes.iter().flat_map(|clash| &clash.items[..if kind == Kind::TwoRules { 2 } else { 1 }]);
    let mut cause = Cause {
        kind,
        method: explorer.automaton.method,
        counts: if kind == Kind::TwoRules { [0, clashes.len()] } else { [clashes.len(), 0] },
        states: distinct(clashes.iter().map(|clash| clash.state)),
        tokens: distinct(clashes.iter().map(|clash| clash.token)),
        rules: distinct(reduced.map(|item| item.rule)),
        token,
        items,
        readings: [None, None],
        verdict: Verdict::Unknown,
    };
    let Some(judge) = judge else { return cause };
    let mut real = clashes.iter().filter(|clash| judge.stays_with(Method::Lalr, clash));
    let mut is_exhausted = true;
    for clash in real.by_ref().take(TRIED) {
        let outcome = ambiguity::search(explorer, clash.state, clash.items, clash.token);
        is_exhausted &= !matches!(outcome, Outcome::GivenUp);
        let readings = match outcome {
            Outcome::Ambiguous(readings) => readings.map(Some),
            // The search can be lost among many operators, where the shortest input for each choice is the same.
            _ => explorer.readings(&[clash.state], clash.items, clash.token),
        };
        if explorer.prove_ambiguity(&readings) {
            return Cause { token: clash.token, items: clash.items, readings, verdict: Verdict::Ambiguous, ..cause };
        }
    }
    cause.readings = explorer.readings(&[state], items, token);
    if explorer.prove_ambiguity(&cause.readings) {
        return Cause { verdict: Verdict::Ambiguous, ..cause };
    }
    let stronger = [Method::Slr, Method::Lalr, Method::Lr1].into_iter().filter(|&method| method > cause.method);
    // Splitting LALR(1) states takes away no shift/reduce conflict.
    let mut stronger = stronger.filter(|&method| method != Method::Lr1 || kind == Kind::TwoRules);
    cause.verdict = match stronger.find(|&method| clashes.iter().all(|clash| !judge.stays_with(method, clash))) {
        Some(method) => Verdict::GoneWith(method),
        None if is_exhausted && real.next().is_none() => Verdict::NeedsLookahead,
        None => Verdict::Unknown,
    };
    cause
}

/// Tells whether a stronger method has a conflict too.
struct Judge<'j> {
    analysis: &'j Analysis,
    automaton: &'j Automaton,
    /// For each method, the conflicts that it has. Made when first needed.
    stronger: [OnceCell<Option<FxHashSet<Choice>>>; 5],
}

/// An LR(0) state, a token, a rule to reduce by, and another such rule or else a shift.
type Choice = (StateId, Symbol, RuleId, Option<RuleId>);

impl Judge<'_> {
    /// A method that is too large to construct is taken to have it.
    fn stays_with(&self, method: Method, clash: &Clash) -> bool {
        if method <= self.automaton.method {
            return true;
        }
        let known = self.stronger[method as usize].get_or_init(|| {
            let table =
                Table::new(&self.analysis.grammar, Automaton::construct(self.analysis, method).ok()?, false).ok()?;
            let mut pairs = FxHashSet::default();
            for conflict in &table.conflicts {
                let core = table.automaton.states[conflict.state].core;
                // Beyond a few rules in one cell, nothing more is learnt.
                for (at, &rule) in conflict.reductions.iter().enumerate().take(8) {
                    let others =
                        conflict.reductions[at + 1..].iter().copied().map(Some).chain(conflict.shifts.then_some(None));
                    pairs.extend(others.map(|other| (core, conflict.token, rule, other)));
                }
            }
            Some(pairs)
        });
        let [reduced, other] = clash.items;
        let other = (other.next(&self.analysis.grammar).is_none() && other.rule != RuleId::START).then_some(other.rule);
        known.as_ref().is_none_or(|pairs| pairs.contains(&(clash.state, clash.token, reduced.rule, other)))
    }
}
