//! Project 9.7: `case E of IL: C; …; else: C`.

use chumsky::prelude::*;
use hourglass_ir::{Builder, Expr};
use hourglass_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, literal_value};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule, integer};
use crate::types::Type;

pub struct Case;

impl Extension for Case {
    fn name(&self) -> &'static str {
        "case"
    }

    fn words(&self) -> &'static [&'static str] {
        &["case"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::Case { .. })
    }

    /// `single-Command ::= "case" Expression "of" (Integer-Literal ":" single-Command ";")* "else" ":" single-Command`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let Nonterminal::Command { command, expression } = nonterminal else { return None };
        let branch = g.expect(":").ignore_then(command.clone());
        let arms = integer(g).then(branch.clone()).then_ignore(g.expect(";")).repeated().collect::<Vec<_>>();
        let case = group((
            g.word("case").ignore_then(expression.clone()),
            g.expect("of").ignore_then(arms),
            g.expect("else").ignore_then(branch),
        ));
        Some(g.phrase(case.map(|(subject, arms, otherwise)| Phrase::Case { subject, arms: g.slice(&arms), otherwise })))
    }

    fn expected_type<'a>(&self, _: &Analysis<'a>, node: Node<'a>, parent: Node<'a>) -> Option<Type> {
        matches!(parent.phrase, Phrase::Case { subject, .. } if subject.id == node.id).then_some(Type::INTEGER)
    }

    fn branches<'a>(&self, command: Phrase<'a>) -> Option<Vec<Node<'a>>> {
        let Phrase::Case { arms, otherwise, .. } = command else { return None };
        Some(arms.iter().map(|&(_, branch)| branch).chain([otherwise]).collect())
    }

    fn error<'a>(&self, _: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        let Phrase::Case { arms, .. } = node.phrase else { return None };
        let mut seen = FxHashMap::default();
        arms.iter().find_map(|&(literal, _)| {
            let first = seen.insert(literal_value(literal)?, literal.span)?;
            Some(
                Diagnostic::error("T0401", "this `case` has that number already", literal.span)
                    .label(first, "first here"),
            )
        })
    }

    /// Whether the switch becomes a jump table or a search is for the back end to choose.
    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        let Phrase::Case { subject, arms, otherwise } = node.phrase else { return None };
        let subject = lowering.phrase(subject);
        let cases: Vec<_> =
            arms.iter().map(|&(literal, branch)| (literal_value(literal), lowering.phrase(branch))).collect();
        Some(b.switch(subject, cases, lowering.phrase(otherwise)))
    }
}
