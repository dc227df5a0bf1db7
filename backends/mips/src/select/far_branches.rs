//! A branch that may be too far for its field becomes a branch over a jump.

use hourglass_codegen::Code;
use rustc_hash::FxHashMap;

use crate::assembly::Asm;
use crate::assembly::Mnemonic::J;

/// SPIM's assembler loses the top two bits of a branch's offset, so its reach is less than MIPS's.
const REACH: usize = 8000;

pub fn lengthen(code: &mut Code<Asm>) {
    // A lengthened branch is two instructions, as `la` is, so no line is ever more than that.
    if 2 * code.lines.len() < REACH {
        return;
    }
    let lines = std::mem::take(&mut code.lines);
    let mut positions = FxHashMap::default();
    for (position, &(instruction, _)) in lines.iter().enumerate() {
        if let Asm::Label(label) = instruction {
            positions.insert(label, position);
        }
    }
    for (position, (instruction, origin)) in lines.into_iter().enumerate() {
        match instruction {
            Asm::Branch(branch, s, t, target) if 2 * positions[&target].abs_diff(position) >= REACH => {
                let over = code.new_label();
                let longer = [Asm::Branch(branch.opposite(), s, t, over), Asm::Jump(J, target), Asm::Label(over)];
                code.lines.extend(longer.map(|instruction| (instruction, origin)));
            }
            _ => code.lines.push((instruction, origin)),
        }
    }
}
