//! The table: what each register is for.

use hourglass_codegen::{Convention, Operator, Processor, Register};

pub const EAX: Register = Register(0);
/// The spare. It is the one that a shift takes its count in, and it has a byte of its own.
pub const ECX: Register = Register(1);
pub const EDX: Register = Register(2);
pub const EBX: Register = Register(3);
pub const ESP: Register = Register(4);
const EBP: Register = Register(5);
const ESI: Register = Register(6);
const EDI: Register = Register(7);

/// The names of the low bytes of the first four.
pub const BYTE_NAMES: [&str; 4] = ["al", "cl", "dl", "bl"];

pub static I386: Processor = {
    let names = &["eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi"];
    let convention = Convention {
        arguments: &[EAX, EDX, EBX, ESI, EDI],
        result: EAX,
        link: None,
        stack_pointer: ESP,
        spare: ECX,
        callee: EBP,
    };
    let allocatable = &[EBX, ESI, EDI, EBP, EDX, EAX];
    let mut i386 = Processor::new(names, allocatable, convention, include_str!("../hir/linux.hir"));
    i386.clobbers = &[(Operator::Divide, &[EAX, EDX]), (Operator::Remainder, &[EAX, EDX])];
    i386.float_names = ["xmm0", "xmm1"];
    i386
};
