//! The machine's registers and instructions, and how they are written.

use hourglass_mips_machine::REGISTER_NAMES;

use crate::symbol::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    pub const ZERO: Register = Register(0);
    pub const V0: Register = Register(2);
    pub const GP: Register = Register(28);
    pub const SP: Register = Register(29);
    pub const RA: Register = Register(31);
    /// `$v1`, `$t9` and `$t8`, for what is spilled and for constants: a first operand or a result, a second operand,
    /// and a value within one instruction's expansion.
    pub const FIRST: Register = Register(3);
    pub const SECOND: Register = Register(25);
    pub const SCRATCH: Register = Register(24);
    /// `$s7` and `$s6`: the allocator's `heap_next` and `heap_free`.
    pub const HEAP: [Register; 2] = [Register(23), Register(22)];

    /// `report_failure`'s fifth parameter, after the line, the column, the file and the message.
    pub const DETAIL: Register = ARGUMENTS[4];

    pub fn bit(self) -> u32 {
        1 << self.0
    }

    pub fn name(self) -> &'static str {
        REGISTER_NAMES[usize::from(self.0)]
    }
}

const fn registers<const N: usize>(numbers: [u8; N]) -> [Register; N] {
    let (mut all, mut index) = ([Register::ZERO; N], 0);
    while index < N {
        all[index] = Register(numbers[index]);
        index += 1;
    }
    all
}

/// `$a0` to `$a3`, and `$t0` to `$t3`.
pub const ARGUMENTS: [Register; 8] = registers([4, 5, 6, 7, 8, 9, 10, 11]);
/// `$t0` to `$t7`, `$s0` to `$s5`, `$fp`, the `$a` registers and `$v0`, in order of preference.
pub const ALLOCATABLE: [Register; 20] =
    registers([8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 30, 7, 6, 5, 4, 2]);

macro_rules! mnemonics {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mnemonic { $($variant,)* }

        impl Mnemonic {
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

mnemonics! {
    Addu "addu" Subu "subu" Mul "mul" And "and" Or "or" Xor "xor" Slt "slt" Sltu "sltu"
    Addiu "addiu" Andi "andi" Ori "ori" Xori "xori" Slti "slti" Sltiu "sltiu" Sll "sll" Srl "srl"
    Move "move" Div "div" Mflo "mflo" Mfhi "mfhi" Mtlo "mtlo" Mthi "mthi" Jr "jr" Jalr "jalr"
    Lw "lw" Sw "sw" Lbu "lbu" Sb "sb" Ulw "ulw" Usw "usw"
    Beq "beq" Bne "bne" Bltz "bltz" Blez "blez" Bgtz "bgtz" Bgez "bgez" J "j" Jal "jal"
}

impl Mnemonic {
    /// The branch that is taken when this one is not.
    pub fn opposite(self) -> Mnemonic {
        use Mnemonic::*;
        let pairs = [(Beq, Bne), (Bltz, Bgez), (Blez, Bgtz)];
        pairs
            .into_iter()
            .find_map(|(one, other)| (self == one).then_some(other).or((self == other).then_some(one)))
            .expect("a branch")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asm {
    Label(Symbol),
    Three(Mnemonic, Register, Register, Register),
    Immediate(Mnemonic, Register, Register, i32),
    Two(Mnemonic, Register, Register),
    One(Mnemonic, Register),
    /// A register, an offset and a base.
    Memory(Mnemonic, Register, i32, Register),
    LoadImmediate(Register, i32),
    LoadAddress(Register, Symbol, i32),
    /// The second register is left out where the branch compares with zero.
    Branch(Mnemonic, Register, Register, Symbol),
    Jump(Mnemonic, Symbol),
    Syscall,
}

impl Asm {
    /// How many machine instructions it is, at most.
    pub fn size(self) -> usize {
        match self {
            Asm::Label(_) => 0,
            Asm::LoadAddress(..) | Asm::Memory(Mnemonic::Ulw | Mnemonic::Usw, ..) => 2,
            Asm::LoadImmediate(_, value) if value as u32 > 0xFFFF => 2,
            _ => 1,
        }
    }

    /// Appends it, without a line feed. This is done for every instruction, so it avoids `format!`.
    pub fn write(self, out: &mut String, mut label: impl FnMut(Symbol, &mut String)) {
        let mut start = |name: &str, registers: &[Register]| {
            out.extend(["        ", name, &"        "[name.len()..]]);
            for (position, register) in registers.iter().enumerate() {
                out.extend([if position > 0 { ", " } else { "" }, register.name()]);
            }
        };
        match self {
            Asm::Label(symbol) => {
                label(symbol, out);
                return out.push(':');
            }
            Asm::Syscall => return out.push_str("        syscall"),
            Asm::Three(mnemonic, d, s, t) => return start(mnemonic.name(), &[d, s, t]),
            Asm::Two(mnemonic, d, s) => return start(mnemonic.name(), &[d, s]),
            Asm::One(mnemonic, register) => return start(mnemonic.name(), &[register]),
            Asm::Jump(mnemonic, target) => {
                start(mnemonic.name(), &[]);
                return label(target, out);
            }
            Asm::Immediate(mnemonic, d, s, _) | Asm::Branch(mnemonic @ (Mnemonic::Beq | Mnemonic::Bne), d, s, _) => {
                start(mnemonic.name(), &[d, s])
            }
            Asm::Memory(mnemonic, register, ..) | Asm::Branch(mnemonic, register, ..) => {
                start(mnemonic.name(), &[register])
            }
            Asm::LoadImmediate(register, _) => start("li", &[register]),
            Asm::LoadAddress(register, ..) => start("la", &[register]),
        }
        out.push_str(", ");
        match self {
            Asm::Branch(.., target) | Asm::LoadAddress(_, target, 0) => label(target, out),
            Asm::LoadAddress(_, target, offset) => {
                label(target, out);
                out.extend(["+", itoa::Buffer::new().format(offset)]);
            }
            Asm::Memory(_, _, offset, base) => out.extend([itoa::Buffer::new().format(offset), "(", base.name(), ")"]),
            Asm::Immediate(.., value) | Asm::LoadImmediate(_, value) => out.push_str(itoa::Buffer::new().format(value)),
            _ => {}
        }
    }
}
