//! A cause in words: a warning on the user's own lines, with its example and its cure.

use hourglass_source::Diagnostic;

use super::{Cause, Kind, Reading, Verdict};
use crate::{Grammar, Method, RuleId, Symbol, Tree};

/// So many tokens are named, and so many rules marked.
const LISTED: usize = 10;
const MARKED: usize = 4;

pub(super) fn listed(grammar: &Grammar, symbols: &[Symbol]) -> String {
    let more = if symbols.len() > LISTED { format!(" and {} more", symbols.len() - LISTED) } else { String::new() };
    format!("`{}`{more}", grammar.written(&symbols[..symbols.len().min(LISTED)]))
}

/// The child that holds all of some leaves, and how many leaves stand before it.
fn child_around(tree: &Tree, first: usize, last: usize) -> Option<(usize, usize)> {
    let mut start = 0;
    for (at, child) in tree.children().iter().enumerate() {
        let end = start + child.leaves().len();
        if start <= first && last < end && !child.children().is_empty() {
            return Some((at, start));
        }
        start = end;
    }
    None
}

impl Reading {
    /// The input, with a dot where the choice is.
    pub fn written_input(&self, grammar: &Grammar) -> String {
        let names = self.input.each_ref().map(|part| part.iter().map(|&token| grammar.name(token)).collect::<Vec<_>>());
        names.join(&"•").join(" ")
    }
}

impl Cause {
    /// The part of each reading's tree that matters, with how many of its leaves stand before the choice. That is where the
    /// two differ if they are of one input, and otherwise what lies on both sides of the choice.
    pub fn focus(&self) -> [Option<(&Tree, usize)>; 2] {
        let mut parts =
            self.readings.each_ref().map(|reading| reading.as_ref().map(|reading| (&reading.tree, reading.before)));
        match (&mut parts, self.verdict) {
            ([Some((one, before)), Some((other, other_before))], Verdict::Ambiguous) => {
                while let (Tree::Node(rule, parts), Tree::Node(other_rule, other_parts)) = (*one, *other) {
                    let differing: Vec<_> =
                        (0..parts.len()).filter(|&at| other_parts.get(at) != Some(&parts[at])).collect();
                    let (&[only], true) = (&differing[..], rule == other_rule) else { break };
                    if parts[only].children().is_empty() && other_parts[only].children().is_empty() {
                        break;
                    }
                    let passed = parts[..only].iter().map(|part| part.leaves().len()).sum();
                    (*before, *other_before) = (before.saturating_sub(passed), other_before.saturating_sub(passed));
                    *one = &parts[only];
                    *other = &other_parts[only];
                }
            }
            _ => {
                for (tree, before) in parts.iter_mut().flatten() {
                    while let Some((at, start)) =
                        before.checked_sub(1).and_then(|last| child_around(tree, last, *before))
                    {
                        *tree = &tree.children()[at];
                        *before -= start;
                    }
                }
            }
        }
        parts
    }

    /// What each of the two choices is called.
    pub fn choices(&self, grammar: &Grammar) -> [String; 2] {
        self.items.map(|item| match item.next(grammar) {
            _ if self.method == Method::Ll1 => format!("expand {}", grammar.written_rule(item.rule)),
            None if item.rule == RuleId::START => "accept".into(),
            None => format!("reduce {}", grammar.written_rule(item.rule)),
            Some(_) => format!("shift {}", item.written(grammar)),
        })
    }

    /// What is wrong, in one sentence.
    pub fn summary(&self, grammar: &Grammar) -> String {
        let [one, other] = self.items.map(|item| grammar.name(grammar[item.rule].left));
        let tokens = listed(grammar, &self.tokens);
        let (count, sort) = match self.counts {
            [count, _] if self.method == Method::Ll1 => (count, "LL(1)"),
            [0, count] => (count, "reduce/reduce"),
            [count, _] => (count, "shift/reduce"),
        };
        let what = match self.kind {
            Kind::Operators => {
                format!("a rule ends with `{other}`, and {tokens} could belong to that or come after the whole")
            }
            Kind::OptionalTail => format!("`{one}` could end, or go on with {tokens}"),
            Kind::EmptyRule => format!("before {tokens}, `{one}` could be empty or not be needed"),
            Kind::EarlyAction => {
                format!("before {tokens}, an action must run before it is known whether its rule applies")
            }
            Kind::EndOrGoOn => format!("before {tokens}, `{one}` could end, or `{other}` go on"),
            Kind::TwoRules if one == other => format!("before {tokens}, two rules of `{one}` could end"),
            Kind::TwoRules => format!("before {tokens}, either `{one}` or `{other}` could end"),
            Kind::LeftRecursion => format!("`{one}` is left-recursive"),
            Kind::CommonPrefix => format!("rules of `{one}` start alike"),
            Kind::SameFirst => format!("more than one rule of `{one}` can start with {tokens}"),
            Kind::FirstAndFollow => format!("`{one}` can be empty, and {tokens} does not tell whether it is"),
        };
        format!("{count} {sort} conflict{}: {what}", if count == 1 { "" } else { "s" })
    }

    /// Whether the grammar is ambiguous here, in one sentence.
    pub fn written_verdict(&self) -> String {
        match self.verdict {
            Verdict::Ambiguous => "ambiguous: this input has both derivations".into(),
            Verdict::GoneWith(method) => format!("not ambiguous: {} has no such conflict", method.name()),
            Verdict::NeedsLookahead => "not ambiguous: only a later token tells the two apart".into(),
            Verdict::Unknown => {
                "a bounded search found no input with both derivations, so a later token may tell them apart".into()
            }
        }
    }

    /// The example, a line at a time: the input, and each choice with its derivation.
    pub fn example(&self, grammar: &Grammar) -> Vec<String> {
        let inputs =
            self.readings.each_ref().map(|reading| reading.as_ref().map(|reading| reading.written_input(grammar)));
        let mut lines =
            Vec::from_iter(inputs[0].iter().filter(|_| inputs[0] == inputs[1]).map(|input| format!("input: {input}")));
        let is_one_input = !lines.is_empty();
        for ((choice, focus), input) in self.choices(grammar).into_iter().zip(self.focus()).zip(&inputs) {
            let Some(((tree, before), input)) = focus.zip(input.as_ref()) else {
                lines.extend(inputs.iter().any(Option::is_some).then(|| format!("{choice}: no input needs this")));
                continue;
            };
            let mut words = Vec::new();
            let mut before_dot = Some(before);
            tree.bracketed(grammar, &mut before_dot, &mut words);
            words.extend(before_dot.map(|_| "•".to_owned()));
            lines.push(if is_one_input { choice } else { format!("{choice}, for the input: {input}") });
            lines.push(format!("    {}", words.join(" ")));
        }
        lines
    }

    /// All of it, as a warning.
    pub fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        let [first, second] = self.items.map(|item| item.rule);
        let ends = if self.method == Method::Ll1 { "this could be expanded" } else { "this could end" };
        let goes_on =
            if self.method == Method::Ll1 || self.kind == Kind::TwoRules { "or this" } else { "or this could go on" };
        let mut warning =
            Diagnostic::warning("G0103", self.summary(grammar), grammar[first].span).help(self.cure(grammar));
        warning = match grammar[first].span == grammar[second].span {
            true => {
                warning.here(format!("{ends}, or {}", if self.method == Method::Ll1 { "be left out" } else { "go on" }))
            }
            false => warning.here(ends).label(grammar[second].span, goes_on),
        };
        let others: Vec<_> = self.rules.iter().filter(|&&rule| rule != first && rule != second).collect();
        for (at, &&rule) in others.iter().enumerate().take(MARKED) {
            let more = if at + 1 == MARKED && others.len() > MARKED {
                format!(", and {} more", others.len() - MARKED)
            } else {
                String::new()
            };
            warning = warning.label(grammar[rule].span, format!("so could this{more}"));
        }
        self.example(grammar).into_iter().chain([self.written_verdict()]).fold(warning, Diagnostic::note)
    }
}
