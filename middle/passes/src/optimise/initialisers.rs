//! Gives a new object its fields' first values directly, instead of zeroing them and then storing.
//!
//! Nothing can see an object before its variable is mentioned, so the allocation moves down past the statements that
//! do not mention it, taking up the stores to its fields on the way.

use hourglass_ir::{Expr, Kinds, Op};

use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::{is_literal, may_mention, where_holding};

/// How many nodes after an allocation are searched.
const REACH: u32 = 200;
/// Listing every field of a larger object would take more room than it saves.
const MOST_FIELDS: usize = 16;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::NEW, |analysis, _, body| {
        where_holding(context.program, body, Kinds::NEW, &mut |node| {
            if node.operands.iter().any(|statement| allocates(statement)) { block(analysis, node) } else { node }
        })
    });
}

fn allocates(statement: Expr) -> bool {
    matches!((statement.op, statement.operands), (Op::Let(_), [value]) if matches!(value.op, Op::New(_)))
}

fn block<'a>(analysis: &Analysis<'_, 'a>, block: Expr<'a>) -> Expr<'a> {
    let mut statements = Vec::new();
    let mut rest = block.operands;
    while let Some(&statement) = rest.split_off_first() {
        match absorb(analysis, statement, rest, &mut statements) {
            Some(taken) => rest = &rest[taken..],
            None => statements.push(statement),
        }
    }
    analysis.program.with_operands(block, &statements)
}

/// If `statement` allocates and stores follow, adds the rewritten statements to `out` and says how many it took up.
fn absorb<'a>(
    analysis: &Analysis<'_, 'a>,
    statement: Expr<'a>,
    rest: &[Expr<'a>],
    out: &mut Vec<Expr<'a>>,
) -> Option<usize> {
    let (Op::Let(object), &[allocation]) = (statement.op, statement.operands) else { return None };
    let (Op::New(class), []) = (allocation.op, allocation.operands) else { return None };
    let store = |statement: Expr<'a>| match (statement.op, statement.operands) {
        (Op::Assign, &[value, place]) => match (place.op, place.operands) {
            (Op::Attribute(field), [target]) if target.variable() == Some(object) => Some((field, value)),
            _ => None,
        },
        _ => None,
    };
    let program = analysis.program;
    let mut budget = REACH;
    let movable = rest
        .iter()
        .take_while(|&&next| !may_mention(store(next).map_or(next, |(_, value)| value), object, &mut budget));
    let taken = rest[..movable.count()].iter().rposition(|next| store(next).is_some())? + 1;
    let fields = program.all_fields(class);
    if fields.len() > MOST_FIELDS || fields.iter().any(|&field| program.is_aggregate(program.field(field).ty)) {
        return None;
    }

    let b = program.at(allocation.span);
    let mut values: Vec<_> = fields.iter().map(|&field| b.zero(program.field(field).ty)).collect();
    for &next in &rest[..taken] {
        let Some((field, value)) = store(next) else {
            out.push(next);
            continue;
        };
        let is_steady =
            is_literal(value) || value.variable().is_some_and(|variable| analysis.uses(variable).is_immutable());
        let position =
            fields.iter().position(|&other| other == field).expect("a verified store names one of the class's fields");
        values[position] = if is_steady { value } else { b.variable(b.temporary(out, value)) };
    }
    out.push(program.with_operands(statement, &[program.with_operands(allocation, &values)]));
    Some(taken)
}
