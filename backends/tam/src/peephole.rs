//! Jump threading, and rules that replace two neighbouring instructions with one.

use hourglass_ir::IdMap;
use hourglass_tam_machine::Instruction::{self, *};
use hourglass_tam_machine::{Primitive as P, Register};

use crate::code::{Entry, Item, Label};

/// Each round can expose more; in practice two or three find nearly all.
const ROUNDS: usize = 4;

pub fn improve(code: &mut Vec<Entry>) {
    for _ in 0..ROUNDS {
        thread_jumps(code);
        combine(code);
    }
}

/// A jump to a jump goes straight on, and a jump to a return is that return.
fn thread_jumps(code: &mut [Entry]) {
    const LONGEST_CHAIN: usize = 16;
    let mut first_instruction = IdMap::<Label, Option<Item>>::default();
    let mut next = None;
    for entry in code.iter().rev() {
        match entry.item {
            Item::Label(label) => first_instruction[label] = next,
            Item::Instruction(..) | Item::TableEntry(_) => next = Some(entry.item),
            Item::Routine(_) => {}
        }
    }
    for entry in code {
        let (Item::Instruction(Jump(..) | JumpIf(..), Some(label)) | Item::TableEntry(label)) = entry.item else {
            continue;
        };
        let onward = |&label: &Label| {
            if let Some(Item::Instruction(Jump(..), onward)) = first_instruction[label] { onward } else { None }
        };
        let last = std::iter::successors(Some(label), onward).take(LONGEST_CHAIN).last().unwrap_or(label);
        entry.item = match (entry.item, first_instruction[last]) {
            (Item::Instruction(Jump(..), _), Some(end @ Item::Instruction(Return(..) | Halt, _))) => end,
            (Item::Instruction(jump, _), _) => Item::Instruction(jump, Some(last)),
            _ => Item::TableEntry(last),
        };
    }
}

/// Drops unused labels, code that nothing reaches and jumps to the next instruction, and applies [`pair`].
fn combine(code: &mut Vec<Entry>) {
    let mut used = IdMap::<Label, bool>::default();
    for entry in code.iter() {
        if let Item::Instruction(_, Some(label)) | Item::TableEntry(label) = entry.item {
            used[label] = true;
        }
    }
    let mut out: Vec<Entry> = Vec::with_capacity(code.len());
    for mut entry in code.drain(..) {
        match (out.last().map(|last| last.item), entry.item) {
            (_, Item::Label(label)) if !used[label] => continue,
            (_, Item::Label(label)) => {
                let before = out.iter().rposition(|earlier| !matches!(earlier.item, Item::Label(_)));
                if let Some(position) = before
                    .filter(|&at| matches!(out[at].item, Item::Instruction(Jump(..), target) if target == Some(label)))
                {
                    out.remove(position);
                }
            }
            (Some(Item::Instruction(Jump(..) | Return(..) | Halt, _) | Item::TableEntry(_)), Item::Instruction(..)) => {
                continue;
            }
            (Some(Item::Instruction(first, None)), Item::Instruction(second, None)) => {
                let frame = out[out.len() - 1].frame;
                if let Some(both) = pair(first, second, frame) {
                    out.pop();
                    entry.item = Item::Instruction(both, None);
                    entry.frame = frame;
                }
            }
            _ => {}
        }
        out.push(entry);
    }
    *code = out;
}

/// One instruction that does what two do. It takes the second one's source and failure.
fn pair(first: Instruction, second: Instruction, (frame, height): (Register, i32)) -> Option<Instruction> {
    Some(match (first, second) {
        (LoadLiteral(1), Primitive(P::Add)) | (LoadLiteral(-1), Primitive(P::Sub)) => Primitive(P::Succ),
        (LoadLiteral(1), Primitive(P::Sub)) | (LoadLiteral(-1), Primitive(P::Add)) => Primitive(P::Pred),
        (LoadAddress(d, r), LoadIndirect(n)) => Load(n, d, r),
        (Pop(n, first), Pop(m, second)) if n == m => Pop(m, first.checked_add(second)?),
        (Pop(kept, _), Return(result, _)) if result <= kept => second,
        (Load(n, low, r), Load(m, high, s))
            if r == s && r != Register::St && i32::from(low) + i32::from(n) == i32::from(high) && n + m <= 255 =>
        {
            // The second must not be loading what the first has just pushed.
            (r != frame || i32::from(high) + i32::from(m) <= height).then_some(Load(n + m, low, r))?
        }
        _ => return None,
    })
}
