//! The machine's instructions, and how they are written.

use hourglass_codegen::{FloatOperand, Labels, Register, Symbol};

use crate::registers::name;

/// A register of the floating-point unit. A `float64` takes an even one and the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FloatRegister(pub u8);

impl FloatRegister {
    /// Where an operand is put.
    pub fn of(operand: FloatOperand) -> FloatRegister {
        FloatRegister(2 * operand as u8)
    }

    /// Each register of a `float64`, with its word's offset in memory.
    pub fn halves(self) -> [(FloatRegister, i32); 2] {
        [(self, 0), (FloatRegister(self.0 + 1), 4)]
    }
}

impl std::fmt::Display for FloatRegister {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "$f{}", self.0)
    }
}

macro_rules! mnemonics {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mnemonic { $($variant,)* }

        impl Mnemonic {
            /// The start of a line: the name, indented and padded.
            fn column(self) -> &'static str {
                static PADDED: &[&str] = &[$(concat!("        ", $name, "        "),)*];
                let padded = PADDED[self as usize];
                &padded[..16.max(padded.len() - 7)]
            }
        }
    };
}

mnemonics! {
    Addu "addu" Subu "subu" Mul "mul" And "and" Or "or" Xor "xor" Slt "slt" Sltu "sltu"
    Addiu "addiu" Andi "andi" Ori "ori" Xori "xori" Slti "slti" Sltiu "sltiu"
    Sll "sll" Srl "srl" Sra "sra" Sllv "sllv" Srlv "srlv" Srav "srav"
    Li "li" La "la" Move "move" Div "div" Mflo "mflo" Mfhi "mfhi" Mtlo "mtlo" Mthi "mthi" Jr "jr" Jalr "jalr"
    Lw "lw" Sw "sw" Lbu "lbu" Sb "sb" Ulw "ulw" Usw "usw"
    Beq "beq" Bne "bne" Bltz "bltz" Blez "blez" Bgtz "bgtz" Bgez "bgez" J "j" Jal "jal"
    Lwc1 "lwc1" Swc1 "swc1" Mtc1 "mtc1" Mfc1 "mfc1" Movf "movf" Movt "movt" CvtDW "cvt.d.w" TruncWD "trunc.w.d"
    AddD "add.d" SubD "sub.d" MulD "mul.d" DivD "div.d" CEqD "c.eq.d" COltD "c.olt.d" COleD "c.ole.d"
}

impl Mnemonic {
    /// The branch that is taken when this one is not.
    pub fn opposite(self) -> Mnemonic {
        use Mnemonic::*;
        match self {
            Beq => Bne,
            Bne => Beq,
            Bltz => Bgez,
            Bgez => Bltz,
            Blez => Bgtz,
            Bgtz => Blez,
            _ => unreachable!("{self:?} is not a branch"),
        }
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
    FloatThree(Mnemonic, FloatRegister, FloatRegister, FloatRegister),
    FloatTwo(Mnemonic, FloatRegister, FloatRegister),
    /// To or from the floating-point unit.
    FloatMove(Mnemonic, Register, FloatRegister),
    FloatMemory(Mnemonic, FloatRegister, i32, Register),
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
    pub fn write(self, out: &mut String, labels: &mut Labels) {
        let mut label = |symbol, out: &mut String| labels.mention(symbol, out);
        let mut number = itoa::Buffer::new();
        match self {
            Asm::Label(_) => unreachable!("the listing defines labels"),
            Asm::Syscall => out.push_str("        syscall"),
            Asm::Three(mnemonic, d, s, t) => start(out, mnemonic, [d, s]).push_register(t),
            Asm::Two(mnemonic, d, s) => start(out, mnemonic, [d]).push_register(s),
            Asm::One(mnemonic, register) => start(out, mnemonic, []).push_register(register),
            Asm::Immediate(mnemonic, d, s, value) => start(out, mnemonic, [d, s]).push_str(number.format(value)),
            Asm::LoadImmediate(d, value) => start(out, Mnemonic::Li, [d]).push_str(number.format(value)),
            Asm::Jump(mnemonic, target) => label(target, start(out, mnemonic, [])),
            Asm::Branch(equality @ (Mnemonic::Beq | Mnemonic::Bne), s, t, target) => {
                label(target, start(out, equality, [s, t]))
            }
            Asm::Branch(mnemonic, s, _, target) => label(target, start(out, mnemonic, [s])),
            Asm::FloatThree(mnemonic, d, s, t) => start(out, mnemonic, []).push_str(&format!("{d}, {s}, {t}")),
            Asm::FloatTwo(mnemonic, d, s) => start(out, mnemonic, []).push_str(&format!("{d}, {s}")),
            Asm::FloatMove(mnemonic, own, float) => start(out, mnemonic, [own]).push_str(&float.to_string()),
            Asm::FloatMemory(mnemonic, float, offset, base) => {
                start(out, mnemonic, []).push_str(&format!("{float}, {offset}({})", name(base)))
            }
            Asm::LoadAddress(d, symbol, offset) => {
                label(symbol, start(out, Mnemonic::La, [d]));
                if offset != 0 {
                    out.extend(["+", number.format(offset)]);
                }
            }
            Asm::Memory(mnemonic, register, offset, base) => {
                start(out, mnemonic, [register]).push_str(number.format(offset));
                out.push('(');
                out.push_register(base);
                out.push(')');
            }
        }
    }
}

/// Appends an instruction as far as its last operand.
#[inline]
fn start<const N: usize>(out: &mut String, mnemonic: Mnemonic, registers: [Register; N]) -> &mut String {
    out.push_str(mnemonic.column());
    for register in registers {
        out.push_register(register);
        out.push_str(", ");
    }
    out
}

trait PushRegister {
    fn push_register(&mut self, register: Register);
}

impl PushRegister for String {
    /// A copy whose length is known here is a move or two, and any other is a call.
    #[inline]
    fn push_register(&mut self, register: Register) {
        match name(register) {
            name if name.len() == 3 => self.push_str(&name[..3]),
            name => self.push_str(name),
        }
    }
}
