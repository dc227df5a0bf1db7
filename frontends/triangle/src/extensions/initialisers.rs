//! Project 9.8: `var I := E`.

use chumsky::prelude::*;
use hourglass_ir::{Builder, Expr};

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::token::Token;
use crate::types::{Sort, Type};

pub struct Initialisers;

impl Extension for Initialisers {
    fn name(&self) -> &'static str {
        "initialisers"
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::InitialisedVar { .. })
    }

    /// `single-Declaration ::= "var" Identifier ":=" Expression`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let Nonterminal::Declaration { expression, .. } = nonterminal else { return None };
        let parts =
            g.word("var").ignore_then(g.name(Token::Identifier)).then_ignore(g.word(":=")).then(expression.clone());
        Some(g.phrase(parts.map(|(name, value)| Phrase::InitialisedVar { name, value })))
    }

    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        self.owns(declaration).then_some(Sort::Variable)
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        if let Phrase::InitialisedVar { value, .. } = node.phrase { Some(analysis.default_type(value)) } else { None }
    }

    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        b: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        let Phrase::InitialisedVar { value, .. } = node.phrase else { return None };
        Some(vec![b.bind(lowering.variable(node), lowering.phrase(value))])
    }
}
