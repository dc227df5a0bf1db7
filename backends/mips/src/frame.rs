//! The stack frame, and where in the function it exists.
//!
//! From `$sp` up it holds the return address, the variables that live in memory, the slots, and the arguments that did
//! not fit in registers, which the caller has stored just under its own `$sp`. It is made on the way into the first
//! block that needs it, so a leaf routine has none, and nor has the base case of a recursion.

use hourglass_ir::Id;
use hourglass_library::References;

use crate::assembly::{ARGUMENTS, Register};
use crate::colour::{Home, Homes};
use crate::tac::{Class, Function, Instruction, Opcode, Operand, Temp};

pub struct Frame {
    pub size: i32,
    slots_start: i32,
    pub saves_return_address: bool,
    /// By block: whether the frame exists there.
    pub exists: Vec<bool>,
    /// The offsets that the collector visits whatever is live, which are zeroed when the frame is made.
    pub resident_references: References,
}

impl Frame {
    pub fn new(function: &Function, homes: &Homes, optimise: bool) -> Frame {
        let on_stack = function.parameter_count.saturating_sub(ARGUMENTS.len()) as i32;
        let instructions = || function.blocks.iter().flat_map(|block| &block.instructions);
        let mut frame = Frame {
            size: function.variables_end + 4 * (homes.slot_count as i32 + on_stack),
            slots_start: function.variables_end,
            saves_return_address: instructions().any(|instruction| matches!(instruction.opcode, Opcode::Call { .. })),
            exists: vec![false; function.blocks.len()],
            resident_references: function.variable_references.clone(),
        };
        for (index, info) in function.temps.iter().enumerate() {
            if let (Class::Resident, true, Home::Slot(slot)) =
                (info.class, info.is_reference, homes.of(Temp::new(index)))
            {
                let offset = frame.slot(slot);
                frame.resident_references.add_run(offset..offset + 4);
            }
        }

        let needs = |instruction: &Instruction| {
            matches!(instruction.opcode, Opcode::Call { .. } | Opcode::Parameter(8..))
                || instruction.operands.contains(&Operand::Temp(Temp::fixed(Register::SP)))
                || instruction.uses().chain(instruction.defines()).any(|temp| matches!(homes.of(temp), Home::Slot(_)))
        };
        let mut pending: Vec<_> =
            (0..function.blocks.len()).filter(|&block| function.blocks[block].instructions.iter().any(needs)).collect();
        if !pending.is_empty() && (!optimise || !frame.resident_references.is_empty()) {
            pending.push(0);
        }
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut frame.exists[block], true) {
                pending.extend(function.blocks[block].successors().map(Id::index));
            }
        }
        frame
    }

    /// A slot's offset from `$sp`.
    pub fn slot(&self, slot: u32) -> i32 {
        self.slots_start + 4 * slot as i32
    }
}

/// Where an argument that is not in a register is, from the caller's `$sp`.
pub fn argument_offset(position: usize) -> i32 {
    -4 * (position + 1 - ARGUMENTS.len()) as i32
}
