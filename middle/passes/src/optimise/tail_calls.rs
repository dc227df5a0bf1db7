//! Turns a function's calls to itself, where nothing remains to be done after them, into turns of a loop.

use hourglass_ir::{Expr, FunctionId, Kinds, Op, Program, Type};
use hourglass_source::limits::with_stack;

use crate::optimiser::Context;

pub fn run(context: &Context) {
    let program = context.program;
    context.rewrite_bodies(Kinds::CALL, |_, function, body| {
        let tails = Tails { program, function };
        if !tails.has_call(body) {
            return body;
        }
        let b = program.at(body.span);
        b.typed(Op::While, Type::NEVER, &[b.bool(true), tails.rewrite(body)])
    });
}

/// Whether an argument plainly assigns nothing.
fn is_simple(argument: Expr) -> bool {
    !argument.kinds.meets(Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL)
}

struct Tails<'t, 'a> {
    program: &'t Program<'a>,
    function: FunctionId,
}

impl<'a> Tails<'_, 'a> {
    /// The operands that a node ends with.
    fn tails(&self, node: Expr<'a>) -> &'a [Expr<'a>] {
        match (node.op, node.operands) {
            (op, [_, branches @ ..]) if op.chooses() => branches,
            (Op::TailCall, [call]) if self.is_call(call) => node.operands,
            (Op::Block, [.., last]) if !last.op.declares() => std::slice::from_ref(last),
            _ => &[],
        }
    }

    /// A reference or a closure might be to this very frame, so each must be the parameter passed on unchanged.
    fn is_call(&self, node: Expr<'a>) -> bool {
        let parameters = self.program.function(self.function).parameters;
        let can_be_passed = |(argument, &parameter): (&Expr, _)| {
            !self.program.is_downward(argument.ty) || argument.variable() == Some(parameter)
        };
        node.op == Op::Call(self.function) && node.operands.iter().zip(parameters).all(can_be_passed)
    }

    fn has_call(&self, node: Expr<'a>) -> bool {
        self.is_call(node) || with_stack(|| self.tails(node).iter().any(|tail| self.has_call(tail)))
    }

    /// A tail as a statement of the loop: it returns, or it sets the parameters and falls through.
    fn rewrite(&self, node: Expr<'a>) -> Expr<'a> {
        let function = self.program.function(self.function);
        let b = self.program.at(node.span);
        let tails = self.tails(node);
        if self.is_call(node) {
            let mut statements = Vec::new();
            let mut stores = Vec::new();
            let nothing_changes = node.operands.iter().all(|argument| is_simple(argument));
            for (&argument, &parameter) in node.operands.iter().zip(function.parameters) {
                // A reference or a closure is passed on unchanged, and cannot have been assigned.
                let is_unchanged = argument.variable() == Some(parameter) && nothing_changes;
                if !(self.program.is_downward(argument.ty) || is_unchanged) {
                    stores.push(b.assign(b.variable(parameter), b.variable(b.temporary(&mut statements, argument))));
                }
            }
            // Last in, first stored, so that the last argument needs no temporary once it is forwarded.
            statements.extend(stores.into_iter().rev());
            return b.block(&statements);
        }
        if let (Op::TailCall, [call]) = (node.op, tails) {
            return self.rewrite(call);
        }
        if !tails.is_empty() {
            let before = node.operands[..node.operands.len() - tails.len()].iter().copied();
            let operands: Vec<_> = before.chain(tails.iter().map(|tail| with_stack(|| self.rewrite(tail)))).collect();
            return b.typed(node.op, Type::UNIT, &operands);
        }
        match (node.ty, function.result) {
            (Type::NEVER, _) => node,
            (_, Type::UNIT) => b.block(&[node, b.return_with(None)]),
            _ => b.return_with(Some(node)),
        }
    }
}
