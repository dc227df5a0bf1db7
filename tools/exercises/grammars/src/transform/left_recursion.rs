//! Paull's removal of left recursion, as Aho, Sethi and Ullman give it.
//!
//! It can only be trusted with a grammar that has no empty rules and no cycles such as `A → B` and `B → A`. Taking those
//! out makes a grammar hard to recognise, so it is done only if the plain way has left some recursion.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::IndexSet;

use super::{Draft, Sides, distinct, left_corners};
use crate::{Analysis, Symbol};

const WHAT: &str = "removing the left recursion";

pub(super) fn remove(analysis: &Analysis, budget: &Budget) -> Result<Draft, TooLarge> {
    let plain = paull(analysis, budget)?;
    let result = Analysis::of(&plain.finish())?;
    let is_recursive = |symbol: Symbol, corners: Vec<bool>| {
        let starts =
            result.grammar.rules_of(symbol).iter().flat_map(|&rule| result.sets.leading(&result.grammar[rule].right));
        starts.into_iter().any(|start| corners[start.index()])
    };
    budget.spend(result.grammar.symbol_count() * result.grammar.rules.len() / 20, WHAT)?;
    if !result.grammar.nonterminals().any(|symbol| is_recursive(symbol, left_corners(&result, symbol))) {
        return Ok(plain);
    }
    let mut proper = Draft::of(&analysis.grammar);
    remove_empty_rules(analysis, &mut proper, budget)?;
    remove_chain_rules(&mut proper, budget)?;
    paull(&Analysis::of(&proper.finish())?, budget)
}

/// Takes the nonterminals in order. In each, a rule that starts with an earlier one that leads back here has that replaced
/// by its rules. Any recursion that is left is then immediate.
fn paull(analysis: &Analysis, budget: &Budget) -> Result<Draft, TooLarge> {
    let mut draft = Draft::of(&analysis.grammar);
    let order: Vec<_> = draft.rules.keys().copied().collect();
    budget.spend(order.len() * analysis.grammar.rules.len() / 20, WHAT)?;
    for (at, &symbol) in order.iter().enumerate() {
        let leads_back = left_corners(analysis, symbol);
        for &earlier in order[..at].iter().filter(|earlier| leads_back[earlier.index()]) {
            let mut sides = Sides::new();
            for side in &draft.rules[&symbol] {
                if side.first() != Some(&earlier) {
                    sides.push(side.clone());
                    continue;
                }
                for start in &draft.rules[&earlier] {
                    budget.spend(1 + start.len() + side.len(), WHAT)?;
                    sides.push([start, &side[1..]].concat());
                }
            }
            budget.spend(sides.len(), WHAT)?;
            draft.rules[&symbol] = distinct(sides);
        }
        remove_immediate(&mut draft, symbol);
    }
    Ok(draft)
}

/// `A → A α | β` becomes `A → β A'` and `A' → α A' | ε`.
fn remove_immediate(draft: &mut Draft, symbol: Symbol) {
    draft.rules[&symbol].retain(|side| *side != [symbol]);
    let (recursive, others): (Sides, Sides) =
        draft.rules[&symbol].iter().cloned().partition(|side| side.first() == Some(&symbol));
    if !recursive.is_empty() {
        let tail = draft.primed(symbol);
        draft.rules[&symbol] = others.iter().map(|side| [side, &[tail][..]].concat()).collect();
        let repeats = recursive.iter().map(|side| [&side[1..], &[tail]].concat());
        draft.rules.insert(tail, repeats.chain([Vec::new()]).collect());
    }
}

/// Each rule is written with and without each of its nullable symbols. If the language has the empty string, a new start
/// symbol keeps it.
fn remove_empty_rules(
    Analysis { grammar, sets, .. }: &Analysis,
    draft: &mut Draft,
    budget: &Budget,
) -> Result<(), TooLarge> {
    for sides in draft.rules.values_mut() {
        let mut all = Sides::new();
        for side in &*sides {
            let mut variants = vec![Vec::new()];
            for &symbol in side {
                budget.spend(variants.len() * side.len(), WHAT)?;
                let with: Sides = variants.iter().map(|variant| [variant, &[symbol][..]].concat()).collect();
                variants = if sets.is_nullable(symbol) { [with, variants].concat() } else { with };
            }
            all.extend(variants.into_iter().filter(|variant| !variant.is_empty()));
        }
        *sides = distinct(all);
    }
    if sets.is_nullable(grammar.start()) {
        let start = draft.add_name(draft.names[grammar.start().index()].clone());
        draft.rules.shift_insert(0, start, vec![vec![grammar.start()], Vec::new()]);
    }
    Ok(())
}

/// A rule `A → B` is replaced by the rules of `B`.
fn remove_chain_rules(draft: &mut Draft, budget: &Budget) -> Result<(), TooLarge> {
    let original = draft.rules.clone();
    for (&symbol, sides) in &mut draft.rules {
        let mut reached = IndexSet::<Symbol>::from_iter([symbol]);
        let mut kept = Sides::new();
        let mut next = 0;
        while let Some(&from) = reached.get_index(next) {
            for side in &original[&from] {
                budget.spend(1 + side.len(), WHAT)?;
                match side[..] {
                    [only] if original.contains_key(&only) => _ = reached.insert(only),
                    _ => kept.push(side.clone()),
                }
            }
            next += 1;
        }
        *sides = distinct(kept);
    }
    Ok(())
}
