//! The table that describes a machine.

use crate::{Operator, Value};

/// A register, by a number below 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

/// How functions are called. Every register is the caller's to save.
#[derive(Clone, Copy, Debug)]
pub struct Convention {
    /// Where the first arguments go. The rest lie just under the callee's stack pointer, as that is on entry.
    pub arguments: &'static [Register],
    /// Where the result goes.
    pub result: Register,
    /// Where a call leaves its return address. Without one, a call pushes that.
    pub link: Option<Register>,
    /// The stack pointer. The stack grows down.
    pub stack_pointer: Register,
    /// One that is never allocated. The target may use it within any operation that has an operand on the stack.
    pub spare: Register,
    /// Where the address goes for an indirect call. It is not an argument, and is not the spare.
    pub callee: Register,
}

/// What the shared code needs to know of a machine.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Processor {
    /// Each register's name, by its number.
    pub register_names: &'static [&'static str],
    /// The registers that temporaries may have, best first. The arguments and the result are among them.
    pub allocatable: &'static [Register],
    /// How functions are called.
    pub convention: Convention,
    /// IR text that defines what the runtime library needs, and `report_failure`.
    pub runtime: &'static str,
    /// The allocatable registers that an operator's instructions change, besides their result.
    pub clobbers: &'static [(Operator, &'static [Register])],
    /// A register that points 32 KiB into the data. Without one, a label is an operand like any constant.
    pub global_pointer: Option<Register>,
    /// Where the allocator's `heap_next` and `heap_free` are kept, if not in memory.
    pub heap_registers: Option<[Register; 2]>,
    /// What the two [float operands](crate::FloatOperand) are called, in `show cfg`.
    pub float_names: [&'static str; 2],
    /// The names of its own [primitives](crate::Operation::Primitive).
    pub primitives: &'static [&'static str],
}

impl Processor {
    /// A machine with nothing special about it. Set the other fields afterwards.
    pub const fn new(
        register_names: &'static [&'static str],
        allocatable: &'static [Register],
        convention: Convention,
        runtime: &'static str,
    ) -> Self {
        Processor {
            register_names,
            allocatable,
            convention,
            runtime,
            clobbers: &[],
            global_pointer: None,
            heap_registers: None,
            float_names: ["f0", "f1"],
            primitives: &[],
        }
    }

    /// A register's name.
    pub fn name(&self, register: Register) -> &'static str {
        self.register_names[usize::from(register.0)]
    }
}

impl Convention {
    /// Where an argument is, as its callee starts.
    pub(crate) fn argument(&self, position: usize) -> Value {
        self.arguments.get(position).map_or_else(|| Value::Stack(self.argument_offset(position)), |&own| own.into())
    }

    /// The offset of one that is not in a register.
    pub(crate) fn argument_offset(&self, position: usize) -> i32 {
        -4 * (position + 1 - self.arguments.len()) as i32
    }

    /// How many bytes a call pushes.
    pub(crate) fn pushed_by_call(&self) -> i32 {
        if self.link.is_some() { 0 } else { 4 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RegisterSet(u32);

impl RegisterSet {
    pub fn contains(self, register: Register) -> bool {
        self.0 & 1 << register.0 != 0
    }

    pub fn insert(&mut self, register: Register) {
        self.0 |= 1 << register.0;
    }
}

impl std::ops::BitOrAssign for RegisterSet {
    fn bitor_assign(&mut self, other: RegisterSet) {
        self.0 |= other.0;
    }
}

impl FromIterator<Register> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = Register>>(registers: I) -> Self {
        RegisterSet(registers.into_iter().fold(0, |bits, register| bits | 1 << register.0))
    }
}
