//! A cause in words: a warning on the user's own lines, with its example and its cure.

use hourglass_source::Diagnostic;

use super::{Cause, Kind, Reading, Verdict};
use crate::{Grammar, Method, Notation, RuleId, Symbol, Tree};

/// So many tokens are named, and so many rules marked.
const LISTED: usize = 10;
const MARKED: usize = 4;

fn listed(grammar: &Grammar, symbols: &[Symbol]) -> String {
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
                    *before = before.saturating_sub(parts[..only].iter().map(|part| part.leaves().len()).sum());
                    (*one, *other, *other_before) = (&parts[only], &other_parts[only], *before);
                }
            }
            _ => {
                for (tree, before) in parts.iter_mut().flatten() {
                    while let Some((at, start)) =
                        before.checked_sub(1).and_then(|last| child_around(tree, last, *before))
                    {
                        (*tree, *before) = (&tree.children()[at], *before - start);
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
        let ([one, other], tokens) =
            (self.items.map(|item| grammar.name(grammar[item.rule].left)), listed(grammar, &self.tokens));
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

    /// The usual cure.
    pub fn cure(&self, grammar: &Grammar) -> String {
        let (is_yacc, token) = (grammar.notation == Notation::Yacc, grammar.name(self.token));
        let [one, other] = self.items.map(|item| grammar.name(grammar[item.rule].left));
        match (self.kind, self.verdict) {
            (_, Verdict::GoneWith(Method::Lr1)) if is_yacc => "merging states has made this conflict; write `%define lr.type ielr`".into(),
            (_, Verdict::GoneWith(method)) if self.method != Method::Ll1 => format!("use {}, which knows better what can follow here", method.name()),
            (Kind::Operators, Verdict::NeedsLookahead) => format!("end `{one}` with a mark of its own; a precedence would only lose one of the two readings"),
            (Kind::Operators, _) if is_yacc => self.precedence_cure(grammar),
            (Kind::Operators, _) => "give each level of precedence a nonterminal of its own, as in `E -> E + T | T` and `T -> T * F | F`".into(),
            (Kind::OptionalTail, Verdict::Ambiguous) if is_yacc => format!(
                "Bison shifts, so `{token}` goes with the nearest; to say so, write `%precedence SHORT` and then `%precedence {token}`, and end the shorter rule with `%prec SHORT`"
            ),
            (Kind::OptionalTail, Verdict::Ambiguous) => {
                format!("end the phrase with a word of its own, or split `{one}` into a kind that may still take `{token}` and a kind that may not")
            }
            (Kind::EarlyAction, _) => "move the action to the right, past the tokens that the rules share, or to the end".into(),
            (Kind::EmptyRule, Verdict::Ambiguous) => format!("let only one part match this text: take out a rule that the empty one makes needless, or else make `{one}` required"),
            (Kind::EmptyRule, _) => format!("take away the empty rule, and write each rule that has `{one}` both with it and without"),
            (Kind::TwoRules, Verdict::Ambiguous) => "take this text out of one of the two, or have one rule for it and tell the meanings apart after parsing".into(),
            (Kind::EndOrGoOn, Verdict::Ambiguous) => format!("mark where `{one}` ends, or keep `{token}` from following it{}", if is_yacc { "; or choose with `%prec`" } else { "" }),
            (Kind::OptionalTail | Kind::EndOrGoOn, _) => format!("put off the choice: write the rules of `{one}` out where it is used"),
            (Kind::TwoRules, _) => format!("put off the choice: let `{one}` and `{other}` share one nonterminal for the text that they have in common"),
            (Kind::FirstAndFollow, Verdict::Ambiguous) => format!("a parser can prefer the rule that takes `{token}`, as with a dangling `else`; or end the phrase with a word of its own"),
            (_, Verdict::Ambiguous) => "take this text out of one of the two rules".into(),
            (Kind::LeftRecursion, _) => "recur on the right instead; `--transform left-recursion` does it".into(),
            (Kind::CommonPrefix, _) => "write the common start once; `--transform left-factor` does it".into(),
            (Kind::SameFirst, _) => "replace the first nonterminal of each rule by its own rules, and then left-factor".into(),
            (Kind::FirstAndFollow, _) => format!("write the rules of `{one}` out where it is used, and then left-factor"),
        }
    }

    fn precedence_cure(&self, grammar: &Grammar) -> String {
        let last_token =
            |&rule: &RuleId| grammar[rule].right.iter().copied().rfind(|&symbol| grammar.is_terminal(symbol));
        let unranked = self.rules.iter().filter(|&&rule| grammar[rule].precedence.is_none());
        let tokens = self.tokens.iter().copied().chain(unranked.clone().filter_map(last_token));
        let lacking = super::distinct(tokens.filter(|&token| grammar.precedence(token).is_none()));
        match lacking[..] {
            [] if unranked.count() > 0 => "give the rule a precedence with `%prec`".into(),
            [] => "`%precedence` says nothing of a chain; use `%left`, `%right` or `%nonassoc`".into(),
            _ => format!(
                "give {} a precedence with `%left`, `%right` or `%nonassoc`, the loosest first; a rule has that of its last token, or of its `%prec`",
                listed(grammar, &lacking)
            ),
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
            let (mut words, mut before_dot) = (Vec::new(), Some(before));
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
