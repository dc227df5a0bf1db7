//! Project 9.12 in its other form: `string n`, which is laid out as an array.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr};
use hourglass_source::Diagnostic;

use super::strings::{characters, literal, own_operator};
use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, literal_value};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule, integer};
use crate::standard::Standard;
use crate::types::{Shape, Type};

pub struct FixedStrings;

impl Extension for FixedStrings {
    fn name(&self) -> &'static str {
        "fixed-strings"
    }

    fn words(&self) -> &'static [&'static str] {
        &["string"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::StringType(_))
    }

    /// `primary ::= String-Literal`, `Type-denoter ::= "string" Integer-Literal`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        match nonterminal {
            Nonterminal::Primary { .. } => Some(literal(g)),
            Nonterminal::TypeDenoter => {
                Some(g.phrase(g.word("string").ignore_then(g.required(integer(g), "a length")).map(Phrase::StringType)))
            }
            _ => None,
        }
    }

    /// `<<` takes strings of any lengths, which no signature can say.
    fn standard(&self) -> &'static [(&'static str, Standard)] {
        &[("<<", Standard::Operator { operands: Type::UNKNOWN, result: Type::BOOLEAN })]
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        length(node).map(|length| if length == 0 { Type::UNKNOWN } else { analysis.types.fixed_string(length) })
    }

    fn expected_type<'a>(&self, analysis: &Analysis<'a>, _: Node<'a>, parent: Node<'a>) -> Option<Type> {
        own_operator(analysis, parent).map(|_| Type::UNKNOWN)
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        if length(node) == Some(0) {
            return Some(Diagnostic::error("T0207", "a string needs at least one character", node.span));
        }
        let (Phrase::Binary { left, right, .. }, Some(_)) = (node.phrase, own_operator(analysis, node)) else {
            return None;
        };
        let is_other = |ty| ty != Type::UNKNOWN && !matches!(analysis.types.shape(ty), Shape::FixedString(_));
        let operand = [left, right].into_iter().find(|operand| is_other(analysis.ty(operand)))?;
        let found = analysis.types.describe(analysis.ty(operand));
        Some(Diagnostic::error(
            "T0201",
            format!("an operand of `<<` must be a string, but it is `{found}`"),
            operand.span,
        ))
    }

    fn lower_type(&self, lowering: &mut Lowering, ty: Type) -> Option<ir::Type> {
        let Shape::FixedString(length) = lowering.analysis.types.shape(ty) else { return None };
        Some(lowering.program.array_type(length, ir::Type::BYTE))
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        match node.phrase {
            Phrase::String(literal) => Some(b.aggregate(
                lowering.type_of(node),
                &characters(literal).bytes().map(|byte| b.byte(byte)).collect::<Vec<_>>(),
            )),
            Phrase::Binary { left, right, .. } if own_operator(lowering.analysis, node).is_some() => {
                Some(b.compare(Comparison::Lt, b.string_of(lowering.phrase(left)), b.string_of(lowering.phrase(right))))
            }
            _ => None,
        }
    }
}

/// The length that a literal has, or that a type-denoter gives.
fn length(node: Node) -> Option<u32> {
    match node.phrase {
        Phrase::String(literal) => Some(characters(literal).len() as u32),
        Phrase::StringType(length) => Some(literal_value(length)? as u32),
        _ => None,
    }
}
