//! The machine's instructions.

use hourglass_codegen::{Register, Symbol, Value, Width};

use crate::registers::ESP;

#[derive(Clone, Copy, Debug)]
pub enum Asm {
    Label(Symbol),
    /// An address among the code: an entry of a jump table.
    Entry(Symbol),
    /// As in Intel's manuals, the destination comes first.
    Instruction(Mnemonic, [Option<Operand>; 3]),
}

impl Asm {
    pub fn new(mnemonic: Mnemonic, operands: &[Operand]) -> Asm {
        Asm::Instruction(mnemonic, std::array::from_fn(|position| operands.get(position).copied()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Register(Register),
    /// The low byte of one of the first four.
    Byte(Register),
    /// `xmm0` or `xmm1`.
    Float(u8),
    Immediate(Number),
    Memory(Size, Address),
}

/// A constant, which may be counted from a label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub label: Option<Symbol>,
    pub offset: i32,
}

/// `[base + 4 × index + displacement]`, or with `is_scaled` false `[base + index + displacement]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub base: Option<Register>,
    pub index: Option<Register>,
    pub is_scaled: bool,
    pub displacement: Number,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Byte,
    Word,
    Float,
}

impl Operand {
    pub fn constant(offset: i32) -> Operand {
        Operand::Immediate(Number { label: None, offset })
    }

    pub fn is_memory(self) -> bool {
        matches!(self, Operand::Memory(..))
    }
}

impl Address {
    pub fn new(base: Option<Register>, label: Option<Symbol>, offset: i32) -> Address {
        Address { base, index: None, is_scaled: false, displacement: Number { label, offset } }
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        match value {
            Value::Register(register) => Operand::Register(register),
            Value::Stack(offset) => Operand::Memory(Size::Word, Address::new(Some(ESP), None, offset)),
            Value::Constant(number) => Operand::constant(number),
            Value::Address(label) => Operand::Immediate(Number { label: Some(label), offset: 0 }),
        }
    }
}

impl From<Width> for Size {
    fn from(width: Width) -> Size {
        if width == Width::Byte { Size::Byte } else { Size::Word }
    }
}

macro_rules! mnemonics {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Mnemonic { $($variant,)* }

        impl Mnemonic {
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

mnemonics! {
    Mov "mov" Movzx "movzx" Lea "lea" Push "push" Pop "pop"
    Add "add" Sub "sub" And "and" Or "or" Xor "xor" Cmp "cmp" Imul "imul" Neg "neg" Cdq "cdq" Idiv "idiv"
    Shl "shl" Sar "sar" Shr "shr" Setl "setl" Setb "setb"
    Je "je" Jne "jne" Jl "jl" Jle "jle" Jg "jg" Jge "jge" Jb "jb" Jae "jae" Jmp "jmp" Call "call" Ret "ret" Int "int"
    Movsd "movsd" Addsd "addsd" Subsd "subsd" Mulsd "mulsd" Divsd "divsd" Cmpsd "cmpsd" Movd "movd"
    Cvtsi2sd "cvtsi2sd" Cvttsd2si "cvttsd2si"
}
