//! Rules on neighbouring machine instructions. Blocks are emitted with all their jumps, so those that need none lose
//! them here at every level; and a branch that may be too far for its field becomes a branch over a jump.

use std::ops::{Index, IndexMut, Range};

use crate::assembly::Asm;
use crate::assembly::Mnemonic::{J, Jr, Lw, Move, Sw};
use crate::symbol::Symbol;
use crate::variables::Origin;

/// SPIM's assembler loses the top two bits of a branch's offset, so its reach is less than MIPS's.
const REACH: usize = 8000;

type Code = Vec<(Asm, Origin)>;

/// A table with an entry for each of one function's labels, by number.
struct ByLabel<T> {
    first: u32,
    entries: Vec<T>,
}

impl<T: Clone> ByLabel<T> {
    fn new(labels: Range<u32>, value: T) -> Self {
        ByLabel { first: labels.start, entries: vec![value; labels.len()] }
    }
}

impl<T> Index<u32> for ByLabel<T> {
    type Output = T;

    fn index(&self, label: u32) -> &T {
        &self.entries[(label - self.first) as usize]
    }
}

impl<T> IndexMut<u32> for ByLabel<T> {
    fn index_mut(&mut self, label: u32) -> &mut T {
        &mut self.entries[(label - self.first) as usize]
    }
}

/// The label in this function that an instruction may go to.
fn target(instruction: &mut Asm) -> Option<&mut u32> {
    match instruction {
        Asm::Branch(.., Symbol::Local(label)) | Asm::Jump(J, Symbol::Local(label)) => Some(label),
        Asm::TableEntry(Symbol::Local(label)) | Asm::LoadAddress(_, Symbol::Local(label), _) => Some(label),
        _ => None,
    }
}

/// `labels` are the function's own, and `named` are those of them that something outside the code refers to.
pub fn improve(code: &mut Code, labels: Range<u32>, named: impl Iterator<Item = Symbol> + Clone) {
    thread_jumps(code, labels.clone());
    // The first sweep leaves labels unused, and only without them can the second see what stands side by side.
    for _ in 0..2 {
        let mut is_used = ByLabel::new(labels.clone(), false);
        for (instruction, _) in code.iter_mut() {
            if let Some(&mut label) = target(instruction) {
                is_used[label] = true;
            }
        }
        for symbol in named.clone() {
            if let Symbol::Local(label) = symbol {
                is_used[label] = true;
            }
        }
        // What is kept is never longer than what has been read, so it is written over the start of the same list.
        let mut kept = 0;
        for next in 0..code.len() {
            let line = code[next];
            if !matches!(line.0, Asm::Label(Symbol::Local(label)) if !is_used[label])
                && !is_needless(&code[..kept], line.0)
            {
                kept = without_jump_to(&mut code[..kept], line.0);
                code[kept] = line;
                kept += 1;
            }
        }
        code.truncate(kept);
    }
}

/// A jump to a jump goes straight on, and a jump to a return is that return.
fn thread_jumps(code: &mut Code, labels: Range<u32>) {
    const LONGEST_CHAIN: usize = 8;
    let mut leads_to = ByLabel::new(labels, None);
    let mut next = None;
    for &(instruction, _) in code.iter().rev() {
        match instruction {
            Asm::Label(Symbol::Local(label)) => leads_to[label] = next,
            Asm::Jump(J, Symbol::Local(_)) | Asm::One(Jr, _) => next = Some(instruction),
            _ => next = None,
        }
    }
    for (instruction, _) in code {
        for _ in 0..LONGEST_CHAIN {
            let is_jump = matches!(instruction, Asm::Jump(..));
            let Some(label) = target(instruction) else { break };
            match leads_to[*label] {
                Some(Asm::Jump(_, Symbol::Local(onward))) => *label = onward,
                Some(leave) if is_jump => *instruction = leave,
                _ => break,
            }
        }
    }
}

/// Whether an instruction cannot be reached after the code before it, or would change nothing there.
fn is_needless(before: &[(Asm, Origin)], instruction: Asm) -> bool {
    let Some(&(last, _)) = before.last() else { return false };
    match (last, instruction) {
        (_, Asm::Label(_)) => false,
        (Asm::Jump(J, _) | Asm::One(Jr, _), _) => true,
        (Asm::Two(Move, to, from), Asm::Two(Move, back, again)) => (to, from) == (again, back),
        (Asm::Memory(Sw, stored, offset, base), load) => load == Asm::Memory(Lw, stored, offset, base),
        _ => false,
    }
}

/// If `next` is a label that the code before it ends by jumping to, or by branching to over a jump, takes that jump out.
/// Gives how long that code then is.
fn without_jump_to(before: &mut [(Asm, Origin)], next: Asm) -> usize {
    let Asm::Label(label) = next else { return before.len() };
    let Some(last) = before.iter().rposition(|(earlier, _)| !matches!(earlier, Asm::Label(_))) else {
        return before.len();
    };
    match before[..=last] {
        [.., (Asm::Jump(J, target), _)] if target == label => {}
        [.., (Asm::Branch(branch, s, t, over), _), (Asm::Jump(J, target @ Symbol::Local(_)), _)] if over == label => {
            before[last - 1].0 = Asm::Branch(branch.opposite(), s, t, target);
        }
        _ => return before.len(),
    }
    before.copy_within(last + 1.., last);
    before.len() - 1
}

/// New labels are taken from the end of `labels`.
pub fn lengthen_far_branches(code: &mut Code, labels: &mut Range<u32>) {
    // A lengthened branch is two instructions, as `la` is, so none is ever more than that.
    if 2 * code.len() < REACH {
        return;
    }
    let mut positions = ByLabel::new(labels.clone(), 0);
    for (position, &(instruction, _)) in code.iter().enumerate() {
        if let Asm::Label(Symbol::Local(label)) = instruction {
            positions[label] = position;
        }
    }
    let is_far = |position: usize, instruction: Asm| match instruction {
        Asm::Branch(.., Symbol::Local(label)) => 2 * positions[label].abs_diff(position) >= REACH,
        _ => false,
    };
    // The code is spread out in place, from its end.
    let length = code.len();
    let far = (0..code.len()).filter(|&position| is_far(position, code[position].0)).count();
    code.resize(length + 2 * far, (Asm::Syscall, Origin::default()));
    let mut end = code.len();
    for position in (0..length).rev() {
        let (instruction, origin) = code[position];
        if let (Asm::Branch(branch, s, t, target), true) = (instruction, is_far(position, instruction)) {
            let over = Symbol::Local(labels.end);
            labels.end += 1;
            let longer = [Asm::Branch(branch.opposite(), s, t, over), Asm::Jump(J, target), Asm::Label(over)];
            code[end - 3..end].copy_from_slice(&longer.map(|instruction| (instruction, origin)));
            end -= 3;
        } else {
            code[end - 1] = (instruction, origin);
            end -= 1;
        }
    }
}
