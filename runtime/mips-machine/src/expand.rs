//! Turns each instruction into machine operations. A pseudo-instruction, or an operand too large for its field, takes
//! the same number of them as in SPIM, so that counts of instructions agree.

mod floats;

use self::floats::is_float_mnemonic;
use crate::image::Opcode::{self, *};
use crate::image::{AT, DISCARD, Operation, RA, ZERO};
use crate::syntax::{Operand, Value};

/// What an operation's immediate is still to be given, once every label has its address.
#[derive(Clone, Copy)]
pub enum Fixup<'s> {
    /// The index of a label, or of the operation this far ahead.
    Target(Value<'s>),
    Skip(usize),
    Upper(Value<'s>),
    Lower(Value<'s>),
}

pub struct Expander<'s> {
    pub out: Vec<(Operation, Option<Fixup<'s>>)>,
    /// Whether `mul` is a pseudo-instruction, as on MIPS I.
    pub is_mips1: bool,
}

type Expanded = Result<(), String>;

/// Operations on two registers, each with its form for an immediate if it has one.
#[rustfmt::skip]
fn three_register(name: &str) -> Option<(Opcode, Option<Opcode>)> {
    Some(match name {
        "add" | "addi" => (Add, Some(Addi)), "addu" | "addiu" => (Addu, Some(Addiu)),
        "and" | "andi" => (And, Some(Andi)), "or" | "ori" => (Or, Some(Ori)), "xor" | "xori" => (Xor, Some(Xori)),
        "slt" | "slti" => (Slt, Some(Slti)), "sltu" | "sltiu" => (Sltu, Some(Sltiu)),
        "sll" | "sllv" => (Sllv, Some(Sll)), "srl" | "srlv" => (Srlv, Some(Srl)), "sra" | "srav" => (Srav, Some(Sra)),
        "sub" => (Sub, None), "subu" => (Subu, None), "nor" => (Nor, None), "movn" => (Movn, None), "movz" => (Movz, None),
        _ => return None,
    })
}

#[rustfmt::skip]
fn plain(name: &str) -> Option<Opcode> {
    Some(match name {
        "lw" | "ll" => Lw, "lh" => Lh, "lhu" => Lhu, "lb" => Lb, "lbu" => Lbu, "lwl" => Lwl, "lwr" => Lwr,
        "sw" => Sw, "sh" => Sh, "sb" => Sb, "swl" => Swl, "swr" => Swr,
        "mult" => Mult, "multu" => Multu, "div" => Div, "divu" => Divu,
        "madd" => Madd, "maddu" => Maddu, "msub" => Msub, "msubu" => Msubu,
        "mfhi" => Mfhi, "mflo" => Mflo, "mthi" => Mthi, "mtlo" => Mtlo, "clz" => Clz, "clo" => Clo, "mfc0" => Mfc0, "mtc0" => Mtc0,
        "blez" => Blez, "bgtz" => Bgtz, "bltz" => Bltz, "bgez" => Bgez, "bltzal" => Bltzal, "bgezal" => Bgezal,
        "beq" | "beqz" => Beq, "bne" | "bnez" => Bne, "syscall" => Syscall, "break" => Break, "eret" => Eret,
        _ => return None,
    })
}

const PSEUDO: &str = "nop rfe move li la lui neg negu not abs b bal j jal jr jalr mul mulo mulou rem remu rol ror sc \
                      seq sne sgt sgtu sge sgeu sle sleu blt bltu bgt bgtu ble bleu bge bgeu ld sd ulw usw ulh ulhu ush \
                      teq tne tge tgeu tlt tltu teqi tnei tgei tgeiu tlti tltiu";

/// Some of the mnemonics, for suggestions.
pub fn mnemonics() -> impl Iterator<Item = &'static str> {
    "add addi addu addiu and andi ori xor slt slti sll srl sra sub subu beq bne beqz bnez lw sw lb sb div mult mfhi mflo syscall"
        .split(' ')
        .chain(PSEUDO.split(' '))
}

pub fn is_mnemonic(name: &str) -> bool {
    three_register(name).is_some()
        || plain(name).is_some()
        || PSEUDO.split(' ').any(|known| known == name)
        || is_float_mnemonic(name)
}

fn is_signed16(number: i32) -> bool {
    i16::try_from(number).is_ok()
}

pub fn word(number: i64) -> Result<i32, String> {
    if (i32::MIN.into()..=u32::MAX.into()).contains(&number) {
        Ok(number as i32)
    } else {
        Err("this number does not fit in 32 bits".into())
    }
}

impl<'s> Expander<'s> {
    fn put(&mut self, opcode: Opcode, [d, s, t]: [u8; 3], immediate: i32, fixup: Option<Fixup<'s>>) {
        self.out.push((Operation { opcode, d: if d == ZERO { DISCARD } else { d }, s, t, immediate }, fixup));
    }

    fn registers(&mut self, opcode: Opcode, d: u8, s: u8, t: u8) {
        self.put(opcode, [d, s, t], 0, None);
    }

    fn immediate(&mut self, opcode: Opcode, d: u8, s: u8, immediate: i32) {
        self.put(opcode, [d, s, ZERO], immediate, None);
    }

    /// Branches over the next `count` operations.
    fn skip(&mut self, opcode: Opcode, s: u8, t: u8, count: usize) {
        self.put(opcode, [ZERO, s, t], 0, Some(Fixup::Skip(count + 1)));
    }

    /// `lui` is kept as `ori` with all 32 bits.
    fn load(&mut self, d: u8, value: Value<'s>) -> Expanded {
        let number = word(value.number)?;
        if value.symbol.is_some() {
            self.put(Ori, [AT, ZERO, ZERO], 0, Some(Fixup::Upper(value)));
            self.put(Ori, [d, AT, ZERO], 0, Some(Fixup::Lower(value)));
        } else if number & 0xFFFF == 0 || number as u32 <= 0xFFFF {
            self.immediate(Ori, d, ZERO, number);
        } else {
            self.immediate(Ori, AT, ZERO, number & !0xFFFF);
            self.immediate(Ori, d, AT, number & 0xFFFF);
        }
        Ok(())
    }

    /// An operand as a register, by way of `$at` if it is a number.
    fn in_register(&mut self, operand: Operand<'s>) -> Result<u8, String> {
        match operand {
            Operand::Register(register) => Ok(register),
            Operand::Value(Value { symbol: None, number: 0 }) => Ok(ZERO),
            Operand::Value(value) => self.load(AT, value).map(|()| AT),
            _ => Err("expected a register or a number".into()),
        }
    }

    fn arithmetic(
        &mut self,
        (opcode, with_immediate): (Opcode, Option<Opcode>),
        d: u8,
        s: u8,
        right: Operand<'s>,
    ) -> Expanded {
        if let Operand::Value(Value { symbol: None, number }) = right {
            let number = word(number)?;
            match (opcode, with_immediate) {
                (Sub | Subu, _) if number != i32::MIN => {
                    let negated = Operand::Value(Value { symbol: None, number: (-number).into() });
                    return self.arithmetic(
                        if opcode == Sub { (Add, Some(Addi)) } else { (Addu, Some(Addiu)) },
                        d,
                        s,
                        negated,
                    );
                }
                (Sllv | Srlv | Srav, _) if !(0..32).contains(&number) => {
                    return Err("a shift is by 0 to 31 bits".into());
                }
                (And | Or | Xor, Some(short)) if number as u32 <= 0xFFFF => {
                    self.immediate(short, d, s, number);
                    return Ok(());
                }
                (And | Or | Xor, _) => {}
                (_, Some(short)) if is_signed16(number) => {
                    self.immediate(short, d, s, number);
                    return Ok(());
                }
                _ => {}
            }
        }
        let t = self.in_register(right)?;
        self.registers(opcode, d, s, t);
        Ok(())
    }

    fn memory(&mut self, opcode: Opcode, register: u8, address: Operand<'s>, extra: i64) -> Expanded {
        let (mut value, mut base) = match address {
            Operand::Indexed(value, base) => (value, base),
            Operand::Value(value) => (value, ZERO),
            _ => return Err("expected an address, such as `4($sp)` or a label".into()),
        };
        value.number += extra;
        let (mut offset, mut fixup) = (word(value.number)?, None);
        if value.symbol.is_some() || !is_signed16(offset) {
            self.put(Ori, [AT, ZERO, ZERO], offset & !0xFFFF, value.symbol.map(|_| Fixup::Upper(value)));
            if base != ZERO {
                self.registers(Addu, AT, AT, base);
            }
            (base, offset, fixup) = (AT, offset & 0xFFFF, value.symbol.map(|_| Fixup::Lower(value)));
        }
        let is_store = matches!(opcode, Sw | Sh | Sb | Swl | Swr | Sdc1);
        self.put(opcode, [if is_store { ZERO } else { register }, base, register], offset, fixup);
        Ok(())
    }

    /// Sets `$at` by `s < right` or its converse, and gives the branch on `$at` that is taken when the relation holds.
    fn compare(&mut self, relation: &str, s: u8, right: Operand<'s>) -> Result<Opcode, String> {
        let less = if relation.ends_with('u') { (Sltu, Some(Sltiu)) } else { (Slt, Some(Slti)) };
        let holds_if = |set: bool| if set { Bne } else { Beq };
        match (&relation[..2], right) {
            ("lt" | "ge", _) => self.arithmetic(less, AT, s, right).map(|()| holds_if(relation.starts_with("lt"))),
            (_, Operand::Value(Value { symbol: None, number })) if less.0 == Slt && word(number)? < i32::MAX => {
                let next = Operand::Value(Value { symbol: None, number: i64::from(word(number)?) + 1 });
                self.arithmetic(less, AT, s, next).map(|()| holds_if(relation.starts_with("le")))
            }
            _ => {
                let t = self.in_register(right)?;
                self.registers(less.0, AT, t, s);
                Ok(holds_if(relation.starts_with("gt")))
            }
        }
    }

    pub fn instruction(&mut self, name: &str, operands: &[Operand<'s>]) -> Expanded {
        use Operand::{Indexed, Register as R, Value as V};
        let to = |target| Some(Fixup::Target(target));
        match (three_register(name), plain(name), operands) {
            (Some(forms), _, &[R(d), R(s), right]) | (Some(forms), _, &[R(d @ s), right]) => {
                self.arithmetic(forms, d, s, right)?
            }
            (
                _,
                Some(opcode @ (Lw | Lh | Lhu | Lb | Lbu | Lwl | Lwr | Sw | Sh | Sb | Swl | Swr)),
                &[R(register), address],
            ) => self.memory(opcode, register, address, 0)?,
            (_, Some(opcode @ (Mult | Multu | Div | Divu | Madd | Maddu | Msub | Msubu)), &[R(s), R(t)]) => {
                self.registers(opcode, ZERO, s, t)
            }
            (_, Some(opcode @ (Mfhi | Mflo)), &[R(d)]) => self.registers(opcode, d, ZERO, ZERO),
            (_, Some(opcode @ (Mthi | Mtlo)), &[R(s)]) => self.registers(opcode, ZERO, s, ZERO),
            (_, Some(opcode @ (Clz | Clo | Mfc0)), &[R(d), R(s)]) => self.registers(opcode, d, s, ZERO),
            (_, Some(Mtc0), &[R(t), R(s)]) => self.registers(Mtc0, ZERO, s, t),
            (_, Some(opcode @ (Blez | Bgtz | Bltz | Bgez | Bltzal | Bgezal)), &[R(s), V(target)]) => {
                self.put(opcode, [RA, s, ZERO], 0, to(target))
            }
            (_, Some(opcode @ (Beq | Bne)), &[R(s), V(target)]) if name.ends_with('z') => {
                self.put(opcode, [ZERO, s, ZERO], 0, to(target))
            }
            (_, Some(opcode @ (Beq | Bne)), &[R(s), right, V(target)]) if !name.ends_with('z') => {
                let t = self.in_register(right)?;
                self.put(opcode, [ZERO, s, t], 0, to(target));
            }
            (_, Some(opcode @ (Syscall | Eret)), []) | (_, Some(opcode @ Break), [] | [V(_)]) => {
                self.registers(opcode, ZERO, ZERO, ZERO)
            }
            (None, None, _) if is_float_mnemonic(name) => self.float_instruction(name, operands)?,
            _ => match (name, operands) {
                ("nop" | "rfe", []) => self.immediate(Ori, ZERO, ZERO, 0),
                ("move", &[R(d), R(s)]) => self.registers(Addu, d, s, ZERO),
                ("li" | "la", &[R(d), V(value)]) => self.load(d, value)?,
                ("la", &[R(d), Indexed(value, s)]) => self.arithmetic((Addu, Some(Addiu)), d, s, V(value))?,
                ("lui", &[R(d), V(Value { symbol: None, number: number @ -0x8000..=0xFFFF })]) => {
                    self.immediate(Ori, d, ZERO, (number as i32) << 16)
                }
                ("neg" | "negu", &[R(d), R(t)] | &[R(d @ t)]) => {
                    self.registers(if name == "neg" { Sub } else { Subu }, d, ZERO, t)
                }
                ("not", &[R(d), R(s)] | &[R(d @ s)]) => self.registers(Nor, d, s, ZERO),
                ("abs", &[R(d), R(s)]) => {
                    (d != s).then(|| self.registers(Addu, d, s, ZERO));
                    self.skip(Bgez, s, ZERO, 1);
                    self.registers(Sub, d, ZERO, s);
                }
                ("b" | "j", &[V(target)]) => self.put(J, [ZERO; 3], 0, to(target)),
                ("bal" | "jal", &[V(target)]) => self.put(Jal, [RA, ZERO, ZERO], 0, to(target)),
                ("j" | "jr", &[R(s)]) => self.registers(Jr, ZERO, s, ZERO),
                ("jal" | "jalr", &[R(s)]) => self.registers(Jalr, RA, s, ZERO),
                ("jal" | "jalr", &[R(d), R(s)]) => self.registers(Jalr, d, s, ZERO),
                ("blt" | "bltu" | "bgt" | "bgtu" | "ble" | "bleu" | "bge" | "bgeu", &[R(s), right, V(target)]) => {
                    let branch = self.compare(&name[1..], s, right)?;
                    self.put(branch, [ZERO, AT, ZERO], 0, to(target));
                }
                ("sc", &[R(t), address]) => self.memory(Sw, t, address, 0).map(|()| self.immediate(Ori, t, ZERO, 1))?,
                ("ld" | "sd", &[R(first @ ..31), address]) => (0..2).try_for_each(|at| {
                    self.memory(if name == "ld" { Lw } else { Sw }, first + at, address, 4 * i64::from(at))
                })?,
                ("ulw", &[R(d), address]) => {
                    self.memory(Lwl, d, address, 3).and_then(|()| self.memory(Lwr, d, address, 0))?
                }
                ("usw", &[R(t), address]) => {
                    self.memory(Swl, t, address, 3).and_then(|()| self.memory(Swr, t, address, 0))?
                }
                ("ulh" | "ulhu", &[R(d), address]) => {
                    self.memory(Lbu, DISCARD + 1, address, 0)?;
                    self.memory(if name == "ulh" { Lb } else { Lbu }, d, address, 1)?;
                    self.immediate(Sll, d, d, 8);
                    self.registers(Or, d, d, DISCARD + 1);
                }
                ("ush", &[R(t), address]) => {
                    self.memory(Sb, t, address, 0)?;
                    self.immediate(Srl, DISCARD + 1, t, 8);
                    self.memory(Sb, DISCARD + 1, address, 1)?;
                }
                ("teq" | "teqi" | "tne" | "tnei", &[R(s), right]) => {
                    let t = self.in_register(right)?;
                    self.skip(if name.starts_with("teq") { Bne } else { Beq }, s, t, 1);
                    self.registers(Break, ZERO, ZERO, ZERO);
                }
                ("tge" | "tgeu" | "tgei" | "tgeiu" | "tlt" | "tltu" | "tlti" | "tltiu", &[R(s), right]) => {
                    let traps = self.compare(&name[1..], s, right)?;
                    self.skip(if traps == Beq { Bne } else { Beq }, AT, ZERO, 1);
                    self.registers(Break, ZERO, ZERO, ZERO);
                }
                (_, &[R(d), R(s), right] | &[R(d @ s), right]) => self.computation(name, d, s, right)?,
                _ => return Err(wrong_operands(name)),
            },
        }
        Ok(())
    }

    /// The pseudo-instructions that compute `d` from `s` and a register or a number.
    fn computation(&mut self, name: &str, d: u8, s: u8, right: Operand<'s>) -> Expanded {
        if let ("rol" | "ror", Operand::Value(Value { symbol: None, number })) = (name, right) {
            let left = (if name == "rol" { number } else { -number } & 31) as i32;
            self.immediate(Srl, AT, s, (32 - left) & 31);
            self.immediate(Sll, d, s, left);
            self.registers(Or, d, d, AT);
            return Ok(());
        }
        let (t, unsigned) = (self.in_register(right)?, name.ends_with('u'));
        let less = if unsigned { Sltu } else { Slt };
        match name {
            "mul" if !self.is_mips1 => self.registers(Mul, d, s, t),
            "mul" if t == ZERO => self.immediate(Ori, d, ZERO, 0),
            "mul" | "mulo" | "mulou" => {
                self.registers(if unsigned { Multu } else { Mult }, ZERO, s, t);
                if name != "mul" {
                    self.registers(Mfhi, AT, ZERO, ZERO);
                    if !unsigned {
                        self.registers(Mflo, d, ZERO, ZERO);
                        self.immediate(Sra, d, d, 31);
                    }
                    self.skip(Beq, AT, if unsigned { ZERO } else { d }, 1);
                    self.registers(Break, ZERO, ZERO, ZERO);
                }
                self.registers(Mflo, d, ZERO, ZERO);
            }
            "div" | "divu" | "rem" | "remu" => {
                if t != AT {
                    self.skip(Bne, t, ZERO, 1);
                    self.registers(Break, ZERO, ZERO, ZERO);
                }
                self.registers(if unsigned { Divu } else { Div }, ZERO, s, t);
                self.registers(if name.starts_with("div") { Mflo } else { Mfhi }, d, ZERO, ZERO);
            }
            "rol" | "ror" => {
                let (away, back) = if name == "rol" { (Sllv, Srlv) } else { (Srlv, Sllv) };
                self.registers(Subu, AT, ZERO, t);
                self.registers(back, AT, s, AT);
                self.registers(away, d, s, t);
                self.registers(Or, d, d, AT);
            }
            "sgt" | "sgtu" => self.registers(less, d, t, s),
            // SPIM branches on equality first, and then sets the result in one of two ways.
            "seq" | "sne" => {
                self.skip(Beq, s, t, 2);
                self.immediate(Ori, d, ZERO, (name == "sne").into());
                self.skip(Beq, ZERO, ZERO, 1);
                self.immediate(Ori, d, ZERO, (name == "seq").into());
            }
            "sge" | "sgeu" | "sle" | "sleu" => {
                self.skip(Bne, s, t, 2);
                self.immediate(Ori, d, ZERO, 1);
                self.skip(Beq, ZERO, ZERO, 1);
                if name.starts_with("sge") { self.registers(less, d, t, s) } else { self.registers(less, d, s, t) }
            }
            _ => return Err(wrong_operands(name)),
        }
        Ok(())
    }
}

fn wrong_operands(name: &str) -> String {
    format!("these are not the operands that `{name}` takes")
}
