//! Turns one line's instruction into machine words, exactly as SPIM does. This file has the real instructions, which
//! take several words when an operand is too large for its field; `pseudo` has the rest.

mod pseudo;

use crate::errors::{Caution, Mistake};
use crate::instructions::Opcode::{self, *};
use crate::instructions::{Bank, Field, Format, Instruction};
use crate::mnemonics::{Meaning, Mnemonic};
use crate::registers::{AT, GP, RA, ZERO};
use crate::syntax::{Operand, Value};
use crate::version::Version;

/// Which part of an address a word is still to be given, once every label has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Upper,
    /// The upper half, and one more if the lower half will be taken as negative.
    UpperWithCarry,
    /// What should have been that. SPIM 6 forgets the carry when a register is added between the two halves.
    UpperWithoutCarry,
    Lower,
    Branch,
    Jump,
}

pub type Fixup<'s> = (Part, Value<'s>);

/// Why a line cannot be expanded.
pub enum Refusal {
    Operands,
    Other(Mistake<'static>),
}

type Expanded = Result<(), Refusal>;

pub struct Expander<'s> {
    version: Version,
    /// The line's mnemonic, its words, and what is to be said of it.
    name: &'s str,
    pub words: Vec<(u32, Option<Fixup<'s>>)>,
    pub cautions: Vec<Caution<'s>>,
}

/// The operations that can take a register or a number as their last operand.
#[rustfmt::skip]
const TWINS: [(Opcode, Opcode); 10] = [
    (Add, Addi), (Addu, Addiu), (And, Andi), (Or, Ori), (Xor, Xori), (Slt, Slti), (Sltu, Sltiu),
    (Sllv, Sll), (Srlv, Srl), (Srav, Sra),
];

/// The numbers that an instruction's last field holds.
fn range(opcode: Opcode) -> std::ops::RangeInclusive<i32> {
    match Instruction::with(opcode).fields.last() {
        Some(Field::Signed) => -0x8000..=0x7FFF,
        Some(Field::Small(_)) => 0..=31,
        _ => 0..=0xFFFF,
    }
}

impl<'s> Expander<'s> {
    pub fn new(version: Version) -> Self {
        Expander { version, name: "", words: Vec::new(), cautions: Vec::new() }
    }

    /// Adds the words for a line. Labels that are already known have been replaced by their addresses.
    pub fn instruction(&mut self, name: &'s str, mnemonic: &Mnemonic, operands: &[Operand<'s>]) -> Expanded {
        self.name = name;
        match mnemonic.meaning {
            Meaning::Real(instruction) => self.real(instruction, operands),
            Meaning::Pseudo(pseudo) => self.pseudo(pseudo, operands),
        }
    }

    fn real(&mut self, instruction: &Instruction, operands: &[Operand<'s>]) -> Expanded {
        use Operand::{Register as R, Value as V};
        let opcode = instruction.opcode;
        match (opcode, self.version) {
            (Rfe, Version::Spim8) => self.cautions.push(Caution::ReturnFromException),
            (Break, _) if operands.first().and_then(|code| code.number()) == Some(1) => {
                self.cautions.push(Caution::DebuggersBreak)
            }
            (_, Version::Spim6) if !instruction.is_in_mips1 && opcode != Mul => {
                self.cautions.push(Caution::NotInMips1("this instruction"))
            }
            _ => {}
        }
        let twins = TWINS.into_iter().find(|&(plain, immediate)| opcode == plain || opcode == immediate);
        match (opcode, operands) {
            (_, &[R(d), R(s), right] | &[R(d @ s), right]) if twins.is_some() => {
                let (plain, immediate) = twins.unwrap_or((opcode, opcode));
                if opcode == immediate {
                    self.expect_in_range(immediate, right);
                }
                self.arithmetic(plain, d, s, right)?;
            }
            (Sub | Subu, &[R(d), R(s), right] | &[R(d @ s), right]) if right.number().is_some() => {
                let negated = Value::number(right.number().unwrap_or(0).wrapping_neg());
                self.arithmetic(if opcode == Sub { Add } else { Addu }, d, s, V(negated))?;
            }
            (Sub | Subu | Nor | Movn | Movz, &[R(d), R(s), right] | &[R(d @ s), right]) => {
                match (opcode, operands.len(), right.label()) {
                    (Nor, 2, _) => self.expect_in_range(Ori, right),
                    (Sub | Subu, _, Some(label)) => self.cautions.push(Caution::DefinedLater(label)),
                    _ => {}
                }
                let t = self.register_or_zero(right)?;
                self.registers(opcode, [d, s, t]);
            }
            (Mul, &[R(d), R(s), right] | &[R(d @ s), right]) => self.multiply(d, s, right)?,
            (Div | Divu, &[R(d), R(s), right] | &[R(d @ s), right @ V(_)]) => self.divide(opcode, Mflo, d, s, right)?,
            (Lui, &[R(d), V(value)]) if value.label.is_some() || !range(Lui).contains(&value.number) => {
                self.expect_in_range(Lui, V(value));
                self.load(d, value);
            }
            (Clz | Clo, &[R(d), R(s)]) => self.registers(opcode, [d, s, d]),
            (Beq | Bne | Beql | Bnel, &[R(s), right @ V(_), V(target)]) => {
                let t = self.register_or_zero(right)?;
                self.branch(opcode, [t, s], target);
            }
            (J | Jr, &[V(target)]) => self.later(J, &[], Part::Jump, target),
            (Jal | Jalr, &[V(target)]) => self.later(Jal, &[], Part::Jump, target),
            (J | Jr, &[R(s)] | &[R(_), R(s)]) => self.registers(Jr, [s]),
            (Jal | Jalr, &[R(s)]) => self.registers(Jalr, [RA, s]),
            (Jal | Jalr, &[R(d), R(s)]) => self.registers(Jalr, [d, s]),
            (Teq | Tne | Tge | Tgeu | Tlt | Tltu | Teqi | Tnei | Tgei | Tgeiu | Tlti | Tltiu, &[R(s), right]) => {
                self.trap(opcode, s, right)?
            }
            (Break | Hint, []) if instruction.fields.len() == 1 => self.words.push((instruction.bits, None)),
            (Break, &[V(code)]) => self.put(Break, &[code.number as u32]),
            (Hint, [_, _] | [_]) => self.words.push((instruction.bits, None)),
            _ => self.field_by_field(instruction, operands)?,
        }
        Ok(())
    }

    /// An instruction whose operands are just its fields.
    fn field_by_field(&mut self, instruction: &Instruction, operands: &[Operand<'s>]) -> Expanded {
        let is_flag = |field: &Field| matches!(field, Field::Reads(Bank::Flag, _) | Field::Writes(Bank::Flag, _));
        // The first flag need not be named.
        let names_flag = operands.len() == instruction.fields.len();
        let fields = instruction.fields.iter().filter(|field| names_flag || !is_flag(field));
        if self.version == Version::Spim6 && fields.clone().any(is_flag) {
            self.cautions.push(Caution::NotInMips1("a numbered flag"));
        }
        if fields.clone().count() != operands.len() {
            return Err(Refusal::Operands);
        }
        let mut word = instruction.bits;
        let mut fixup = None;
        for (&field, &operand) in fields.zip(operands) {
            let bank = if let Field::Reads(bank, _) | Field::Writes(bank, _) = field { Some(bank) } else { None };
            let is_move = matches!(instruction.opcode, Mfc1 | Mtc1);
            word |= field.put(match (field, bank, operand) {
                (_, Some(Bank::General | Bank::Special), Operand::Register(number)) => number.into(),
                (_, Some(Bank::Float), Operand::Register(number)) if is_move => number.into(),
                (_, Some(Bank::Float | Bank::Special), Operand::FloatRegister(number)) => {
                    if number % 2 == 1 && holds_double(instruction, field) {
                        return Err(Refusal::Other(Mistake::OddRegister));
                    }
                    number.into()
                }
                (_, Some(Bank::Flag), Operand::Value(Value { label: None, number: number @ 0..8, .. }))
                | (Field::Small(_) | Field::Unsigned, _, Operand::Value(Value { label: None, number, .. })) => {
                    number as u32
                }
                (Field::Branch, _, Operand::Value(target)) => {
                    fixup = Some((Part::Branch, target));
                    0
                }
                (Field::Address, ..) => return self.with_address(word, operand, 0),
                _ => return Err(Refusal::Operands),
            });
        }
        self.words.push((word, fixup));
        Ok(())
    }

    fn put(&mut self, opcode: Opcode, values: &[u32]) {
        self.words.push((Instruction::with(opcode).word(values), None));
    }

    fn registers<const N: usize>(&mut self, opcode: Opcode, registers: [u8; N]) {
        self.put(opcode, &registers.map(u32::from));
    }

    fn immediate(&mut self, opcode: Opcode, d: u8, s: u8, number: i32) {
        self.put(opcode, &[d.into(), s.into(), number as u32]);
    }

    /// An instruction whose last field waits for a label.
    fn later(&mut self, opcode: Opcode, values: &[u32], part: Part, value: Value<'s>) {
        self.words.push((Instruction::with(opcode).word(values), Some((part, value))));
    }

    fn branch<const N: usize>(&mut self, opcode: Opcode, registers: [u8; N], target: Value<'s>) {
        self.later(opcode, &registers.map(u32::from), Part::Branch, target);
    }

    /// Branches over the next `count` instructions.
    fn skip(&mut self, opcode: Opcode, registers: &[u8], count: u32) {
        self.put(opcode, &registers.iter().map(|&register| register.into()).chain([count + 1]).collect::<Vec<_>>());
    }

    fn load(&mut self, d: u8, value: Value<'s>) {
        let upper = value.number as u32 >> 16;
        let lower = value.number & 0xFFFF;
        if value.label.is_some() {
            self.later(Lui, &[AT.into()], Part::Upper, value);
            self.later(Ori, &[d.into(), AT.into()], Part::Lower, value);
        } else if upper == 0 {
            self.immediate(Ori, d, ZERO, lower);
        } else if lower == 0 {
            self.put(Lui, &[d.into(), upper]);
        } else {
            self.put(Lui, &[AT.into(), upper]);
            self.immediate(Ori, d, AT, lower);
        }
    }

    /// An operand as a register, by way of `$at` if it is a number.
    fn register(&mut self, operand: Operand<'s>) -> Result<u8, Refusal> {
        match operand {
            Operand::Register(register) => return Ok(register),
            Operand::Value(value) => self.load(AT, value),
            _ => return Err(Refusal::Operands),
        }
        Ok(AT)
    }

    fn register_or_zero(&mut self, operand: Operand<'s>) -> Result<u8, Refusal> {
        if operand.number() == Some(0) { Ok(ZERO) } else { self.register(operand) }
    }

    fn expect_in_range(&mut self, opcode: Opcode, operand: Operand) {
        let range = range(opcode);
        if operand.number().is_some_and(|number| !range.contains(&number)) {
            self.cautions.push(Caution::OutOfRange(self.name, *range.start(), *range.end()));
        }
    }

    /// One of the `TWINS`, named by its form for registers.
    fn arithmetic(&mut self, opcode: Opcode, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        let twin = TWINS.into_iter().find(|twins| twins.0 == opcode).map_or(opcode, |twins| twins.1);
        match (right.number(), right) {
            (Some(number), _) if range(twin).contains(&number) => self.immediate(twin, d, s, number),
            (Some(number), _) if matches!(twin, Sll | Srl | Sra) => {
                if !self.name.ends_with('v') {
                    return Err(Refusal::Other(Mistake::ShiftDistance));
                }
                self.immediate(twin, d, s, number);
            }
            (_, Operand::Value(value)) if s == ZERO && matches!(opcode, Add | Addu | Or) => self.load(d, value),
            _ => {
                let t = self.register(right)?;
                self.registers(opcode, [d, s, t]);
            }
        }
        Ok(())
    }

    fn memory(&mut self, opcode: Opcode, register: u8, address: Operand<'s>, extra: i32) -> Expanded {
        self.with_address(Instruction::with(opcode).word(&[register.into()]), address, extra)
    }

    /// Completes a load or a store with an address, which is `extra` bytes past the one that is written.
    fn with_address(&mut self, word: u32, address: Operand<'s>, extra: i32) -> Expanded {
        let (value, base) = match address {
            Operand::Indexed(value, base) => (value.plus(extra), base),
            Operand::Value(value) => (value.plus(extra), ZERO),
            _ => return Err(Refusal::Operands),
        };
        let complete = |base: u8, offset: i32| word | u32::from(base) << 21 | offset as u32 & 0xFFFF;
        // SPIM takes any 16 bits as they are, so `0xfffc` is -4.
        if value.label.is_none() && (-0x8000..=0xFFFF).contains(&value.number) {
            self.words.push((complete(base, value.number), None));
            return Ok(());
        }
        let loses_carry = self.version == Version::Spim6 && base != ZERO && value.label.is_some();
        self.later(Lui, &[AT.into()], if loses_carry { Part::UpperWithoutCarry } else { Part::UpperWithCarry }, value);
        if base != ZERO {
            self.registers(Addu, [AT, AT, base]);
        }
        self.words.push((complete(AT, 0), Some((Part::Lower, value))));
        Ok(())
    }

    fn trap(&mut self, opcode: Opcode, s: u8, right: Operand<'s>) -> Expanded {
        let traps = [(Teq, Teqi), (Tne, Tnei), (Tge, Tgei), (Tgeu, Tgeiu), (Tlt, Tlti), (Tltu, Tltiu)];
        let (plain, immediate) =
            traps.into_iter().find(|twins| twins.0 == opcode || twins.1 == opcode).unwrap_or(traps[0]);
        self.expect_in_range(immediate, right);
        match right.number().filter(|number| range(immediate).contains(number)) {
            Some(number) => self.put(immediate, &[s.into(), number as u32]),
            None => {
                let t = self.register(right)?;
                self.registers(plain, [s, t]);
            }
        }
        Ok(())
    }
}

/// Whether a field of an arithmetic instruction names a pair of registers.
fn holds_double(instruction: &Instruction, field: Field) -> bool {
    let (Float(operation), format) = (instruction.opcode, Format::of(instruction.bits)) else { return false };
    Format::Double == if matches!(field, Field::Writes(..)) { operation.result(format) } else { format }
}

/// The address of something that `.extern` has put where `$gp` reaches it.
pub fn by_global_pointer<'s>(address: u32) -> Operand<'s> {
    Operand::Indexed(Value::number(address.wrapping_sub(crate::GLOBAL_POINTER) as i32), GP)
}
