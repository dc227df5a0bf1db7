//! Project 9.11: `enum type I ~ (I, …)`, `succ E` and `pred E`. A value is its position, counted from 0.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, Expr};
use hourglass_kit::List;
use hourglass_source::Diagnostic;

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::standard::MAXINT;
use crate::token::Token;
use crate::types::{Shape, Sort, Type};

pub struct Enums;

impl Extension for Enums {
    fn name(&self) -> &'static str {
        "enums"
    }

    fn words(&self) -> &'static [&'static str] {
        &["enum", "succ", "pred"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::EnumType { .. } | Phrase::Neighbour { .. })
    }

    /// `single-Declaration ::= "enum" "type" Identifier "~" "(" Identifier, … ")"`, `primary ::= ("succ" | "pred") primary`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        match nonterminal {
            Nonterminal::Declaration { .. } => {
                let name =
                    g.word("enum").then(g.expect("type")).ignore_then(g.expect_name(Token::Identifier, "a name"));
                let value = g.phrase(g.name(Token::Identifier).map(Phrase::EnumValue));
                let values = g.expect_between("(", g.list(value, List::separated("a name", ",")), ")");
                let parts = name.then_ignore(g.expect("~")).then(values);
                Some(g.phrase(parts.map(|(name, values)| Phrase::EnumType { name, values })))
            }
            Nonterminal::Primary { primary } => {
                let parts = g.one_of(&[("succ", 1), ("pred", -1)]).then(g.required(primary.clone(), "an operand"));
                Some(g.phrase(parts.map(|(step, operand)| Phrase::Neighbour { step, operand })))
            }
            _ => None,
        }
    }

    fn declares<'a>(&self, declaration: Node<'a>) -> Option<Vec<Node<'a>>> {
        if let Phrase::EnumType { values, .. } = declaration.phrase {
            Some([&[declaration], values].concat())
        } else {
            None
        }
    }

    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        matches!(declaration, Phrase::EnumType { .. }).then_some(Sort::Type)
    }

    /// Each declaration makes a new type, equivalent to no other.
    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        match node.phrase {
            Phrase::EnumType { name, values } => Some(analysis.types.scalar(Shape::Enumeration {
                name: name.text,
                declaration: node.id,
                count: values.len(),
            })),
            Phrase::EnumValue(_) => Some(analysis.ty(analysis.tree.parent(node)?)),
            Phrase::Neighbour { operand, .. } => Some(analysis.ty(operand)).filter(|&ty| count(analysis, ty).is_some()),
            _ => None,
        }
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        match node.phrase {
            Phrase::EnumType { values, .. } => Some(Diagnostic::error(
                "T0403",
                "an enumeration has at most `maxint` values",
                values.get(MAXINT as usize)?.span,
            )),
            Phrase::Neighbour { operand, .. } if analysis.ty(node) != analysis.ty(operand) => {
                let found = analysis.types.describe(analysis.ty(operand));
                Some(Diagnostic::error(
                    "T0403",
                    format!("`succ` and `pred` are for enumerations, and this is `{found}`"),
                    operand.span,
                ))
            }
            _ => None,
        }
    }

    fn lower_type(&self, lowering: &mut Lowering, ty: Type) -> Option<ir::Type> {
        count(lowering.analysis, ty).map(|_| ir::Type::INT16)
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        let Phrase::Neighbour { step, operand } = node.phrase else { return None };
        let last = count(lowering.analysis, lowering.analysis.ty(node))? as i32 - 1;
        let (end, message) =
            if step > 0 { (last, "the last value has no `succ`") } else { (0, "the first value has no `pred`") };
        let (mut statements, number) = (Vec::new(), |value| b.int(ir::Type::INT16, value));
        let value = b.temporary(&mut statements, lowering.phrase(operand));
        statements.push(b.when(b.equal(b.variable(value), number(end)), b.fail(message, None)));
        Some(b.sequence(statements, b.add(b.variable(value), number(step))))
    }

    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        _: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        let Phrase::EnumType { values, .. } = node.phrase else { return None };
        lowering.known.extend(values.iter().map(|value| value.id).zip(0..));
        Some(Vec::new())
    }
}

/// How many values a type has, if it is an enumeration.
fn count(analysis: &Analysis, ty: Type) -> Option<usize> {
    if let Shape::Enumeration { count, .. } = analysis.types.shape(ty) { Some(count) } else { None }
}
