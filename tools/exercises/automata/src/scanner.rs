//! A scanner: one automaton for all the rules that apply, run by maximal munch.

use std::collections::BTreeSet;
use std::ops::Range;

use hourglass_source::limits::{Budget, TooLarge};

use crate::flex::{ConditionId, Specification};
use crate::subset::Subset;
use crate::thompson::{self, Thompson};
use crate::{Characters, Dfa, Pattern, RuleId, StateId, minimise, subset};

/// The automata of a specification.
#[derive(Debug)]
pub struct Scanner<'s> {
    specification: &'s Specification,
    /// For each start condition: within a line, and at the start of one.
    automata: Vec<[Dfa; 2]>,
    /// For each rule, the rules that win on the texts that it matches.
    winners: Vec<BTreeSet<RuleId>>,
}

/// One round of maximal munch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Munch {
    /// The start condition that it was in.
    pub condition: ConditionId,
    /// Whether it was at the start of a line.
    pub starts_line: bool,
    /// The bytes that it took. If no rule matched, that is one byte, which flex would copy to the output.
    pub text: Range<usize>,
    /// The rule that matched.
    pub rule: Option<RuleId>,
    /// The first state, and the one after each byte until the automaton was stuck. Any past the text were given back.
    pub states: Vec<StateId>,
}

impl<'s> Scanner<'s> {
    /// Makes the automata.
    ///
    /// # Errors
    /// If they are too large.
    pub fn new(specification: &'s Specification, budget: &Budget) -> Result<Self, TooLarge> {
        let rules = &specification.rules;
        let mut scanner = Scanner { specification, automata: Vec::new(), winners: vec![BTreeSet::new(); rules.len()] };
        for condition in 0..specification.conditions.len() {
            let within = scanner.construct(condition, false, budget)?;
            let has_anchors = rules.iter().any(|rule| rule.is_anchored && rule.conditions.contains(&condition));
            let at_start = if has_anchors { scanner.construct(condition, true, budget)? } else { within.clone() };
            scanner.automata.push([within, at_start]);
        }
        Ok(scanner)
    }

    fn construct(&mut self, condition: ConditionId, starts_line: bool, budget: &Budget) -> Result<Dfa, TooLarge> {
        let rules = &self.specification.rules;
        let mut thompson = Thompson::default();
        let mut starts = Vec::new();
        for (id, rule) in rules.iter().enumerate() {
            if rule.conditions.contains(&condition) && (starts_line || !rule.is_anchored) {
                starts.push(thompson.add_rule(&Vec::from_iter([&rule.pattern].into_iter().chain(&rule.context)), id));
            }
        }
        budget.spend(rules.len() + 10 * thompson.nfa.states.len(), "making an automaton for each start condition")?;
        let Subset { dfa, sets } = subset::construct(&thompson.nfa, &starts, budget)?;
        for set in sets {
            let accepted: Vec<_> = set.iter().filter_map(|&state| thompson.nfa.states[state].accepts).collect();
            // A rule that may reject the text leaves it to the next.
            let winner = accepted.iter().copied().find(|&rule| !rules[rule].rejects).unwrap_or(RuleId::MAX);
            for rule in accepted {
                self.winners[rule].insert(winner.min(rule));
            }
        }
        Ok(minimise::construct(&dfa, budget)?.dfa)
    }

    /// The minimal automaton for a start condition.
    pub fn automaton(&self, condition: ConditionId, starts_line: bool) -> &Dfa {
        &self.automata[condition][usize::from(starts_line)]
    }

    /// If a rule can never match, the earlier rules that take all of its texts.
    pub fn hidden_by(&self, rule: RuleId) -> Option<&BTreeSet<RuleId>> {
        Some(&self.winners[rule]).filter(|winners| !winners.contains(&rule))
    }

    /// The bytes that no rule takes alone in a start condition. At the end of the input, if nowhere else, they are lost.
    pub fn unmatched(&self, condition: ConditionId) -> Characters {
        let dfa = self.automaton(condition, false);
        (0..256).filter(|&byte| !dfa.accepts([byte])).map(|byte| byte..byte + 1).collect()
    }

    /// Cuts an input into tokens, starting in a condition.
    ///
    /// # Errors
    /// If it reads too much again and again. Giving bytes back can take quadratic time.
    pub fn scan(&self, input: &[u8], mut condition: ConditionId, budget: &Budget) -> Result<Vec<Munch>, TooLarge> {
        let mut munches = Vec::new();
        let mut start = 0;
        while start < input.len() {
            let munch = self.munch(input, start, condition, budget)?;
            budget.spend(100 + 8 * munch.states.len(), "scanning this input")?;
            condition = munch.rule.and_then(|rule| self.specification.rules[rule].begins).unwrap_or(condition);
            start = munch.text.end;
            munches.push(munch);
        }
        Ok(munches)
    }

    /// Runs the automaton until it is stuck, and goes back to where it last accepted.
    fn munch(&self, input: &[u8], start: usize, condition: ConditionId, budget: &Budget) -> Result<Munch, TooLarge> {
        let starts_line = start == 0 || input[start - 1] == b'\n';
        let dfa = self.automaton(condition, starts_line);
        let mut states = Vec::from_iter(dfa.start());
        let mut last_accepted = None;
        for (at, &byte) in input.iter().enumerate().skip(start) {
            let Some(next) = states.last().and_then(|&state| dfa.step(state, byte.into())) else { break };
            states.push(next);
            if let Some(rule) = dfa.states[next].accepts {
                last_accepted = Some((rule, at + 1));
            }
        }
        let Some((rule, end)) = last_accepted else {
            return Ok(Munch { condition, starts_line, text: start..start + 1, rule: None, states });
        };
        let written = &self.specification.rules[rule];
        let length = match &written.context {
            Some(context) => length_before(&written.pattern, context, &input[start..end], budget)?,
            None => end - start,
        };
        Ok(Munch { condition, starts_line, text: start..start + length, rule: Some(rule), states })
    }
}

/// The longest start of a text that is `pattern`'s and leaves a match of `context`. It is not empty, so that a scan ends.
fn length_before(pattern: &Pattern, context: &Pattern, text: &[u8], budget: &Budget) -> Result<usize, TooLarge> {
    let [head, tail] = [pattern, context].map(|pattern| thompson::construct(pattern).nfa);
    for length in (1..=text.len()).rev() {
        budget.spend(text.len() * (head.states.len() + tail.states.len()), "finding where a rule's context starts")?;
        let bytes = text.iter().map(|&byte| u32::from(byte));
        if tail.accepts(bytes.clone().skip(length)) && head.accepts(bytes.take(length)) {
            return Ok(length);
        }
    }
    Ok(1)
}
