//! Project 9.13: `rec type I ~ T`, and `nil`.
//!
//! A recursive type is its own unfolding, so an aggregate of the right shape simply has that type; see `Types::fold`. Its
//! value is a reference to a *cell* on the heap that holds the record or the array, and `nil` is null. No part of a cell
//! can change, so assignment copies only the reference.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, ClassId, Expr};
use hourglass_source::Diagnostic;

use super::equality::structural_comparison;
use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, updated_parts};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::token::Token;
use crate::types::{Shape, Sort, Type};

pub struct RecursiveTypes;

impl Extension for RecursiveTypes {
    fn name(&self) -> &'static str {
        "recursive-types"
    }

    fn words(&self) -> &'static [&'static str] {
        &["rec", "nil"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::RecursiveType { .. })
    }

    /// `single-Declaration ::= "rec" "type" Identifier "~" Type-denoter`, `primary ::= "nil"`
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        match nonterminal {
            Nonterminal::Declaration { denoter, .. } => {
                let name = g.word("rec").then(g.expect("type")).ignore_then(g.expect_name(Token::Identifier, "a name"));
                let parts = name.then_ignore(g.expect("~")).then(denoter.clone());
                Some(g.phrase(parts.map(|(name, denoter)| Phrase::RecursiveType { name, denoter })))
            }
            Nonterminal::Primary { .. } => Some(g.phrase(g.word("nil").to(Phrase::Nil))),
            _ => None,
        }
    }

    fn also_sees<'a>(&self, _: Node<'a>, parent: Node<'a>) -> Option<Vec<Node<'a>>> {
        self.owns(parent.phrase).then(|| vec![parent])
    }

    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        self.owns(declaration).then_some(Sort::Type)
    }

    fn expected_sort(&self, parent: Phrase) -> Option<Sort> {
        self.sort(parent)
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        let types = &analysis.types;
        let named_by = |declaration: Node<'a>| {
            types.scalar(Shape::Recursive { name: declaration.name().text, declaration: declaration.id })
        };
        match node.phrase {
            Phrase::Nil => Some(Type::NIL),
            Phrase::RecursiveType { denoter, .. } => Some(types.fold(named_by(node), analysis.ty(denoter))),
            // Within its own declaration a name stands for the type without its unfolding, which is not known yet.
            Phrase::Identifier(_) => {
                let declaration = analysis.fitting_declaration(node)?.written()?;
                (self.owns(declaration.phrase) && node.span.end <= declaration.span.end).then(|| named_by(declaration))
            }
            _ => None,
        }
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        let (types, ty) = (&analysis.types, analysis.ty(node));
        match node.phrase {
            Phrase::RecursiveType { name, denoter } if ty == Type::UNKNOWN && analysis.ty(denoter) != Type::UNKNOWN => {
                Some(Diagnostic::error(
                    "T0405",
                    format!("`{name}` must be a record or an array with `{name}` among its parts"),
                    denoter.span,
                ))
            }
            Phrase::InitialisedVar { .. } if analysis.may_be_of_lost_type(ty) => None,
            Phrase::InitialisedVar { name, value } if types.has_part(ty, |part| part == Type::NIL) => Some(
                Diagnostic::error("T0405", "`nil` does not say which type it is of", value.span)
                    .help(format!("write `var {name}: …`")),
            ),
            _ => {
                let whole = updated_parts(node).find(|whole| types.is_recursive(analysis.ty(whole)))?;
                Some(
                    Diagnostic::error("T0404", "a part of a recursive type's value cannot be changed", whole.span)
                        .help("assign a whole new one"),
                )
            }
        }
    }

    /// All recursive types are held alike, so `nil` needs no conversion, even inside an aggregate.
    fn lower_type(&self, lowering: &mut Lowering, ty: Type) -> Option<ir::Type> {
        (ty == Type::NIL || lowering.analysis.types.is_recursive(ty))
            .then(|| lowering.program.object_type(any_cell(lowering)))
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        let analysis = lowering.analysis;
        let is_recursive = |node| analysis.types.is_recursive(analysis.ty(node));
        let mut contents_of = |whole| {
            let cell = b.require(lowering.phrase(whole), "`nil` has no parts");
            contents(lowering, b, analysis.ty(whole), cell)
        };
        Some(match node.phrase {
            Phrase::Select { record, field } if is_recursive(record) => {
                b.field(contents_of(record), analysis.field(analysis.ty(record), field.text)?.0 as u32)
            }
            Phrase::Subscript { array, index } if is_recursive(array) => {
                b.index(contents_of(array), lowering.phrase(index))
            }
            Phrase::RecordAggregate(parts) | Phrase::ArrayAggregate(parts) if is_recursive(node) => {
                let (unfolded, class) = cell(lowering, analysis.ty(node));
                b.widen(lowering.type_of(node), b.new_object(class, &[b.aggregate(unfolded, &lowering.all(parts))]))
            }
            Phrase::Nil => b.zero(lowering.type_of(node)),
            _ => structural_comparison(lowering, b, node)?,
        })
    }
}

/// The class that all cells descend from.
fn any_cell(lowering: &mut Lowering) -> ClassId {
    *lowering.cells.entry(ir::Type::UNIT).or_insert_with(|| lowering.program.add_class("Cell", None))
}

/// What the cells of a recursive type hold, and their class. Equivalent types share one.
fn cell(lowering: &mut Lowering, ty: Type) -> (ir::Type, ClassId) {
    let (unfolded, parent, program) = (lowering.structure(ty), any_cell(lowering), lowering.program);
    let class = *lowering.cells.entry(unfolded).or_insert_with(|| {
        let class = program.add_class(&lowering.analysis.types.describe(ty), Some(parent));
        program.set_fields(class, [("contents", unfolded)]);
        class
    });
    (unfolded, class)
}

/// The record or the array in a value that is not `nil`.
pub fn contents<'a>(lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, ty: Type, value: Expr<'a>) -> Expr<'a> {
    let (program, (_, class), b) = (lowering.program, cell(lowering, ty), b.cannot_fail());
    b.attribute(b.cast(program.object_type(class), value), program.class(class).fields[0])
}
