//! Input, output and halting. A machine with a console of its own keeps what that can do.

use hourglass_ir::{Comparison, Expr, FunctionId, Input, Op, Type, failure};

use super::Lowering;
use crate::symbols::{Console, FineInput};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn write(&self, node: Expr<'a>, value: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        match value.ty {
            Type::STRING => b.call(self.core.write_string, &[value]),
            Type::INT32 => b.call(self.core.write_integer, &[value]),
            _ if self.machine.has_console => node,
            Type::BYTE => b.call(self.runtime.function("write_byte"), &[value]),
            _ => b.call(self.core.write_integer, &[b.convert(Type::INT32, value)]),
        }
    }

    pub(super) fn read(&self, node: Expr<'a>, input: Input) -> Expr<'a> {
        let b = self.program.at(node.span);
        // A primitive that reads is the machine's own console, which the library's is built on.
        let console = self.console.filter(|_| !self.runtime.supplies(self.function));
        match (input, console) {
            (Input::Line, _) => b.call(self.core.read_line, &[]),
            (Input::Byte, Some(console)) => self.before_the_end(node, console.take_byte),
            (Input::SkipLine, Some(console)) => self.before_the_end(node, console.skip_line),
            (Input::Integer, Some(console)) => {
                self.integer(node, console, console.read_integer, failure::INPUT_OVERFLOW)
            }
            (Input::AtLineEnd, Some(console)) => b.call(console.at_line_end, &[]),
            (Input::AtInputEnd, Some(console)) => b.compare(Comparison::Lt, b.call(console.peek_byte, &[]), b.word(0)),
            (Input::ExactByte, _) => {
                b.convert(Type::INT32, b.call(FineInput::resolve(self.runtime).read_exact_byte, &[]))
            }
            (Input::WideInteger, Some(console)) => {
                self.integer(node, console, FineInput::resolve(self.runtime).read_int32, failure::WIDE_INPUT_OVERFLOW)
            }
            _ => node,
        }
    }

    /// A machine without a `halt` among its primitives can only come to the end of the entry, or fail.
    pub(super) fn halt(&self, node: Expr<'a>, status: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        match self.runtime.names.function("halt") {
            Some(halt) => b.typed(Op::While, Type::NEVER, &[b.bool(true), b.call(halt, &[status])]),
            None if self.function == self.program.entry() && status.constant() == Some(0) => b.return_with(None),
            None => b.block(&[status, b.fail("the program has halted, and this target cannot give its status", None)]),
        }
    }

    /// The value of `read`, which says in `input_fault` whether the program is to fail.
    fn integer(&self, node: Expr<'a>, console: Console, read: FunctionId, overflow: &str) -> Expr<'a> {
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let value = b.temporary(&mut statements, b.reinterpret(node.ty, b.call(read, &[])));
        for (fault, message) in [(1, failure::NO_INTEGER), (2, overflow)] {
            let fail = b.fail(&failure::own_or(self.program, node, message), None);
            statements.push(b.when(b.equal(b.variable(console.input_fault), b.word(fault)), fail));
        }
        b.sequence(statements, b.variable(value))
    }

    /// The value of `read`, which gives −1 if the input has ended.
    fn before_the_end(&self, node: Expr<'a>, read: FunctionId) -> Expr<'a> {
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let value = b.temporary(&mut statements, b.call(read, &[]));
        statements
            .push(b.when(b.equal(b.variable(value), b.word(-1)), b.fail(&failure::wording(self.program, node), None)));
        let result = if node.ty == Type::UNIT { b.nothing() } else { b.reinterpret(node.ty, b.variable(value)) };
        b.sequence(statements, result)
    }
}
