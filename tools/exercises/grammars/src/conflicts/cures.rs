//! What to do about each kind of conflict. A cure keeps the language as it is, unless it says otherwise.
//! `tests/cures.rs` follows each one, and checks both the table and the language afterwards.

use super::wording::listed;
use super::{Cause, Kind, Verdict, distinct};
use crate::{Grammar, Method, Notation, RuleId};

impl Cause {
    /// The usual cure.
    pub fn cure(&self, grammar: &Grammar) -> String {
        match self.verdict {
            Verdict::GoneWith(Method::Lr1) if grammar.notation == Notation::Yacc => {
                "merging states has made this conflict; write `%define lr.type ielr`".into()
            }
            Verdict::GoneWith(method) if self.method != Method::Ll1 => {
                format!("use {}, which knows better what can follow here", method.name())
            }
            Verdict::Ambiguous => self.cure_of_ambiguity(grammar),
            _ => self.cure_by_waiting(grammar),
        }
    }

    /// One of two derivations must be given up.
    fn cure_of_ambiguity(&self, grammar: &Grammar) -> String {
        let is_yacc = grammar.notation == Notation::Yacc;
        let token = grammar.name(self.token);
        let ending = grammar.name(grammar[self.items[0].rule].left);
        let or_choose = if is_yacc { "; or choose with `%prec`" } else { "" };
        match self.kind {
            Kind::Operators => self.cure_by_precedence(grammar),
            Kind::OptionalTail if is_yacc => {
                format!("Bison shifts, so `{token}` goes with the nearest; to say so, {}", self.way_to_shift(grammar))
            }
            Kind::OptionalTail => format!(
                "split the phrase into a kind that may still take `{token}` and a kind that may not; \
                 or change the language, and end it with a word of its own"
            ),
            Kind::EarlyAction => self.cure_by_waiting(grammar),
            Kind::EmptyRule => format!(
                "let only one part match this text: take out a rule that the empty one makes needless, \
                 or write the choices out in one rule{or_choose}"
            ),
            Kind::EndOrGoOn => {
                format!("keep `{token}` from following `{ending}`, or change the language and mark its end{or_choose}")
            }
            Kind::TwoRules => {
                "take this text out of one of the two, or have one rule for it and tell the meanings apart after parsing"
                    .into()
            }
            Kind::FirstAndFollow => format!(
                "a parser can prefer the rule that takes `{token}`, as with a dangling `else`; \
                 or change the language, and end the phrase with a word of its own"
            ),
            _ => "take this text out of one of the two rules".into(),
        }
    }

    /// Both derivations are needed, so the parser must be able to choose later.
    fn cure_by_waiting(&self, grammar: &Grammar) -> String {
        let [one, other] = self.items.map(|item| grammar.name(grammar[item.rule].left));
        match self.kind {
            Kind::Operators if self.verdict == Verdict::NeedsLookahead => format!(
                "change the language, and end `{one}` with a mark of its own; \
                 a precedence would only lose one of the two readings"
            ),
            Kind::Operators => self.cure_by_precedence(grammar),
            Kind::EarlyAction => {
                "move the action to the right, past the tokens that the rules share, or to the end".into()
            }
            Kind::EmptyRule => {
                format!("take away the empty rule, and write each rule that has `{one}` both with it and without")
            }
            Kind::OptionalTail | Kind::EndOrGoOn => {
                format!("put off the choice: write the rules of `{one}` out where it is used")
            }
            Kind::TwoRules => format!(
                "put off the choice: let `{one}` and `{other}` share one nonterminal for the text that they have in common"
            ),
            Kind::LeftRecursion => "recur on the right instead; `--transform left-recursion` does it".into(),
            Kind::CommonPrefix => "write the common start once; `--transform left-factor` does it".into(),
            Kind::SameFirst => {
                "replace the first nonterminal of each rule by its own rules, and then left-factor".into()
            }
            Kind::FirstAndFollow => format!("write the rules of `{one}` out where it is used, and then left-factor"),
        }
    }

    /// How to give the tokens a higher precedence than the rule. Bison refuses a second precedence for a token.
    fn way_to_shift(&self, grammar: &Grammar) -> String {
        let rule = &grammar[self.items[0].rule];
        let unranked: Vec<_> =
            self.tokens.iter().copied().filter(|&token| grammar.precedence(token).is_none()).collect();
        let mark_the_rule = match rule.right.is_empty() {
            true => "write `%prec SHORT` in the empty rule",
            false => "end the shorter rule with `%prec SHORT`",
        };
        let names = grammar.written(&unranked);
        match (unranked.len() == self.tokens.len(), rule.precedence) {
            (true, Some(_)) => format!("write `%precedence {names}` after the other precedences"),
            (true, None) => format!("write `%precedence SHORT` and then `%precedence {names}`, and {mark_the_rule}"),
            _ if unranked.is_empty() => {
                format!("write `%precedence SHORT` before the other precedences, and {mark_the_rule}")
            }
            _ => format!(
                "write `%precedence SHORT` before the other precedences and `%precedence {names}` after them, and {mark_the_rule}"
            ),
        }
    }

    fn cure_by_precedence(&self, grammar: &Grammar) -> String {
        if grammar.notation != Notation::Yacc {
            return "give each level of precedence a nonterminal of its own, as in `E -> E + T | T` and `T -> T * F | F`"
                .into();
        }
        let last_token =
            |&rule: &RuleId| grammar[rule].right.iter().copied().rfind(|&symbol| grammar.is_terminal(symbol));
        let unranked = self.rules.iter().filter(|&&rule| grammar[rule].precedence.is_none());
        let tokens = self.tokens.iter().copied().chain(unranked.clone().filter_map(last_token));
        let lacking = distinct(tokens.filter(|&token| grammar.precedence(token).is_none()));
        match lacking[..] {
            [] if unranked.count() > 0 => "give the rule a precedence with `%prec`".into(),
            [] => "`%precedence` says nothing of a chain; use `%left`, `%right` or `%nonassoc`".into(),
            _ => format!(
                "give {} a precedence with `%left`, `%right` or `%nonassoc`, the loosest first; \
                 a rule has that of its last token, or of its `%prec`",
                listed(grammar, &lacking)
            ),
        }
    }
}
