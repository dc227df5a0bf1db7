//! Groups an LL(1) table's conflicts by cause. The examples come from the LR(0) automaton, which knows every place where a
//! nonterminal can be expected.

use hourglass_source::limits::TooLarge;
use indexmap::IndexMap;

use super::derive::Explorer;
use super::{Cause, EXPLAINED, Kind, Verdict, distinct};
use crate::lr::{Automaton, Item, Table};
use crate::transform::left_corners;
use crate::{Analysis, Method, RuleId, Symbol, ll1};

pub fn causes(analysis: &Analysis, table: &ll1::Table) -> Result<Vec<Cause>, TooLarge> {
    let grammar = &analysis.grammar;
    let mut groups = IndexMap::<(Kind, Symbol), Vec<(Symbol, &[RuleId], [RuleId; 2])>>::new();
    let mut corners = (None, Vec::new());
    for (token, rules) in table.conflicts() {
        let left = grammar[rules[0]].left;
        if corners.0 != Some(left) {
            corners = (Some(left), left_corners(analysis, left));
        }
        let (kind, pair) = kind(analysis, token, rules, &corners.1);
        groups.entry((kind, left)).or_default().push((token, rules, pair));
    }
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let lalr = Table::new(grammar, Automaton::construct(analysis, Method::Lalr)?, false)?;
    let explorer = Explorer::new(analysis, &lalr.automaton);
    let of_lalr = super::of_lr(analysis, &lalr);
    let mut causes = Vec::new();
    for ((kind, left), cells) in groups {
        let (token, _, pair) = cells[0];
        let mut cause = Cause {
            kind,
            method: Method::Ll1,
            counts: [cells.len(), 0],
            states: Vec::new(),
            tokens: cells.iter().map(|cell| cell.0).collect(),
            rules: distinct(cells.iter().flat_map(|cell| cell.1).copied()),
            token,
            items: pair.map(|rule| Item { rule, dot: 0 }),
            readings: [None, None],
            verdict: if lalr.conflicts.is_empty() { Verdict::GoneWith(Method::Lalr) } else { Verdict::Unknown },
        };
        // An LR parser may be torn between the same two rules, at the same place.
        let is_same = |other: &&Cause| {
            other.verdict == Verdict::Ambiguous
                && other.token == token
                && distinct(other.items) == distinct(cause.items)
        };
        if let Some(same) = of_lalr.iter().find(is_same) {
            cause.items = same.items;
            cause.readings = same.readings.clone();
            cause.verdict = Verdict::Ambiguous;
        } else if causes.len() < EXPLAINED && !analysis.is_empty() {
            let states = &lalr.automaton.states;
            let expecting: Vec<_> = (0..states.len()).filter(|&state| states[state].goto(left).is_some()).collect();
            cause.readings = explorer.readings(&expecting, cause.items, token);
            if explorer.prove_ambiguity(&cause.readings) {
                cause.verdict = Verdict::Ambiguous;
            }
        }
        causes.push(cause);
    }
    Ok(causes)
}

/// Why some rules share a cell, and the two that show it best. `is_corner` says which symbols can start with theirs.
fn kind(
    Analysis { grammar, sets, .. }: &Analysis,
    token: Symbol,
    rules: &[RuleId],
    is_corner: &[bool],
) -> (Kind, [RuleId; 2]) {
    let with_another = |rule: RuleId| [rule, rules[usize::from(rules[0] == rule)]];
    let is_recursive =
        |&rule: &RuleId| sets.leading(&grammar[rule].right).iter().any(|symbol| is_corner[symbol.index()]);
    if let Some(rule) = rules.iter().copied().find(is_recursive) {
        return (Kind::LeftRecursion, with_another(rule));
    }
    if let Some(rule) = rules.iter().copied().find(|&rule| !sets.first_of(&grammar[rule].right).contains(token)) {
        return (Kind::FirstAndFollow, with_another(rule));
    }
    let mut by_start = rustc_hash::FxHashMap::default();
    match rules.iter().find_map(|&rule| Some([by_start.insert(grammar[rule].right.first(), rule)?, rule])) {
        Some(pair) => (Kind::CommonPrefix, pair),
        None => (Kind::SameFirst, [rules[0], rules[1]]),
    }
}
