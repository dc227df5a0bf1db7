//! The traversals that passes share.

use hourglass_ir::{Claim, Expr, FunctionId, Kinds, Op, Program, Type, VariableId};
use hourglass_source::Span;

/// Replaces each function's body.
pub fn each_body<'a>(program: &Program<'a>, mut rewrite: impl FnMut(FunctionId, Expr<'a>) -> Expr<'a>) {
    for (function, body) in program.bodies().collect::<Vec<_>>() {
        program.set_body(function, rewrite(function, body));
    }
}

/// Applies `rule` to every node, operands first.
pub fn bottom_up<'a>(program: &Program<'a>, node: Expr<'a>, rule: &mut impl FnMut(Expr<'a>) -> Expr<'a>) -> Expr<'a> {
    let rebuilt = program.map_operands(node, |operand| bottom_up(program, operand, rule));
    rule(rebuilt)
}

/// Applies `rule` to every node of every function, operands first.
pub fn everywhere<'a>(program: &Program<'a>, mut rule: impl FnMut(Expr<'a>) -> Expr<'a>) {
    each_body(program, |_, body| bottom_up(program, body, &mut rule));
}

/// As [`everywhere`], leaving out the trees for which `may_change` is false.
pub fn wherever<'a>(
    program: &Program<'a>,
    may_change: impl Fn(Expr<'a>) -> bool,
    mut rule: impl FnMut(Expr<'a>) -> Expr<'a>,
) {
    fn visit<'a>(
        program: &Program<'a>,
        node: Expr<'a>,
        may_change: &impl Fn(Expr<'a>) -> bool,
        rule: &mut impl FnMut(Expr<'a>) -> Expr<'a>,
    ) -> Expr<'a> {
        if !may_change(node) {
            return node;
        }
        let rebuilt = program.map_operands(node, |operand| visit(program, operand, may_change, rule));
        rule(rebuilt)
    }
    each_body(program, |_, body| visit(program, body, &may_change, &mut rule));
}

/// Applies `rule` to each node that holds any of `kinds`, operands first.
pub fn where_holding<'a>(
    program: &Program<'a>,
    node: Expr<'a>,
    kinds: Kinds,
    rule: &mut impl FnMut(Expr<'a>) -> Expr<'a>,
) -> Expr<'a> {
    if !node.kinds.meets(kinds) {
        return node;
    }
    let rebuilt = program.map_operands(node, |operand| where_holding(program, operand, kinds, rule));
    rule(rebuilt)
}

/// A test for [`wherever`]: whether a tree holds any of `kinds`.
pub fn holding(kinds: Kinds) -> impl Fn(Expr) -> bool {
    move |node| node.kinds.meets(kinds)
}

/// Whether an operand is a place that its node stores to, refers to or takes a part of, and does not read as a whole.
pub fn is_place_operand(node: Expr, position: usize) -> bool {
    matches!((node.op, position), (Op::Assign, 1) | (Op::Ref | Op::Field(_) | Op::Index, 0))
}

/// `replacement` in a form that can stand where `node` did. An object may be of a narrower class.
pub fn in_place_of<'a>(program: &Program<'a>, node: Expr<'a>, replacement: Expr<'a>) -> Expr<'a> {
    let fits = node.ty == replacement.ty || node.ty != Type::UNIT && replacement.ty != Type::NEVER;
    if fits { replacement } else { program.at(node.span).widen(node.ty, replacement) }
}

/// An expression, which is equal to any other that is like it.
#[derive(Clone, Copy)]
pub(crate) struct Expression<'a>(pub(crate) Expr<'a>);

impl PartialEq for Expression<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.op == other.0.op && self.0.is_like(other.0)
    }
}

/// Whether a node is a constant or a variable, which costs nothing to evaluate twice.
pub fn is_atom(node: Expr) -> bool {
    is_literal(node) || matches!(node.op, Op::Variable(_))
}

/// Whether a node has the same value wherever it stands.
pub fn is_literal(node: Expr) -> bool {
    matches!(node.op, Op::Constant(_) | Op::Float(_) | Op::Text(_) | Op::Address(_) | Op::Code(_))
}

/// Whether a value is the same wherever its names are in scope: a literal, a closure, or a reference to a fixed place.
pub fn is_constant(value: Expr) -> bool {
    is_literal(value) || matches!(value.op, Op::Closure(_)) || value.op == Op::Ref && is_static_place(value.operands[0])
}

/// Whether a function is the runtime library's, or some other that no source declares.
pub fn is_library(program: &Program, function: FunctionId) -> bool {
    program.function(function).span.is_none() && function != program.entry()
}

/// A constant or a variable again, as if it had been written at `span`.
pub(crate) fn duplicate_at<'a>(program: &Program<'a>, value: Expr<'a>, span: Span) -> Expr<'a> {
    program.at(span).typed(value.op, value.ty, value.operands)
}

/// `node` with a variable declared in it, as far in as still holds every mention and is not inside a loop.
pub(crate) fn declare_around_uses<'a>(program: &Program<'a>, node: Expr<'a>, variable: VariableId) -> Expr<'a> {
    const REACH: u32 = 500;
    let b = program.at(node.span);
    let mut budget = REACH;
    let mut mentioning = (0..node.operands.len()).filter(|&at| may_mention(node.operands[at], variable, &mut budget));
    match (node.op, mentioning.next(), mentioning.next()) {
        (Op::If | Op::Block, Some(only), None) if matches!(node.operands[only].op, Op::If | Op::Block) => {
            let mut operands = node.operands.to_vec();
            operands[only] = declare_around_uses(program, operands[only], variable);
            program.with_operands(node, &operands)
        }
        (Op::Block, Some(first), _) if !matches!(node.operands[first].op, Op::Define(_)) => {
            let before = &node.operands[..first];
            let after = &node.operands[first + 1..];
            program.with_operands(
                node,
                &[before, &declared_before(program, node.operands[first], variable), after].concat(),
            )
        }
        _ => b.block(&declared_before(program, node, variable)),
    }
}

/// A variable's declaration, and then a node. If that starts with `{ x ← e; x }`, then `x` starts as `e` instead.
fn declared_before<'a>(program: &Program<'a>, node: Expr<'a>, variable: VariableId) -> [Expr<'a>; 2] {
    let b = program.at(node.span);
    match (node.op, node.operands) {
        (Op::Block, &[assignment, result])
            if assignment.op == Op::Assign && assignment.operands[1].variable() == Some(variable) =>
        {
            [b.bind(variable, assignment.operands[0]), result]
        }
        (Op::Block | Op::While | Op::Label(_), _) | (_, []) => [b.declare(variable), node],
        (_, &[first, ref others @ ..]) => {
            let [declaration, first] =
                hourglass_source::limits::with_stack(|| declared_before(program, first, variable));
            [declaration, program.with_operands(node, &[&[first], others].concat())]
        }
    }
}

/// A copy of a tree that declares nothing, made of new nodes.
pub fn duplicate<'a>(program: &Program<'a>, node: Expr<'a>) -> Expr<'a> {
    bottom_up(program, node, &mut |node| {
        if node.operands.is_empty() { program.like(node).typed(node.op, node.ty, &[]) } else { node }
    })
}

/// Whether a tree mentions a variable. A nested function, or a tree of more than `budget` nodes, is taken to.
pub fn may_mention(node: Expr, variable: VariableId, budget: &mut u32) -> bool {
    *budget = budget.saturating_sub(1);
    *budget == 0
        || node.op == Op::Variable(variable)
        || matches!(node.op, Op::Define(_))
        || node.operands.iter().any(|operand| may_mention(operand, variable, budget))
}

/// Whether a place is the same storage wherever it is evaluated: a variable, or a fixed part of one.
pub fn is_static_place(place: Expr) -> bool {
    let mut part = place;
    loop {
        part = match (part.op, part.operands) {
            (Op::Field(_), [whole]) => whole,
            (Op::Index, [whole, index]) if part.claims(Claim::CannotFail) && index.constant().is_some() => whole,
            (op, _) => return matches!(op, Op::Variable(_)),
        };
    }
}
