//! Constant folding and other rules that look at one node and its operands. What would fail is left to fail at run time.

use hourglass_ir::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use hourglass_ir::{Arithmetic, Bitwise, Claim, Comparison, Expr, Kinds, Op, Program, Type};

use crate::analysis::calculate;
use crate::optimiser::Context;
use crate::rewrite::{bottom_up, in_place_of, is_atom};

/// Longer strings are joined at run time, so that folding cannot blow up the program.
const LONGEST_TEXT: usize = 256;
/// A longer block is not merged into the one around it, or deep nesting would be copied at every level.
const LONGEST_MERGED: usize = 64;

pub fn run(context: &Context) {
    let program = context.program;
    context.rewrite_bodies(Kinds::ANY, |_, _, body| bottom_up(program, body, &mut |node| fold(program, node)));
}

/// A node whose operands have been folded, or something simpler that does the same.
#[inline]
pub fn fold<'a>(program: &Program<'a>, node: Expr<'a>) -> Expr<'a> {
    rule(program, node).map_or(node, |simpler| in_place_of(program, node, simpler))
}

fn rule<'a>(program: &Program<'a>, node: Expr<'a>) -> Option<Expr<'a>> {
    let b = program.at(node.span);
    let text = |node: Expr| if let Op::Text(text) = node.op { Some(program.text(text)) } else { None };
    let fits = |value: i32| node.ty.range().is_some_and(|range| range.contains(&value));
    Some(match (node.op, node.operands) {
        (Op::Arithmetic(_) | Op::Compare(_) | Op::Convert, [first, ..])
            if [node.ty, first.ty].contains(&Type::FLOAT64) =>
        {
            return floats(program, node);
        }
        (Op::Arithmetic(operation), &[left, right]) => return arithmetic(program, node, operation, left, right),
        (Op::Checked(operation), &[left, right]) if node.claims(Claim::CannotFail) => {
            fold(program, b.proven().arithmetic(operation, left, right))
        }
        (Op::Checked(operation), &[left, right]) => {
            let exact = operation.exact(left.constant()?.into(), right.constant()?.into())?;
            b.int(node.ty, exact.try_into().ok()?)
        }
        (Op::Bitwise(operation), &[left, right]) => match (left.constant(), operation, right.constant()?) {
            (Some(left), _, right) => b.int(node.ty, operation.apply(left, right)),
            (_, Bitwise::And, -1) | (_, Bitwise::Or | Bitwise::Xor, 0) => left,
            (_, _, count) if operation.shifts() && count % 32 == 0 => left,
            _ => return None,
        },
        (Op::Compare(relation), &[left, right]) => match (left.constant(), right.constant()) {
            (Some(left), Some(right)) => b.bool(relation.holds(left.into(), right.into())),
            (Some(_), None) => fold(program, b.compare(relation.swapped(), right, left)),
            (None, Some(truth)) if left.ty == Type::BOOL && (truth == 1) == (relation == Comparison::Eq) => left,
            (None, Some(_)) if left.ty == Type::BOOL => fold(program, b.not(left)),
            (None, None) if relation.is_equality() && left.ty.is_integer() => {
                let remainder = remainder_of(program, left, right).or_else(|| remainder_of(program, right, left))?;
                b.compare(relation, remainder, b.zero(left.ty))
            }
            _ => b.bool(relation.holds(text(left)?.cmp(text(right)?) as i64, 0)),
        },
        (Op::Not, &[truth]) => match (truth.op, truth.operands) {
            (Op::Constant(value), _) => b.bool(value == 0),
            (Op::Not, &[inner]) => inner,
            (Op::Compare(relation), &[left, right]) if left.ty != Type::FLOAT64 || relation.is_equality() => {
                b.compare(relation.negated(), left, right)
            }
            _ => return None,
        },
        (Op::And, &[left, right]) => b.bool(left.constant()? & right.constant()? == 1),
        (Op::Or, &[left, right]) => b.bool(left.constant()? | right.constant()? == 1),
        (Op::Convert | Op::Reinterpret, &[value]) if value.ty == node.ty => value,
        (Op::Convert | Op::Reinterpret, &[value]) if value.constant().is_some_and(fits) => {
            b.int(node.ty, value.constant()?)
        }
        // There and back, where the way there lost nothing.
        (Op::Convert, &[there])
            if there.op == Op::Convert
                && !hourglass_ir::failure::can_fail(there)
                && there.operands[0].ty == node.ty =>
        {
            there.operands[0]
        }
        (Op::If, &[condition, then, otherwise]) => match (condition.op, then.constant(), otherwise.constant()) {
            (Op::Constant(truth), ..) => {
                if truth == 1 {
                    then
                } else {
                    otherwise
                }
            }
            (Op::Not, ..) => b.typed(Op::If, node.ty, &[condition.operands[0], otherwise, then]),
            (_, Some(1), Some(0)) if node.ty == Type::BOOL => condition,
            (_, Some(0), Some(1)) if node.ty == Type::BOOL => fold(program, b.not(condition)),
            _ => return None,
        },
        (Op::Switch(cases), &[value, ref branches @ .., otherwise]) => {
            let cases = program.cases(cases);
            let value = value.constant()?;
            cases
                .binary_search_by_key(&value, |case| case.value)
                .map_or(otherwise, |found| branches[cases[found].branch])
        }
        (Op::While, &[condition, _]) if condition.constant() == Some(0) => b.nothing(),
        (Op::Block, _) => return block(program, node),
        (Op::Index, &[array, index])
            if !node.claims(Claim::CannotFail)
                && (0..program.part_count(array.ty) as i32).contains(&index.constant()?) =>
        {
            b.cannot_fail().index(array, index)
        }
        (Op::Field(position), &[record])
            if record.op == Op::Aggregate && record.operands.iter().all(|part| is_atom(part)) =>
        {
            record.operands[position as usize]
        }
        (Op::Deref, &[reference]) if reference.op == Op::Ref => reference.operands[0],
        (Op::Ref, &[place]) if place.op == Op::Deref => place.operands[0],
        (Op::CallClosure, &[ref arguments @ .., closure]) => match closure.op {
            Op::Closure(function) => b.call(function, arguments),
            _ => return None,
        },
        (Op::Require(_), &[object])
            if node.claims(Claim::CannotFail) || matches!(object.op, Op::New(_) | Op::Copy | Op::Require(_)) =>
        {
            object
        }
        (Op::Cast, &[object]) if object.ty == node.ty => object,
        (Op::Length, &[string]) => b.int(Type::INT32, text(string)?.len() as i32),
        (Op::Element, &[string, index]) => b.byte(*text(string)?.get(usize::try_from(index.constant()?).ok()?)?),
        (Op::ToString, &[byte]) if byte.ty == Type::BYTE => b.text([byte.constant()? as u8]),
        (Op::ToString, &[number]) if number.ty.is_integer() => b.text(number.constant()?.to_string()),
        (Op::Concat, &[left, right]) => match (text(left), text(right)) {
            (Some([]), _) => right,
            (_, Some([])) => left,
            (left, right) => b.text(Some([left?, right?].concat()).filter(|joined| joined.len() <= LONGEST_TEXT)?),
        },
        (Op::Write, &[string]) => match text(string)? {
            [] => b.nothing(),
            &[byte] => b.write(b.byte(byte)),
            _ => return None,
        },
        (Op::Memory(offset), &[base]) if base.op == Op::Arithmetic(Add) => {
            b.memory(node.ty, base.operands[0], offset.checked_add(base.operands[1].constant()?)?)
        }
        _ => return None,
    })
}

/// Floats are only computed. With NaN, −0 and rounding, almost no identity holds of them.
fn floats<'a>(program: &Program<'a>, node: Expr<'a>) -> Option<Expr<'a>> {
    let b = program.at(node.span);
    let float =
        |position: usize| if let Op::Float(id) = node.operands[position].op { Some(program.float(id)) } else { None };
    Some(match node.op {
        Op::Arithmetic(operation) => b.float(operation.of_floats(float(0)?, float(1)?)),
        Op::Compare(relation) => b.bool(relation.holds_of_floats(float(0)?, float(1)?)),
        _ if node.ty == Type::FLOAT64 => b.float(node.operands[0].constant()?.into()),
        _ => b.int(node.ty, hourglass_ir::float::truncate(float(0)?)?),
    })
}

fn arithmetic<'a>(
    program: &Program<'a>,
    node: Expr<'a>,
    operation: Arithmetic,
    left: Expr<'a>,
    right: Expr<'a>,
) -> Option<Expr<'a>> {
    let b = program.at(node.span);
    let wraps = node.ty != Type::INT16;
    Some(match (left.constant(), operation, right.constant()) {
        (Some(left), _, Some(right)) => b.int(node.ty, calculate(operation, node.ty, left, right)?),
        (None, Subtract, None) => remainder_of(program, left, right)?,
        // A constant goes to the right, where machines have immediate operands.
        (Some(_), Add | Multiply, None) => fold(program, program.like(node).arithmetic(operation, right, left)),
        (_, Add | Subtract, Some(0)) | (_, Multiply | Divide, Some(1)) => left,
        (_, Multiply, Some(0)) if is_atom(left) => right,
        (_, Add | Subtract, Some(outer)) if wraps => {
            let (Op::Arithmetic(first @ (Add | Subtract)), &[rest, inner]) = (left.op, left.operands) else {
                return None;
            };
            let sum = operation.exact(first.exact(0, inner.constant()?.into())?, outer.into())?;
            fold(program, b.add(rest, b.int(node.ty, sum as i32)))
        }
        _ => return None,
    })
}

/// The remainder of `a` by `b`, if `dividend` is `a` and `product` is `a / b * b`. That is how a language without a
/// remainder asks for one.
fn remainder_of<'a>(program: &Program<'a>, dividend: Expr<'a>, product: Expr<'a>) -> Option<Expr<'a>> {
    let (Op::Arithmetic(Multiply), &[one, other]) = (product.op, product.operands) else { return None };
    let (quotient, factor) = if is_atom(other) { (one, other) } else { (other, one) };
    let (Op::Arithmetic(Divide), &[a, b]) = (quotient.op, quotient.operands) else { return None };
    let matches = is_atom(a) && is_atom(b) && a.is_like(dividend) && b.is_like(factor);
    matches.then(|| program.like(quotient).arithmetic(Remainder, a, b))
}

/// Merges inner blocks. One that declares something is merged only where that lengthens no variable's life by much:
/// at the end, or as the value of a `let`.
fn block<'a>(program: &Program<'a>, node: Expr<'a>) -> Option<Expr<'a>> {
    let last = node.operands.len().checked_sub(1)?;
    let opens = |(position, statement): (usize, &Expr<'a>)| match (statement.op, statement.operands) {
        (Op::Block, inner) if position == last => {
            !inner.is_empty() && (inner.len() <= LONGEST_MERGED || last > 0 && last < 4 * LONGEST_MERGED)
        }
        (Op::Block, inner) => can_merge(inner),
        (Op::Let(_), [value]) => {
            value.op == Op::Block
                && value.operands.len() <= LONGEST_MERGED
                && value.operands.last().is_some_and(|end| end.ty.has_value())
        }
        _ => false,
    };
    if !node.operands.iter().enumerate().any(opens) {
        // A block of one statement is just that statement, unless it is there to declare it or to discard its value.
        let &[only] = node.operands else { return None };
        let gives_the_same =
            only.ty.has_value() == node.ty.has_value() && (node.ty != Type::UNIT || only.ty == Type::UNIT);
        return (gives_the_same && !only.op.declares()).then_some(only);
    }
    let mut statements = Vec::new();
    for (position, statement) in node.operands.iter().enumerate() {
        match (opens((position, statement)), statement.op) {
            (false, _) => statements.push(*statement),
            (true, Op::Block) => statements.extend(statement.operands),
            (true, _) => {
                let (value, earlier) = statement.operands[0].operands.split_last()?;
                statements.extend(earlier.iter().copied().chain([program.with_operands(statement, &[value])]));
            }
        }
    }
    Some(program.with_operands(node, &statements))
}

/// Whether a block's statements can stand in the middle of the block around it.
pub fn can_merge(statements: &[Expr]) -> bool {
    statements.len() <= LONGEST_MERGED && !statements.iter().any(|statement| statement.op.declares())
}
