//! The operations that programs spend their time in, for as long as nothing goes wrong.

use super::Machine;
use crate::decode::Operation;
use crate::instructions::Opcode;
use crate::registers::{RA, SP};

/// What follows an operation.
#[derive(Clone, Copy)]
pub enum Onward {
    Next,
    /// The operation at this index.
    Jump(usize),
}

impl Machine<'_> {
    /// Executes the operation at `index`, where `link` is the next one's address. Gives `None`, having done nothing, if
    /// it is a rare one or cannot go as usual.
    #[inline(always)]
    pub(super) fn common<const FOLLOWS_CALLS: bool>(
        &mut self,
        operation: Operation,
        index: usize,
        link: i32,
    ) -> Option<Onward> {
        let Operation { opcode, d, s, t, immediate } = operation;
        use Opcode::*;
        let r = &mut self.registers;
        let address = r[s].wrapping_add(immediate) as u32;
        let branch_if = |taken: bool| Some(if taken { Onward::Jump(immediate as usize) } else { Onward::Next });
        match opcode {
            Add => r[d] = r[s].checked_add(r[t])?,
            Addi => r[d] = r[s].checked_add(immediate)?,
            Sub => r[d] = r[s].checked_sub(r[t])?,
            Addu => r[d] = r[s].wrapping_add(r[t]),
            Addiu => r[d] = r[s].wrapping_add(immediate),
            Subu => r[d] = r[s].wrapping_sub(r[t]),
            And => r[d] = r[s] & r[t],
            Andi => r[d] = r[s] & immediate,
            Or => r[d] = r[s] | r[t],
            Ori => r[d] = r[s] | immediate,
            Xor => r[d] = r[s] ^ r[t],
            Xori => r[d] = r[s] ^ immediate,
            Nor => r[d] = !(r[s] | r[t]),
            Slt => r[d] = (r[s] < r[t]).into(),
            Slti => r[d] = (r[s] < immediate).into(),
            Sltu => r[d] = ((r[s] as u32) < r[t] as u32).into(),
            Sltiu => r[d] = ((r[s] as u32) < immediate as u32).into(),
            Sll => r[d] = r[s].wrapping_shl(immediate as u32),
            Srl => r[d] = (r[s] as u32).wrapping_shr(immediate as u32) as i32,
            Sra => r[d] = r[s].wrapping_shr(immediate as u32),
            Mul => {
                let product = i64::from(r[s]) * i64::from(r[t]);
                r[d] = product as i32;
                self.set_product(product);
            }
            Mult => {
                let product = i64::from(r[s]) * i64::from(r[t]);
                self.set_product(product);
            }
            Div if r[s] != i32::MIN && !matches!(r[t], 0 | -1) => (self.lo, self.hi) = (r[s] / r[t], r[s] % r[t]),
            Mfhi => r[d] = self.hi,
            Mflo => r[d] = self.lo,

            Lw => r[d] = i32::from_le_bytes(*self.memory.at(address)?),
            Lb => r[d] = i8::from_le_bytes(*self.memory.at(address)?).into(),
            Lbu => r[d] = u8::from_le_bytes(*self.memory.at(address)?).into(),
            Sw => *self.memory.at(address)? = r[t].to_le_bytes(),
            Sb => *self.memory.at(address)? = [r[t] as u8],

            Beq => return branch_if(r[s] == r[t]),
            Bne => return branch_if(r[s] != r[t]),
            Blez => return branch_if(r[s] <= 0),
            Bgtz => return branch_if(r[s] > 0),
            Bltz => return branch_if(r[s] < 0),
            Bgez => return branch_if(r[s] >= 0),
            J => return branch_if(true),
            Jr => {
                let target = self.image.index_of(r[s] as u32)?;
                // Through any other register it may be just a jump.
                return (!FOLLOWS_CALLS || self.calls.leave(target) || s != RA).then_some(Onward::Jump(target));
            }
            Jal => {
                if FOLLOWS_CALLS {
                    self.calls.enter(index, r[SP])?;
                }
                r[RA] = link;
                return branch_if(true);
            }
            Jalr => {
                let target = self.image.index_of(r[s] as u32)?;
                if FOLLOWS_CALLS {
                    self.calls.enter(index, r[SP])?;
                }
                r[d] = link;
                return Some(Onward::Jump(target));
            }
            _ => return None,
        }
        Some(Onward::Next)
    }
}
