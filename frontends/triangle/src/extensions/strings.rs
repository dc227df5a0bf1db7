//! Project 9.12: `String`, of any length and on the heap.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr};
use hourglass_source::Diagnostic;

use super::equality::structural_comparison;
use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration, updated_parts};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::standard::Standard;
use crate::token::Token;
use crate::types::Type;

pub struct Strings;

impl Extension for Strings {
    fn name(&self) -> &'static str {
        "strings"
    }

    fn words(&self) -> &'static [&'static str] {
        &["String", "++", "<<"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::String(_) | Phrase::Substring { .. })
    }

    /// `primary ::= String-Literal`, `V-name ::= V-name "[" Expression ":" Expression "]"`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        match nonterminal {
            Nonterminal::Primary { .. } => Some(literal(g)),
            Nonterminal::LastIndex { expression } => Some(g.word(":").ignore_then(expression.clone()).boxed()),
            _ => None,
        }
    }

    fn standard(&self) -> &'static [(&'static str, Standard)] {
        &[
            ("String", Standard::Type(Type::STRING)),
            ("++", Standard::Operator { operands: Type::STRING, result: Type::STRING }),
            ("<<", Standard::Operator { operands: Type::STRING, result: Type::BOOLEAN }),
        ]
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        self.owns(node.phrase).then_some(Type::STRING).filter(|_| match node.phrase {
            Phrase::Substring { string, .. } => analysis.ty(string) == Type::STRING,
            _ => true,
        })
    }

    fn expected_type<'a>(&self, _: &Analysis<'a>, node: Node<'a>, parent: Node<'a>) -> Option<Type> {
        let Phrase::Substring { string, .. } = parent.phrase else { return None };
        Some(if string.id == node.id { Type::STRING } else { Type::INTEGER })
    }

    /// Strings are shared and not copied, which is safe only because no part of one can change.
    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        let string = updated_parts(node).find(|whole| analysis.ty(whole) == Type::STRING)?;
        Some(
            Diagnostic::error("T0404", "a part of a `String` cannot be changed", string.span)
                .help("assign a whole new one"),
        )
    }

    fn lower_type(&self, _: &mut Lowering, ty: Type) -> Option<ir::Type> {
        (ty == Type::STRING).then_some(ir::Type::STRING)
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        let analysis = lowering.analysis;
        Some(match node.phrase {
            Phrase::String(literal) => b.text(characters(literal)),
            Phrase::Subscript { array, index } if analysis.ty(array) == Type::STRING => {
                b.element(lowering.phrase(array), lowering.phrase(index))
            }
            Phrase::Substring { string, first, last } => {
                let mut statements = Vec::new();
                let string = b.temporary(&mut statements, lowering.phrase(string));
                let first = b.temporary(&mut statements, b.convert(ir::Type::INT32, lowering.phrase(first)));
                let end = b.add(b.convert(ir::Type::INT32, lowering.phrase(last)), b.int(ir::Type::INT32, 1));
                b.sequence(
                    statements,
                    b.slice(b.variable(string), b.variable(first), b.subtract(end, b.variable(first))),
                )
            }
            Phrase::Binary { left, right, .. } => match own_operator(analysis, node) {
                Some("++") => b.concat(lowering.phrase(left), lowering.phrase(right)),
                Some(_) => b.compare(Comparison::Lt, lowering.phrase(left), lowering.phrase(right)),
                None => structural_comparison(lowering, b, node)?,
            },
            _ => return None,
        })
    }
}

pub fn literal(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.name(Token::StringLiteral).map(|literal| Phrase::String(literal.text)))
}

pub fn characters(literal: &str) -> &str {
    &literal[1..literal.len() - 1]
}

/// The spelling of a binary expression's operator, if it is `++` or `<<` and the program has not hidden it.
pub fn own_operator<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<&'a str> {
    let Phrase::Binary { operator, .. } = node.phrase else { return None };
    match (analysis.declaration(operator)?, operator.phrase) {
        (Declaration::Standard((Standard::Operator { .. }, _)), Phrase::Identifier(spelling)) => Some(spelling),
        _ => None,
    }
}
