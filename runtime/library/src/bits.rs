//! Lowers each operation on bits to a call of the library, for a machine that has none.

use hourglass_ir::{Bitwise, Form, Kinds, Op};
use hourglass_passes::rewrite::{holding, wherever};

use crate::Runtime;
use crate::symbols::Bits;

pub(crate) fn lower(runtime: &Runtime) {
    let program = runtime.program;
    let library = Bits::resolve(runtime);
    wherever(program, holding(Kinds::BITS), |node| {
        let Op::Bitwise(operation) = node.op else { return node };
        let function = match operation {
            Bitwise::And => library.bit_and,
            Bitwise::Or => library.bit_or,
            Bitwise::Xor => library.bit_xor,
            Bitwise::ShiftLeft => library.shift_left,
            Bitwise::ShiftRight => library.shift_right,
            Bitwise::ShiftRightUnsigned => library.shift_right_unsigned,
        };
        program.at(node.span).call(function, node.operands)
    });
    program.note_removed(Form::Bits);
}
