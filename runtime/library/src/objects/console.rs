//! Input and output. A machine with a console of its own keeps what that can do.

use hourglass_ir::{Comparison, Expr, FunctionId, Input, Op, Type, failure};

use super::Lowering;

/// What `read_integer` gives instead of a number, with the message for each.
const READ_FAULTS: [(i32, &str); 2] = [(40_000, failure::NO_INTEGER), (40_001, failure::INPUT_OVERFLOW)];
const AT_END: [(i32, &str); 1] = [(-1, failure::END_OF_INPUT)];

impl<'a> Lowering<'_, 'a> {
    pub(super) fn console_operation(&self, node: Expr<'a>) -> Expr<'a> {
        let (b, core) = (self.program.at(node.span), self.core);
        match (node.op, node.operands, self.console) {
            (Op::Write, &[value], _) if value.ty == Type::STRING => b.call(core.write_string, &[value]),
            (Op::Write, &[value], _) if value.ty == Type::INT32 => b.call(core.write_integer, &[value]),
            (Op::Read(Input::Line), ..) => b.call(core.read_line, &[]),
            (Op::Write, &[value], Some(console)) if value.ty == Type::BYTE => b.call(console.write_byte, &[value]),
            (Op::Write, &[value], Some(_)) => b.call(core.write_integer, &[b.convert(Type::INT32, value)]),
            (Op::Read(Input::Byte), _, Some(console)) => self.checked_read(node, console.next_byte, &AT_END),
            (Op::Read(Input::SkipLine), _, Some(console)) => self.checked_read(node, console.skip_line, &AT_END),
            (Op::Read(Input::Integer), _, Some(console)) => self.checked_read(node, console.read_integer, &READ_FAULTS),
            (Op::Read(Input::AtLineEnd), _, Some(console)) => b.call(console.at_line_end, &[]),
            (Op::Read(Input::AtInputEnd), _, Some(console)) => {
                b.compare(Comparison::Lt, b.call(console.peek_byte, &[]), b.word(0))
            }
            _ => node,
        }
    }

    /// The value of `read`, which gives a word that is one of `faults` if the program is to fail.
    fn checked_read(&self, node: Expr<'a>, read: FunctionId, faults: &[(i32, &str)]) -> Expr<'a> {
        let (b, mut statements) = (self.program.at(node.span), Vec::new());
        let value = b.temporary(&mut statements, b.call(read, &[]));
        for &(code, message) in faults {
            statements.push(b.when(b.equal(b.variable(value), b.word(code)), b.fail(message, None)));
        }
        let result = if node.ty == Type::UNIT { b.nothing() } else { b.reinterpret(node.ty, b.variable(value)) };
        b.sequence(statements, result)
    }
}
