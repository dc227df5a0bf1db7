//! Tail calls for a machine that cannot jump to a function, by a *trampoline*.
//!
//! A tail call leaves the callee and the arguments in globals, and returns. Whoever called then finds that a call is
//! pending, and makes it, and so on until none is. The stack is then never deeper than the first call made it.
//!
//! ```text
//! tail_call f a b         argument 0 ← a; argument 1 ← b; callee ← f; pending ← its shape; return
//! call g                  trampoline(call g), if g may make a tail call
//! trampoline(result)      while pending: result ← callee(arguments); give result
//! ```
//!
//! Nothing is collected between the return and the next call, so the globals are plain words.

use hourglass_ir::{Builder, Comparison, Expr, Form, FunctionId, IdMap, Kinds, Op, Program, Type, VariableId};
use hourglass_source::Span;

use crate::rewrite::each_body;

/// Takes the tail calls out of a program that has been flattened.
pub fn lower_tail_calls(program: &Program) {
    program.note_removed(Form::TailCalls);
    if !program.holds(Kinds::TAIL_CALL) {
        return;
    }
    let mut makes_tail_calls = IdMap::default();
    for (function, body) in program.bodies() {
        makes_tail_calls[function] = body.kinds.meets(Kinds::TAIL_CALL);
    }
    let result = program.add_variable("result", Span::NONE, Type::WORD);
    let mut trampoline = Trampoline {
        program,
        makes_tail_calls,
        function: program.add_function("trampoline", Span::NONE, &[result], Type::WORD),
        pending: program.add_global("pending", Span::NONE, Type::WORD),
        callee: program.add_global("callee", Span::NONE, Type::WORD),
        arguments: Vec::new(),
        shapes: Vec::new(),
    };
    each_body(program, |function, body| trampoline.rewrite(function, body));
    program.set_body(trampoline.function, trampoline.body(result));
}

/// What the code for a call through an address depends on.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    arguments: usize,
    has_result: bool,
}

struct Trampoline<'t, 'a> {
    program: &'t Program<'a>,
    makes_tail_calls: IdMap<FunctionId, bool>,
    function: FunctionId,
    /// Holds 0, or the number of a shape, counted from 1.
    pending: VariableId,
    callee: VariableId,
    arguments: Vec<VariableId>,
    shapes: Vec<Shape>,
}

impl<'a> Trampoline<'_, 'a> {
    fn rewrite(&mut self, function: FunctionId, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = program.at(node.span);
        if let (Op::TailCall, &[call]) = (node.op, node.operands) {
            // The entry has no caller to make the call for it.
            if function == program.entry() {
                return b.returning(self.rewrite(function, call));
            }
            let call = program.map_operands(call, |operand| self.rewrite(function, operand));
            return self.leave_pending(b, call, program.function(function).result);
        }
        let node = program.map_operands(node, |operand| self.rewrite(function, operand));
        let may_leave_one = match node.op {
            Op::Call(callee) => self.makes_tail_calls[callee],
            op => op == Op::CallIndirect,
        };
        match node.ty {
            _ if !may_leave_one => node,
            Type::UNIT => b.widen(Type::UNIT, b.block(&[node, b.call(self.function, &[b.word(0)])])),
            ty => b.reinterpret(ty, b.call(self.function, &[b.reinterpret(Type::WORD, node)])),
        }
    }

    fn leave_pending(&mut self, b: Builder<'_, 'a>, call: Expr<'a>, result: Type) -> Expr<'a> {
        // An operand may make calls that use the globals, so all are evaluated before any is stored.
        let mut statements = Vec::new();
        let mut values: Vec<_> =
            call.operands.iter().map(|operand| b.variable(b.temporary(&mut statements, operand))).collect();
        let callee = match call.op {
            Op::Call(function) => b.node(Op::Code(function), &[]),
            _ => values.pop().expect("the code is the last operand"),
        };
        while self.arguments.len() < values.len() {
            self.arguments.push(self.program.add_global("argument", Span::NONE, Type::WORD));
        }
        for (&global, &value) in self.arguments.iter().zip(&values) {
            statements.push(b.assign(b.variable(global), b.reinterpret(Type::WORD, value)));
        }
        let shape = self.number_of(Shape { arguments: values.len(), has_result: result.has_value() });
        statements.push(b.assign(b.variable(self.callee), callee));
        statements.push(b.assign(b.variable(self.pending), b.word(shape)));
        b.sequence(statements, b.return_with(result.has_value().then(|| b.reinterpret(result, b.word(0)))))
    }

    fn number_of(&mut self, shape: Shape) -> i32 {
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape);
        }
        self.shapes.iter().take_while(|&&known| known != shape).count() as i32 + 1
    }

    fn body(&self, result: VariableId) -> Expr<'a> {
        let b = self.program.at(Span::NONE);
        let mut turn = Vec::new();
        let number = b.temporary(&mut turn, b.variable(self.pending));
        turn.push(b.assign(b.variable(self.pending), b.word(0)));
        for (own_number, shape) in (1..).zip(&self.shapes) {
            let globals = self.arguments[..shape.arguments].iter().chain([&self.callee]);
            let operands: Vec<_> = globals.map(|&global| b.variable(global)).collect();
            let call = if shape.has_result {
                b.assign(b.variable(result), b.typed(Op::CallIndirect, Type::WORD, &operands))
            } else {
                b.typed(Op::CallIndirect, Type::UNIT, &operands)
            };
            turn.push(b.when(b.equal(b.variable(number), b.word(own_number)), call));
        }
        let is_pending = b.compare(Comparison::Ne, b.variable(self.pending), b.word(0));
        b.block(&[b.while_loop(is_pending, b.block(&turn)), b.variable(result)])
    }
}
