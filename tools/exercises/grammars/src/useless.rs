//! Useless symbols. A nonterminal is *productive* if it derives some string of terminals, and *reachable* if the start
//! symbol derives something that has it. The unproductive go first, since that can leave others out of reach.

use crate::{Grammar, RuleId, Symbol};

/// Why a nonterminal is in no sentence's derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Useless {
    /// Each of its derivations goes on for ever.
    Unproductive,
    /// No derivation from the start comes to it.
    Unreachable,
}

/// The useless nonterminals, and the grammar without the rules that have any.
pub fn remove(grammar: &Grammar) -> (Vec<(Symbol, Useless)>, Grammar) {
    let is_productive = productive(grammar);
    let mut reduced = grammar.clone();
    for entry in &mut reduced.symbols {
        entry.rules.retain(|&rule| grammar[rule].right.iter().all(|symbol| is_productive[symbol.index()]));
    }
    let is_reachable = reachable(&reduced);
    let mut useless = Vec::new();
    for symbol in grammar.nonterminals() {
        let why = match (is_productive[symbol.index()], is_reachable[symbol.index()]) {
            (false, _) => Useless::Unproductive,
            (true, false) => Useless::Unreachable,
            (true, true) => continue,
        };
        useless.push((symbol, why));
        reduced.symbols[symbol.index()].rules.clear();
    }
    (useless, reduced)
}

/// Each rule counts its symbols that are not yet known to be productive, so this takes linear time.
fn productive(grammar: &Grammar) -> Vec<bool> {
    let mut missing: Vec<_> = grammar.rules.iter().map(|rule| rule.right.len()).collect();
    let mut uses = vec![Vec::<RuleId>::new(); grammar.symbol_count()];
    let mut pending: Vec<_> = grammar.terminals().collect();
    for rule in grammar.rules() {
        for symbol in &grammar[rule].right {
            uses[symbol.index()].push(rule);
        }
        pending.extend(grammar[rule].right.is_empty().then_some(grammar[rule].left));
    }
    let mut is_productive = vec![false; grammar.symbol_count()];
    while let Some(symbol) = pending.pop() {
        is_productive[symbol.index()] = true;
        for rule in std::mem::take(&mut uses[symbol.index()]) {
            missing[rule.index()] -= 1;
            pending.extend((missing[rule.index()] == 0).then_some(grammar[rule].left));
        }
    }
    is_productive
}

fn reachable(grammar: &Grammar) -> Vec<bool> {
    let mut is_reachable = vec![false; grammar.symbol_count()];
    let mut pending = vec![grammar[RuleId::START].left];
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_reachable[symbol.index()], true) {
            pending.extend(grammar.rules_of(symbol).iter().flat_map(|&rule| &grammar[rule].right));
        }
    }
    is_reachable
}
