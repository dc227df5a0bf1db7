//! Project 9.6: `repeat C until E`, and `for I from E1 to E2 do C`.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr};

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule, commands, named};
use crate::types::Type;

pub struct Loops;

impl Extension for Loops {
    fn name(&self) -> &'static str {
        "loops"
    }

    fn words(&self) -> &'static [&'static str] {
        &["repeat", "until", "for"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::Repeat { .. } | Phrase::For { .. })
    }

    /// ```text
    /// single-Command ::= "repeat" Command "until" Expression
    ///                  | "for" Identifier "from" Expression "to" Expression "do" single-Command
    /// ```
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let Nonterminal::Command { command, expression } = nonterminal else { return None };
        let repeat = g.between("repeat", g.phrase(commands(g, command.clone())), "until").then(expression.clone());
        let count = group((
            named(g, "for").map(|name| g.node(Phrase::Counter(name), name.span)),
            g.expect("from").ignore_then(expression.clone()),
            g.expect("to").ignore_then(expression.clone()),
            g.expect("do").ignore_then(command.clone()),
        ));
        Some(g.phrase(choice((
            repeat.map(|(body, condition)| Phrase::Repeat { body, condition }),
            count.map(|(counter, first, last, body)| Phrase::For { counter, first, last, body }),
        ))))
    }

    /// The counter is a constant, and only the body sees it.
    fn also_sees<'a>(&self, node: Node<'a>, parent: Node<'a>) -> Option<Vec<Node<'a>>> {
        let Phrase::For { counter, body, .. } = parent.phrase else { return None };
        (body.id == node.id).then(|| vec![counter])
    }

    fn ty<'a>(&self, _: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        matches!(node.phrase, Phrase::Counter(_)).then_some(Type::INTEGER)
    }

    fn expected_type<'a>(&self, _: &Analysis<'a>, node: Node<'a>, parent: Node<'a>) -> Option<Type> {
        match parent.phrase {
            Phrase::Repeat { condition, .. } if condition.id == node.id => Some(Type::BOOLEAN),
            Phrase::For { first, last, .. } if [first.id, last.id].contains(&node.id) => Some(Type::INTEGER),
            _ => None,
        }
    }

    fn branches<'a>(&self, command: Phrase<'a>) -> Option<Vec<Node<'a>>> {
        if let Phrase::Repeat { body, .. } = command { Some(vec![body]) } else { None }
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        match node.phrase {
            // The body is part of the test, so it runs before the first one.
            Phrase::Repeat { body, condition } => {
                Some(b.while_loop(b.block(&[lowering.phrase(body), b.not(lowering.phrase(condition))]), b.nothing()))
            }
            // The counter is compared before it is increased, so that `to maxint` does not overflow.
            Phrase::For { counter, first, last, body } => {
                let counter = lowering.variable(counter);
                let mut statements = vec![b.bind(counter, lowering.phrase(first))];
                let last = b.temporary(&mut statements, lowering.phrase(last));
                let is = |relation| b.compare(relation, b.variable(counter), b.variable(last));
                let step = b.assign(b.variable(counter), b.add(b.variable(counter), b.int(ir::Type::INT16, 1)));
                let turns = b.while_loop(b.block(&[lowering.phrase(body), is(Comparison::Lt)]), step);
                Some(b.sequence(statements, b.when(is(Comparison::Le), turns)))
            }
            _ => None,
        }
    }
}
