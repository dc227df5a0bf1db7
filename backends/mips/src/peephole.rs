//! Rules on neighbouring machine instructions. Blocks are emitted with all their jumps, so those that need none lose
//! them here at every level; and a branch that may be too far for its field becomes a branch over a jump.

use hourglass_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembly::Asm;
use crate::assembly::Mnemonic::{J, Jr, Lw, Move, Sw};
use crate::symbol::Symbol;

/// SPIM's assembler loses the top two bits of a branch's offset, so its reach is less than MIPS's.
const REACH: usize = 8000;

type Code = Vec<(Asm, Span)>;

fn target(instruction: &mut Asm) -> Option<&mut Symbol> {
    if let Asm::Branch(.., target) | Asm::Jump(J, target) = instruction { Some(target) } else { None }
}

/// `named` are the labels that something outside the code refers to.
pub fn improve(code: &mut Code, named: impl Iterator<Item = Symbol> + Clone) {
    thread_jumps(code);
    // The first sweep leaves labels unused, and only without them can the second see what stands side by side.
    for _ in 0..2 {
        let used: FxHashSet<Symbol> =
            code.iter_mut().filter_map(|(instruction, _)| target(instruction).copied()).chain(named.clone()).collect();
        let mut out = Code::with_capacity(code.len());
        code.drain(..)
            .filter(|line| !matches!(line.0, Asm::Label(label @ Symbol::Local(_)) if !used.contains(&label)))
            .for_each(|line| append(&mut out, line));
        *code = out;
    }
}

fn thread_jumps(code: &mut Code) {
    const LONGEST_CHAIN: usize = 8;
    let (mut leads_to, mut next) = (FxHashMap::default(), None);
    for &(instruction, _) in code.iter().rev() {
        match instruction {
            Asm::Label(label @ Symbol::Local(_)) => leads_to.extend(next.map(|next| (label, next))),
            Asm::Jump(J, Symbol::Local(_)) | Asm::One(Jr, _) => next = Some(instruction),
            _ => next = None,
        }
    }
    for (instruction, _) in code.iter_mut().filter(|_| !leads_to.is_empty()) {
        for _ in 0..LONGEST_CHAIN {
            let is_jump = matches!(instruction, Asm::Jump(..));
            match target(instruction).and_then(|target| Some((*leads_to.get(target)?, target))) {
                Some((Asm::Jump(_, onward), target)) => *target = onward,
                Some((leave, _)) if is_jump => *instruction = leave,
                _ => break,
            }
        }
    }
}

fn append(out: &mut Code, (instruction, span): (Asm, Span)) {
    let last =
        out.iter().rposition(|(earlier, _)| !matches!(instruction, Asm::Label(_)) || !matches!(earlier, Asm::Label(_)));
    let Some(last) = last else { return out.push((instruction, span)) };
    match (last.checked_sub(1).map(|before| out[before].0), out[last].0, instruction) {
        (_, Asm::Jump(J, target), Asm::Label(label)) if target == label => drop(out.remove(last)),
        (Some(Asm::Branch(branch, s, t, over)), Asm::Jump(J, target @ Symbol::Local(_)), Asm::Label(label))
            if over == label =>
        {
            out[last - 1].0 = Asm::Branch(branch.opposite(), s, t, target);
            out.remove(last);
        }
        (_, _, Asm::Label(_)) => {}
        (_, Asm::Jump(J, _) | Asm::One(Jr, _), _) => return,
        (_, Asm::Two(Move, to, from), Asm::Two(Move, back, again)) if (to, from) == (again, back) => return,
        (_, Asm::Memory(Sw, stored, offset, base), Asm::Memory(Lw, loaded, same_offset, same_base))
            if (stored, offset, base) == (loaded, same_offset, same_base) =>
        {
            return;
        }
        _ => {}
    }
    out.push((instruction, span));
}

pub fn lengthen_far_branches(code: &mut Code, label_count: &mut u32) {
    // A lengthened branch is two instructions, as `la` is, so none is ever more than that.
    if 2 * code.len() < REACH {
        return;
    }
    let labels: FxHashMap<_, _> = code
        .iter()
        .enumerate()
        .filter_map(|(at, line)| if let Asm::Label(label) = line.0 { Some((label, at)) } else { None })
        .collect();
    for (at, (instruction, span)) in std::mem::take(code).into_iter().enumerate() {
        match instruction {
            Asm::Branch(branch, s, t, target) if 2 * labels[&target].abs_diff(at) >= REACH => {
                let over = Symbol::Local(std::mem::replace(label_count, *label_count + 1));
                code.extend(
                    [Asm::Branch(branch.opposite(), s, t, over), Asm::Jump(J, target), Asm::Label(over)]
                        .map(|line| (line, span)),
                );
            }
            _ => code.push((instruction, span)),
        }
    }
}
