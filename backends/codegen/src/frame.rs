//! The stack frame, and where in the function it exists.
//!
//! From the stack pointer up it holds the variables that live in memory, the slots, and the arguments that did not fit in
//! registers. The return address is above those if the call pushed it, and is otherwise saved below them.
//!
//! It is made on the way into the first
//! block that needs it, which is *shrink-wrapping*. So a leaf routine has none, and nor has the base case of a recursion.

use hourglass_ir::Id;
use hourglass_library::References;
use hourglass_passes::dataflow::graph::Direction;

use crate::allocate::{Allocation, Storage};
use crate::tac::{Class, Function, Instruction, Opcode, Operand, Temp};

pub struct Frame {
    pub size: i32,
    slots_start: i32,
    pub makes_calls: bool,
    /// By block: whether the frame exists there.
    pub exists: Vec<bool>,
    /// The offsets that the collector visits whatever is live, which are zeroed when the frame is made.
    pub resident_references: References,
}

impl Frame {
    pub fn new(function: &Function, allocation: &Allocation, optimise: bool) -> Frame {
        let on_stack = function.parameter_count.saturating_sub(function.processor.convention.arguments.len()) as i32;
        let instructions = || function.blocks.iter().flat_map(|block| &block.instructions);
        let mut frame = Frame {
            size: function.variables_end + 4 * (allocation.slot_count as i32 + on_stack),
            slots_start: function.variables_end,
            makes_calls: instructions().any(|instruction| matches!(instruction.opcode, Opcode::Call { .. })),
            exists: Vec::new(),
            resident_references: function.variable_references.clone(),
        };
        for (index, info) in function.temps.iter().enumerate() {
            if info.class == Class::Resident
                && info.is_reference
                && let Some(Storage::Slot(slot)) = allocation.get(Temp::new(index))
            {
                let offset = frame.slot(slot);
                frame.resident_references.add_run(offset..offset + 4);
            }
        }

        frame.exists = where_needed(function, allocation, optimise && frame.resident_references.is_empty());
        frame
    }

    /// A slot's offset from the stack pointer.
    pub fn slot(&self, slot: u32) -> i32 {
        self.slots_start + 4 * slot as i32
    }
}

/// The blocks in which the frame exists. If it may be made late, that is a forward dataflow problem:
///
/// ```text
/// exists[b] = needs[b] ∨ exists[p] for any predecessor p
/// ```
fn where_needed(function: &Function, allocation: &Allocation, may_be_late: bool) -> Vec<bool> {
    let convention = &function.processor.convention;
    let needs_frame = |instruction: &Instruction| {
        let is_on_stack = |position| position as usize >= convention.arguments.len();
        matches!(instruction.opcode, Opcode::Call { .. })
            || matches!(instruction.opcode, Opcode::Parameter(position) if is_on_stack(position))
            || instruction.operands.contains(&Operand::Temp(Temp::fixed(convention.stack_pointer)))
            || instruction
                .uses()
                .chain(instruction.defines())
                .any(|temp| matches!(allocation.of(temp), Storage::Slot(_)))
    };
    let needs = function.blocks.iter().map(|block| block.instructions.iter().any(needs_frame));
    if !may_be_late {
        return vec![needs.into_iter().any(|needs| needs); function.blocks.len()];
    }
    function.flow(Direction::Forward).solve(needs.collect(), |_, _| {})
}
