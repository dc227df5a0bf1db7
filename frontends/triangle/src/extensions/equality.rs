//! `=` and `\=` on values that hold strings or recursive types. The IR would compare their references, so each such type
//! gets a function that compares its parts.

use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr, FunctionId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use super::recursive_types::contents;
use crate::ast::{Node, Phrase};
use crate::attributes::Declaration;
use crate::lower::Lowering;
use crate::standard::Standard;
use crate::types::{Shape, Type};

/// The comparison that a phrase is, if it is one of those.
pub fn structural_comparison<'a>(
    lowering: &mut Lowering<'_, 'a>,
    b: Builder<'_, 'a>,
    node: Node<'a>,
) -> Option<Expr<'a>> {
    let analysis = lowering.analysis;
    let Phrase::Binary { left, operator, right } = node.phrase else { return None };
    let Declaration::Standard((Standard::Compare(relation), _)) = analysis.declaration(operator)? else { return None };
    let ty = analysis.types.common(analysis.ty(left), analysis.ty(right))?;
    if analysis.ty(left) == Type::NIL || analysis.ty(right) == Type::NIL || !needs_function(lowering, ty) {
        return None;
    }
    let operands = [lowering.phrase(left), lowering.phrase(right)];
    let are_equal = b.call(function(lowering, ty), &operands);
    Some(if relation == Comparison::Eq { are_equal } else { b.not(are_equal) })
}

fn needs_function(lowering: &Lowering, ty: Type) -> bool {
    let types = &lowering.analysis.types;
    ty != Type::STRING && types.has_references(ty)
}

fn equal<'a>(lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, ty: Type, [left, right]: [Expr<'a>; 2]) -> Expr<'a> {
    if needs_function(lowering, ty) {
        b.call(with_stack(|| function(lowering, ty)), &[left, right])
    } else {
        b.equal(left, right)
    }
}

fn function<'a>(lowering: &mut Lowering<'_, 'a>, ty: Type) -> FunctionId {
    if let Some(&known) = lowering.equalities.get(&ty) {
        return known;
    }
    let program = lowering.program;
    let types = &lowering.analysis.types;
    let held = lowering.ty(ty);
    let b = program.at(Span::NONE);
    let sides = [(); 2].map(|()| program.add_temporary(held));
    let function = program.add_function("equal", Span::NONE, &sides, ir::Type::BOOL);
    lowering.equalities.insert(ty, function);

    let (mut statements, differ) = (Vec::new(), || b.return_with(Some(b.bool(false))));
    if types.is_in_cell(ty) {
        let [left_is_nil, right_is_nil] = sides.map(|side| b.equal(b.variable(side), b.zero(held)));
        statements.push(b.when(b.equal(b.variable(sides[0]), b.variable(sides[1])), b.return_with(Some(b.bool(true)))));
        statements.push(b.when(b.or_else(left_is_nil, right_is_nil), differ()));
    }
    let whole = |lowering: &mut Lowering<'_, 'a>, side| contents(lowering, b, ty, b.variable(side));
    let mut last = b.bool(true);
    match types.shape(ty) {
        // The last field is compared last of all, so that the tail of a list is a tail call.
        Shape::Record(fields) => {
            for (position, &(_, field)) in fields.iter().enumerate().rev() {
                let parts = sides.map(|side| b.field(whole(lowering, side), position as u32));
                let same = equal(lowering, b, field, parts);
                last = if position + 1 == fields.len() { same } else { b.and_then(same, last) };
            }
        }
        Shape::Array(length, element) => {
            let number = |value| b.int(ir::Type::INT16, value);
            let index = b.temporary(&mut statements, number(0));
            let parts = sides.map(|side| b.index(whole(lowering, side), b.variable(index)));
            let check = b.when(b.not(equal(lowering, b, element, parts)), differ());
            let turn = b.block(&[check, b.compare(Comparison::Lt, b.variable(index), number(length as i32 - 1))]);
            statements.push(b.while_loop(turn, b.assign(b.variable(index), b.add(b.variable(index), number(1)))));
        }
        _ => unreachable!("only records and arrays have parts"),
    }
    program.set_body(function, b.sequence(statements, last));
    function
}
