//! The table: what each register is for.

use hourglass_codegen::{Convention, Processor, Register};
use hourglass_mips_machine::REGISTER_NAMES;

pub const ZERO: Register = Register(0);
pub const V0: Register = Register(2);
pub const A0: Register = Register(4);
pub const GP: Register = Register(28);
pub const SP: Register = Register(29);
pub const RA: Register = Register(31);

/// `$v1`, `$t9` and `$t8`, for what is spilled and for constants: a first operand or a result, a second operand, and a
/// value within one instruction's expansion.
pub const FIRST: Register = Register(3);
pub const SECOND: Register = Register(25);
pub const SCRATCH: Register = Register(24);

/// `$a0` to `$a3`, and `$t0` to `$t3`.
const ARGUMENTS: [Register; 8] = numbered([4, 5, 6, 7, 8, 9, 10, 11]);
/// `$t0` to `$t7`, `$s0` to `$s5`, `$fp`, the `$a` registers and `$v0`.
const ALLOCATABLE: [Register; 20] = numbered([8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 30, 7, 6, 5, 4, 2]);

pub static MIPS: Processor = {
    let convention = Convention {
        arguments: &ARGUMENTS,
        result: V0,
        link: Some(RA),
        stack_pointer: SP,
        spare: FIRST,
        callee: SECOND,
    };
    let mut mips = Processor::new(&REGISTER_NAMES, &ALLOCATABLE, convention, include_str!("../hir/primitives.hir"));
    mips.global_pointer = Some(GP);
    // `$s7` and `$s6`.
    mips.heap_registers = Some([Register(23), Register(22)]);
    mips.float_names = ["$f0", "$f2"];
    mips.primitives = &["copy_unaligned"];
    mips
};

#[inline]
pub fn name(register: Register) -> &'static str {
    REGISTER_NAMES[usize::from(register.0)]
}

const fn numbered<const N: usize>(numbers: [u8; N]) -> [Register; N] {
    let mut all = [ZERO; N];
    let mut index = 0;
    while index < N {
        all[index] = Register(numbers[index]);
        index += 1;
    }
    all
}
