//! The traversals that passes share.

use hourglass_ir::{Claim, Expr, FunctionId, Kinds, Op, Program, Type, VariableId};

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

/// A test for [`wherever`]: whether a tree holds any of `kinds`.
pub fn holding(kinds: Kinds) -> impl Fn(Expr) -> bool {
    move |node| node.kinds.meets(kinds)
}

/// Whether an operand is a place that its node stores to, refers to or takes a part of, and does not read as a whole.
pub fn is_place_operand(node: Expr, position: usize) -> bool {
    matches!((node.op, position), (Op::Assign, 1) | (Op::Ref, 0))
        || matches!((node.op, position), (Op::Field(_) | Op::Index, 0))
}

/// `replacement` in a form that can stand where `node` did. An object may be of a narrower class.
pub fn in_place_of<'a>(program: &Program<'a>, node: Expr<'a>, replacement: Expr<'a>) -> Expr<'a> {
    let fits = node.ty == replacement.ty || node.ty != Type::UNIT && replacement.ty != Type::NEVER;
    if fits { replacement } else { program.at(node.span).widen(node.ty, replacement) }
}

/// Whether a node is a constant or a variable, which costs nothing to evaluate twice.
pub fn is_atom(node: Expr) -> bool {
    is_literal(node) || matches!(node.op, Op::Variable(_))
}

/// Whether a node has the same value wherever it stands.
pub fn is_literal(node: Expr) -> bool {
    matches!(node.op, Op::Constant(_) | Op::Text(_) | Op::Address(_) | Op::Code(_))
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
