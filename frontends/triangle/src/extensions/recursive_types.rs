//! Project 9.13: `rec type I ~ T`, and `nil`.
//!
//! A recursive type is its own unfolding, so an aggregate of the right shape simply has that type; see `Types::fold`. Its
//! value is a reference to a *cell* on the heap that holds the record or the array, and `nil` is null. No part of a cell
//! can change, so assignment copies only the reference. [`nil`](super::nil) finds the type of an aggregate with `nil` in it.

use chumsky::prelude::*;
use hourglass_ir as ir;
use hourglass_ir::{Builder, ClassId, Expr};
use hourglass_source::Diagnostic;

use super::equality::structural_comparison;
use super::{Extension, Nonterminal, nil};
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
            Phrase::Identifier(_) | Phrase::Select { .. } | Phrase::Subscript { .. }
                if analysis.is_taken_apart(node) && analysis.plain_type(node) == Type::NIL =>
            {
                Some(analysis.type_by_default(node, Type::NIL))
            }
            // Within its own declaration a name stands for the type without its unfolding, which is not known yet.
            Phrase::Identifier(_) => {
                let declaration = analysis.fitting_declaration(node)?.written()?;
                (self.owns(declaration.phrase) && node.span.end <= declaration.span.end).then(|| named_by(declaration))
            }
            _ => None,
        }
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        let types = &analysis.types;
        let ty = analysis.ty(node);
        match node.phrase {
            Phrase::RecursiveType { name, denoter } if ty == Type::UNKNOWN && analysis.ty(denoter) != Type::UNKNOWN => {
                Some(Diagnostic::error(
                    "T0405",
                    format!("`{name}` must be a record or an array with `{name}` among its parts"),
                    denoter.span,
                ))
            }
            Phrase::InitialisedVar { .. } if analysis.may_be_of_lost_type(ty) => None,
            Phrase::InitialisedVar { name, value } if types.is_partial(ty) => Some(
                Diagnostic::error("T0405", "`nil` does not say which type it is of", value.span)
                    .help(format!("write `var {name}: …`")),
            ),
            Phrase::InitialisedVar { name, value } => {
                let [taken, other] = analysis.rival_types(value)?.map(|ty| types.describe(ty));
                let message = format!("this could be of the type `{other}` too, and is taken as `{taken}`");
                Some(Diagnostic::warning("T0405", message, value.span).help(format!("write `var {name}: …`")))
            }
            _ => {
                let whole = updated_parts(node).find(|whole| types.is_reference(analysis.ty(whole)))?;
                Some(
                    Diagnostic::error("T0404", "a part of a recursive type's value cannot be changed", whole.span)
                        .help("assign a whole new one"),
                )
            }
        }
    }

    /// All recursive types are held alike, and so is `nil`.
    fn lower_type(&self, lowering: &mut Lowering, ty: Type) -> Option<ir::Type> {
        (ty == Type::NIL || lowering.analysis.types.is_in_cell(ty))
            .then(|| lowering.program.object_type(any_cell(lowering)))
    }

    /// The class is made here, so that it bears the type's name.
    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        _: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        if self.owns(node.phrase) {
            cell(lowering, lowering.analysis.ty(node));
        }
        None
    }

    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        let analysis = lowering.analysis;
        Some(match node.phrase {
            Phrase::Identifier(_) | Phrase::Select { .. } | Phrase::Subscript { .. } => {
                let value = part_of_cell(lowering, b, node).unwrap_or_else(|| lowering.plain(b, node));
                nil::convert(lowering, b, value, analysis.ty(node), analysis.final_type(node))
            }
            Phrase::RecordAggregate(parts) | Phrase::ArrayAggregate(parts) => {
                let ty = analysis.final_type(node);
                let parts = lowering.all(parts);
                let contents = b.aggregate(contents_type(lowering, ty), &parts);
                value_of(lowering, b, ty, contents)
            }
            Phrase::Nil => b.zero(lowering.type_of(node)),
            _ => structural_comparison(lowering, b, node)?,
        })
    }
}

/// A V-name, if it selects from a cell.
fn part_of_cell<'a>(lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
    let analysis = lowering.analysis;
    let is_cell = |whole| analysis.types.is_in_cell(analysis.ty(whole));
    let mut contents_of = |whole| {
        let cell = b.require(lowering.phrase(whole), "`nil` has no parts");
        contents(lowering, b, analysis.ty(whole), cell)
    };
    match node.phrase {
        Phrase::Select { record, field } if is_cell(record) => {
            Some(b.field(contents_of(record), analysis.types.field(analysis.ty(record), field.text)?.0 as u32))
        }
        Phrase::Subscript { array, index } if is_cell(array) => {
            Some(b.index(contents_of(array), lowering.phrase(index)))
        }
        _ => None,
    }
}

/// The class that all cells descend from.
fn any_cell(lowering: &mut Lowering) -> ClassId {
    *lowering.cells.entry(Type::NIL).or_insert_with(|| lowering.program.add_class("Cell", None))
}

/// The class of a recursive type's cells. Equivalent types share one.
fn cell(lowering: &mut Lowering, ty: Type) -> ClassId {
    if let Some(&known) = lowering.cells.get(&ty) {
        return known;
    }
    let unfolded = lowering.structure(ty);
    let parent = any_cell(lowering);
    let program = lowering.program;
    let class = *lowering.cells_by_contents.entry(unfolded).or_insert_with(|| {
        let class = program.add_class(&lowering.analysis.types.describe(ty), Some(parent));
        program.set_fields(class, [("contents", unfolded)]);
        class
    });
    lowering.cells.insert(ty, class);
    class
}

/// The type of the record or the array that a value is, or that its cell holds.
pub fn contents_type(lowering: &mut Lowering, ty: Type) -> ir::Type {
    if !lowering.analysis.types.is_in_cell(ty) {
        return lowering.ty(ty);
    }
    let program = lowering.program;
    let class = cell(lowering, ty);
    program.field(program.class(class).fields[0]).ty
}

/// The record or the array that a value is, or that its cell holds. The value is not `nil`.
pub fn contents<'a>(lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, ty: Type, value: Expr<'a>) -> Expr<'a> {
    if !lowering.analysis.types.is_in_cell(ty) {
        return value;
    }
    let program = lowering.program;
    let class = cell(lowering, ty);
    let b = b.cannot_fail();
    b.attribute(b.cast(program.object_type(class), value), program.class(class).fields[0])
}

/// The value that has these contents: the reverse of [`contents`].
pub fn value_of<'a>(lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, ty: Type, contents: Expr<'a>) -> Expr<'a> {
    if !lowering.analysis.types.is_in_cell(ty) {
        return contents;
    }
    b.widen(lowering.ty(ty), b.new_object(cell(lowering, ty), &[contents]))
}
