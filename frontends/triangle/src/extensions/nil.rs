//! The types of phrases with `nil` in them, for project 9.13.
//!
//! `{first ~ nil, rest ~ nil}` may fit several types, so its own `type` stays partial, and two more attributes complete
//! it. `final_type` flows down, and is the type that the context wants. `default_type` flows up, and is a guess for the
//! few contexts that want none in particular.

use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr, FunctionId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use super::recursive_types::{contents, contents_type, value_of};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration, names};
use crate::lower::Lowering;
use crate::types::{Shape, Type};

/// Only so many of the types that fit are compared, to see whether a guess was needed.
const MOST_RIVALS: usize = 20;

impl<'a> Analysis<'a> {
    /// The type that a phrase's value is made with: its own, with what its context says of each `nil`.
    pub fn final_type(&self, node: Node<'a>) -> Type {
        let own = self.ty(node);
        let Some(parent) = self.tree.parent(node).filter(|_| self.types.is_partial(own)) else { return own };
        self.final_type.at(node, || {
            let wanted = match (node.phrase, parent.phrase) {
                (Phrase::Field { .. }, _) => match self.types.shape(self.final_type(parent)) {
                    Shape::Record(fields) => fields[self.tree.position(node)].1,
                    _ => own,
                },
                (_, Phrase::ArrayAggregate(_)) => self.types.element(self.final_type(parent)).unwrap_or(own),
                (_, Phrase::Field { .. } | Phrase::Parenthesised(_)) => self.final_type(parent),
                (_, Phrase::IfExpression { .. } | Phrase::LetExpression { .. }) => self.final_type(parent),
                (_, Phrase::InitialisedVar { .. }) => self.ty(parent),
                // The left operand of `=` is expected to be nothing in particular.
                (_, Phrase::Binary { left, right, .. }) if self.expected_type(left) == Type::UNKNOWN => {
                    self.types.common(self.ty(left), self.ty(right)).unwrap_or(own)
                }
                _ => self.expected_type(node),
            };
            if wanted == Type::UNKNOWN { own } else { wanted }
        })
    }

    /// Whether a V-name has a part selected from it, which needs a type with parts even if it is `nil`.
    pub fn is_taken_apart(&self, node: Node<'a>) -> bool {
        self.tree.parent(node).is_some_and(|parent| match parent.phrase {
            Phrase::Select { record: whole, .. } | Phrase::Subscript { array: whole, .. } => whole.id == node.id,
            _ => false,
        })
    }

    /// The type that a phrase is taken to have where no context says.
    pub fn default_type(&self, node: Node<'a>) -> Type {
        let own = self.ty(node);
        if self.types.is_partial(own) { self.default_type.at(node, || self.type_by_default(node, own)) } else { own }
    }

    /// The rule for that. A name or a part has it from where its value was made.
    pub fn type_by_default(&self, node: Node<'a>, own: Type) -> Type {
        let inherited = match node.phrase {
            Phrase::Identifier(_) => {
                self.fitting_declaration(node).and_then(Declaration::written).map(|found| self.default_type(found))
            }
            Phrase::Select { record, field } => {
                self.types.field(self.default_type(record), field.text).map(|(_, ty)| ty)
            }
            Phrase::Subscript { array, .. } => self.types.element(self.default_type(array)),
            Phrase::Const { value: inner, .. }
            | Phrase::Parenthesised(inner)
            | Phrase::LetExpression { body: inner, .. }
            | Phrase::IfExpression { then: inner, .. } => self.types.common(own, self.default_type(inner)),
            _ => None,
        };
        inherited.filter(|&ty| !self.types.is_partial(ty)).unwrap_or_else(|| self.completed(own, node))
    }

    /// The last recursive type before a phrase that a partial type fits; or else that type with its parts completed.
    fn completed(&self, ty: Type, node: Node<'a>) -> Type {
        if ty == Type::NIL || !self.types.is_partial(ty) {
            return ty;
        }
        if let Some(recursive) = self.fitting_types(ty, node).next() {
            return recursive;
        }
        let with_parts = with_stack(|| match self.types.shape(ty) {
            Shape::Array(length, element) => self.types.array(length, self.completed(element, node)),
            Shape::Record(fields) => {
                let complete = |&(name, field)| (name, self.completed(field, node));
                self.types.record(&fields.iter().map(complete).collect::<Vec<_>>())
            }
            _ => ty,
        });
        self.types.common(ty, with_parts).unwrap_or(ty)
    }

    /// The recursive types that are declared before a phrase and that a partial type fits, the last first.
    fn fitting_types(&self, partial: Type, node: Node<'a>) -> impl Iterator<Item = Type> {
        let by_fields = self.recursive_declarations.get_or_init(|| {
            let mut by_fields = FxHashMap::<_, Vec<_>>::default();
            for &node in self.tree.nodes() {
                if let Phrase::RecursiveType { denoter, .. } = node.phrase {
                    let fields = if let Phrase::RecordType(fields) = denoter.phrase { fields } else { &[] };
                    by_fields.entry(names(fields).map(|name| name.text).collect()).or_default().push(node);
                }
            }
            by_fields
        });
        let fields = if let Shape::Record(fields) = self.types.shape(partial) { fields } else { &[] };
        let all = by_fields.get(&Vec::from_iter(fields.iter().map(|field| field.0))).map_or(&[][..], Vec::as_slice);
        let earlier = &all[..all.partition_point(|declaration| declaration.span.end <= node.span.start)];
        let types = earlier.iter().rev().map(|declaration| self.ty(declaration));
        types.filter(move |&recursive| self.types.common(partial, recursive).is_some())
    }

    /// A phrase's default type, and another that it could just as well have had.
    pub fn rival_types(&self, node: Node<'a>) -> Option<[Type; 2]> {
        let own = self.ty(node);
        let taken = self.default_type(node);
        if own == Type::NIL || !self.types.is_partial(own) {
            return None;
        }
        let rival =
            self.fitting_types(own, node).take(MOST_RIVALS).find(|&other| !self.types.are_equivalent(other, taken))?;
        Some([taken, rival])
    }
}

/// A value of a partial type as one of a fuller type.
pub fn convert<'a>(
    lowering: &mut Lowering<'_, 'a>,
    b: Builder<'_, 'a>,
    value: Expr<'a>,
    from: Type,
    to: Type,
) -> Expr<'a> {
    conversion(lowering, from, to).map_or(value, |function| b.call(function, &[value]))
}

/// The function that does that. None is needed unless a record or an array must come out of its cell.
fn conversion(lowering: &mut Lowering, from: Type, to: Type) -> Option<FunctionId> {
    let types = &lowering.analysis.types;
    if from == to || from == Type::NIL || !types.is_partial(from) {
        return None;
    }
    if let Some(&known) = lowering.conversions.get(&(from, to)) {
        return known;
    }
    let mut changes = |old, new| with_stack(|| conversion(lowering, old, new)).is_some();
    let a_part_changes = match (types.shape(from), types.shape(to)) {
        (Shape::Record(old), Shape::Record(new)) => old.iter().zip(new).any(|(old, new)| changes(old.1, new.1)),
        (Shape::Array(_, old), Shape::Array(_, new)) => changes(old, new),
        _ => false,
    };
    let function = (a_part_changes || !types.is_in_cell(to)).then(|| rebuilding_function(lowering, from, to));
    lowering.conversions.insert((from, to), function);
    function
}

/// A function that makes the new value, part by part.
fn rebuilding_function(lowering: &mut Lowering, from: Type, to: Type) -> FunctionId {
    let program = lowering.program;
    let types = &lowering.analysis.types;
    let b = lowering.program.at(Span::NONE);
    let old = program.add_temporary(lowering.ty(from));
    let function = program.add_function("complete", Span::NONE, &[old], lowering.ty(to));

    let mut statements = Vec::new();
    if types.is_reference(from) {
        let nil = || b.zero(program.variable(old).ty);
        statements.push(b.when(b.equal(b.variable(old), nil()), b.return_with(Some(nil()))));
    }
    let new_type = contents_type(lowering, to);
    let new = match (types.shape(from), types.shape(to)) {
        (Shape::Record(old_fields), Shape::Record(new_fields)) => {
            let mut parts = Vec::new();
            for (position, (&(_, old_type), &(_, new_type))) in (0..).zip(old_fields.iter().zip(new_fields)) {
                let part = b.field(contents(lowering, b, from, b.variable(old)), position);
                parts.push(convert(lowering, b, part, old_type, new_type));
            }
            b.aggregate(new_type, &parts)
        }
        (Shape::Array(length, old_element), Shape::Array(_, new_element)) => {
            let (array, number) = (program.add_temporary(new_type), |value| b.int(ir::Type::INT32, value));
            statements.push(b.declare(array));
            let index = b.temporary(&mut statements, number(0));
            let part = b.index(contents(lowering, b, from, b.variable(old)), b.variable(index));
            let part = convert(lowering, b, part, old_element, new_element);
            let store = b.assign(b.index(b.variable(array), b.variable(index)), part);
            let step = b.assign(b.variable(index), b.add(b.variable(index), number(1)));
            let has_more = b.compare(Comparison::Lt, b.variable(index), number(length as i32));
            statements.push(b.while_loop(has_more, b.block(&[store, step])));
            b.variable(array)
        }
        _ => unreachable!("a partial type fits only a type of its own shape"),
    };
    program.set_body(function, b.sequence(statements, value_of(lowering, b, to, new)));
    function
}
