//! Project 9.9: `func O(…): T ~ E`. Triangle already looks its operators up like functions, so only the declaration is new.

use chumsky::prelude::*;
use hourglass_source::Diagnostic;

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::parser::{Grammar, Rule};
use crate::token::Token;

pub struct Operators;

impl Extension for Operators {
    fn name(&self) -> &'static str {
        "operators"
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::Routine { name, .. } if !name.text.starts_with(char::is_alphabetic))
    }

    /// `single-Declaration ::= "func" Operator "(" Formals ")" ":" Type-denoter "~" Expression`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let Nonterminal::Declaration { expression, denoter, formals, .. } = nonterminal else { return None };
        let parts = group((
            g.word("func").ignore_then(g.name(Token::Operator)),
            formals.clone(),
            g.expect(":").ignore_then(denoter.clone()).map(Some),
            g.expect("~").ignore_then(expression.clone()),
        ));
        Some(g.phrase(parts.map(|(name, formals, result, body)| Phrase::Routine { name, formals, result, body })))
    }

    fn error<'a>(&self, _: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        let Phrase::Routine { name, formals, .. } = node.phrase else { return None };
        let are_constants = formals.iter().all(|formal| matches!(formal.phrase, Phrase::ConstFormal { .. }));
        let is_sound = matches!(formals.len(), 1 | 2) && are_constants;
        (self.owns(node.phrase) && !is_sound)
            .then(|| Diagnostic::error("T0402", "an operator has one or two constant parameters", name.span))
    }
}
