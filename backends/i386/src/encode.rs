//! An assembler of two passes. The first finds where each label is, and the second makes the bytes, with `iced-x86`.
//!
//! An operand that has a label always takes four bytes, so each instruction is as long in the first pass as in the second.

use hourglass_codegen::{Symbol, Word};
use hourglass_ir::Program;
use hourglass_plugin::BuildError;
use hourglass_source::Span;
use iced_x86::{Code, Encoder, IcedError, Instruction, MemoryOperand, Register};
use rustc_hash::FxHashMap;

use crate::assembly::{Address, Asm, Mnemonic, Number, Operand, Size};
use crate::elf::{Image, PAGE, TEXT_START};
use crate::program::Compiled;

struct Assembler {
    encoder: Encoder,
    labels: FxHashMap<Symbol, u32>,
    is_last_pass: bool,
}

pub fn image(program: &Program, compiled: &Compiled) -> Result<Image, BuildError> {
    let mut assembler = Assembler { encoder: Encoder::new(32), labels: FxHashMap::default(), is_last_pass: false };
    let mut pass = |is_last_pass| {
        assembler.is_last_pass = is_last_pass;
        let fault = |error| BuildError::internal(&format!("the i386 code cannot be encoded: {error}"), Span::NONE);
        assembler.pass(program, compiled).map_err(fault)
    };
    pass(false)?;
    pass(true)
}

impl Assembler {
    fn pass(&mut self, program: &Program, compiled: &Compiled) -> Result<Image, IcedError> {
        let mut image = Image::default();
        let mut next = TEXT_START;
        for &instruction in &compiled.start_up {
            next += self.assemble(instruction, next)?;
        }
        image.functions.push(("_start".to_owned(), TEXT_START..next));
        for routine in &compiled.routines {
            let start = next;
            for &(instruction, origin) in &routine.code {
                if image.spans.last().is_none_or(|&(_, span)| span != origin.span) {
                    image.spans.push((next, origin.span));
                }
                next += self.assemble(instruction, next)?;
            }
            let name = routine.function.map_or("library_entries".to_owned(), |id| Symbol::Code(id).spelling(program));
            image.functions.push((name, start..next));
        }
        image.text = self.encoder.take_buffer();

        image.data_start = next.next_multiple_of(PAGE);
        for content in compiled.linked.data.iter().filter(|content| content.zeros == 0) {
            self.labels.insert(content.label, image.data_start + image.data.len() as u32);
            for &word in &content.words {
                let value = match word {
                    Word::Number(number) => number as u32,
                    Word::Address(label) => self.address_of(label),
                };
                image.data.extend(value.to_le_bytes());
            }
            image.data.extend(content.bytes);
            image.data.resize(image.data.len().next_multiple_of(4), 0);
        }
        image.data.extend([0; 4]);
        for global in compiled.linked.data.iter().filter(|content| content.zeros > 0) {
            self.labels.insert(global.label, image.data_start + image.data.len() as u32 + image.zeros);
            image.zeros += global.zeros as u32;
        }
        Ok(image)
    }

    /// Gives the instruction's length.
    fn assemble(&mut self, instruction: Asm, address: u32) -> Result<u32, IcedError> {
        match instruction {
            Asm::Label(label) => {
                self.labels.insert(label, address);
                Ok(0)
            }
            Asm::Entry(target) => {
                for byte in self.address_of(target).to_le_bytes() {
                    self.encoder.write_u8(byte);
                }
                Ok(4)
            }
            Asm::Instruction(mnemonic, operands) => {
                let instruction = self.instruction(opcode(mnemonic, operands), operands)?;
                self.encoder.encode(&instruction, address.into()).map(|length| length as u32)
            }
        }
    }

    fn address_of(&self, label: Symbol) -> u32 {
        if self.is_last_pass { self.labels[&label] } else { TEXT_START }
    }

    fn value(&self, Number { label, offset }: Number) -> i32 {
        label.map_or(0, |label| self.address_of(label) as i32).wrapping_add(offset)
    }

    fn memory(&self, Address { base, index, is_scaled, displacement }: Address) -> MemoryOperand {
        let [base, index] = [base, index].map(|own| own.map_or(Register::None, |own| register(own.into())));
        // A size of 1 grows to 4 if the number needs that.
        let size = if displacement.label.is_some() { 4 } else { u32::from(displacement.offset != 0) };
        let scale = if is_scaled { 4 } else { 1 };
        MemoryOperand::new(base, index, scale, self.value(displacement).into(), size, false, Register::None)
    }

    fn instruction(&self, code: Code, operands: [Option<Operand>; 3]) -> Result<Instruction, IcedError> {
        use Operand::{Immediate, Memory};
        match operands {
            [None, ..] => Ok(Instruction::with(code)),
            [Some(Immediate(number)), ..] if code == Code::Int_imm8 => Instruction::with1(code, number.offset),
            [Some(Immediate(target)), ..] => Instruction::with_branch(code, self.value(target) as u64),
            [Some(Memory(_, only)), None, _] => Instruction::with1(code, self.memory(only)),
            [Some(only), None, _] => Instruction::with1(code, register(only)),
            [Some(to), Some(from), Some(Immediate(number))] => {
                Instruction::with3(code, register(to), register(from), self.value(number))
            }
            [Some(Memory(_, to)), Some(Immediate(from)), _] => {
                Instruction::with2(code, self.memory(to), self.value(from))
            }
            [Some(Memory(_, to)), Some(from), _] => Instruction::with2(code, self.memory(to), register(from)),
            [Some(to), Some(Immediate(from)), _] => Instruction::with2(code, register(to), self.value(from)),
            [Some(to), Some(Memory(_, from)), _] => Instruction::with2(code, register(to), self.memory(from)),
            [Some(to), Some(from), _] => Instruction::with2(code, register(to), register(from)),
        }
    }
}

fn register(operand: Operand) -> Register {
    match operand {
        Operand::Register(own) => Register::EAX + u32::from(own.0),
        Operand::Byte(own) => Register::AL + u32::from(own.0),
        Operand::Float(number) => Register::XMM0 + u32::from(number),
        Operand::Immediate(_) | Operand::Memory(..) => Register::None,
    }
}

/// One mnemonic has several opcodes, by the kinds of its operands. `rm` is a register or memory.
fn opcode(mnemonic: Mnemonic, [first, second, third]: [Option<Operand>; 3]) -> Code {
    use Code::*;
    let to_memory = first.is_some_and(Operand::is_memory);
    let is_immediate = |operand| matches!(operand, Some(Operand::Immediate(_)));
    let by_operands = |[load, store, short, long]: [Code; 4]| match second {
        Some(Operand::Immediate(Number { label: None, offset: -128..128 })) => short,
        Some(Operand::Immediate(_)) => long,
        _ if to_memory => store,
        _ => load,
    };
    let either = |condition, yes, no| if condition { yes } else { no };
    match mnemonic {
        Mnemonic::Mov if matches!(first, Some(Operand::Memory(Size::Byte, _))) => {
            either(is_immediate(second), Mov_rm8_imm8, Mov_rm8_r8)
        }
        Mnemonic::Mov if is_immediate(second) => either(to_memory, Mov_rm32_imm32, Mov_r32_imm32),
        Mnemonic::Mov => either(to_memory, Mov_rm32_r32, Mov_r32_rm32),
        Mnemonic::Add => by_operands([Add_r32_rm32, Add_rm32_r32, Add_rm32_imm8, Add_rm32_imm32]),
        Mnemonic::Sub => by_operands([Sub_r32_rm32, Sub_rm32_r32, Sub_rm32_imm8, Sub_rm32_imm32]),
        Mnemonic::And => by_operands([And_r32_rm32, And_rm32_r32, And_rm32_imm8, And_rm32_imm32]),
        Mnemonic::Or => by_operands([Or_r32_rm32, Or_rm32_r32, Or_rm32_imm8, Or_rm32_imm32]),
        Mnemonic::Xor => by_operands([Xor_r32_rm32, Xor_rm32_r32, Xor_rm32_imm8, Xor_rm32_imm32]),
        Mnemonic::Cmp => by_operands([Cmp_r32_rm32, Cmp_rm32_r32, Cmp_rm32_imm8, Cmp_rm32_imm32]),
        Mnemonic::Imul => either(is_immediate(third), Imul_r32_rm32_imm32, Imul_r32_rm32),
        Mnemonic::Shl => either(is_immediate(second), Shl_rm32_imm8, Shl_rm32_CL),
        Mnemonic::Sar => either(is_immediate(second), Sar_rm32_imm8, Sar_rm32_CL),
        Mnemonic::Shr => either(is_immediate(second), Shr_rm32_imm8, Shr_rm32_CL),
        Mnemonic::Jmp => either(is_immediate(first), Jmp_rel32_32, Jmp_rm32),
        Mnemonic::Call => either(is_immediate(first), Call_rel32_32, Call_rm32),
        Mnemonic::Movsd => either(to_memory, Movsd_xmmm64_xmm, Movsd_xmm_xmmm64),
        Mnemonic::Movzx => Movzx_r32_rm8,
        Mnemonic::Lea => Lea_r32_m,
        Mnemonic::Push => Push_rm32,
        Mnemonic::Pop => Pop_rm32,
        Mnemonic::Neg => Neg_rm32,
        Mnemonic::Cdq => Cdq,
        Mnemonic::Idiv => Idiv_rm32,
        Mnemonic::Setl => Setl_rm8,
        Mnemonic::Setb => Setb_rm8,
        Mnemonic::Je => Je_rel32_32,
        Mnemonic::Jne => Jne_rel32_32,
        Mnemonic::Jl => Jl_rel32_32,
        Mnemonic::Jle => Jle_rel32_32,
        Mnemonic::Jg => Jg_rel32_32,
        Mnemonic::Jge => Jge_rel32_32,
        Mnemonic::Jb => Jb_rel32_32,
        Mnemonic::Jae => Jae_rel32_32,
        Mnemonic::Ret => Retnd,
        Mnemonic::Int => Int_imm8,
        Mnemonic::Addsd => Addsd_xmm_xmmm64,
        Mnemonic::Subsd => Subsd_xmm_xmmm64,
        Mnemonic::Mulsd => Mulsd_xmm_xmmm64,
        Mnemonic::Divsd => Divsd_xmm_xmmm64,
        Mnemonic::Cmpsd => Cmpsd_xmm_xmmm64_imm8,
        Mnemonic::Movd => Movd_rm32_xmm,
        Mnemonic::Cvtsi2sd => Cvtsi2sd_xmm_rm32,
        Mnemonic::Cvttsd2si => Cvttsd2si_r32_xmmm64,
    }
}
