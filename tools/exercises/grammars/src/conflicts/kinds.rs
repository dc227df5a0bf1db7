//! Tells what kind a shift/reduce conflict is, from the shapes of its two rules.

use super::Kind;
use crate::lr::Item;
use crate::{Analysis, Notation, RuleId, Symbol, Terminals};

pub struct Kinds<'a> {
    analysis: &'a Analysis,
    /// For each nullable symbol, the tokens that can follow it within one rule.
    next_in_a_rule: Vec<Terminals>,
}

impl<'a> Kinds<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let Analysis { grammar, sets, .. } = analysis;
        let mut next_in_a_rule = vec![grammar.no_terminals(); grammar.symbol_count()];
        for rule in grammar.rules() {
            let right = &grammar[rule].right;
            for (at, &symbol) in right.iter().enumerate().filter(|&(_, &symbol)| sets.is_nullable(symbol)) {
                next_in_a_rule[symbol.index()].absorb(&sets.first_of(&right[at + 1..]));
            }
        }
        Kinds { analysis, next_in_a_rule }
    }

    /// Why a rule could be reduced where an item could shift a token, and the nonterminal that this is about.
    pub fn of_shift(&self, reduced: RuleId, shifted: Item, token: Symbol) -> (Kind, Symbol) {
        let grammar = &self.analysis.grammar;
        let rule = &grammar[reduced];
        let read = &grammar[shifted.rule].right[..shifted.dot as usize];
        let kind = match rule.right[..] {
            [] if grammar.is_helper(rule.left) && grammar.notation == Notation::Yacc => Kind::EarlyAction,
            [] if read.is_empty() && self.dangles(rule.left, token) => Kind::OptionalTail,
            [] => Kind::EmptyRule,
            [_, .., operand] if read == [operand] && operand == grammar[shifted.rule].left => {
                return (Kind::Operators, operand);
            }
            ref right if right == read && rule.left == grammar[shifted.rule].left => Kind::OptionalTail,
            _ => Kind::EndOrGoOn,
        };
        (kind, rule.left)
    }

    /// Whether a part that may be empty is like an optional `else`: the token can start it, and can follow it only as
    /// part of some phrase further out.
    fn dangles(&self, part: Symbol, token: Symbol) -> bool {
        self.analysis.sets.first(part).contains(token) && !self.next_in_a_rule[part.index()].contains(token)
    }
}
