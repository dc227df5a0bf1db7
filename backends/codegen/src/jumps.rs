//! Rules on neighbouring operations. Blocks are emitted with all their jumps, so those that need none lose them here, at
//! every level.

use std::ops::{Index, IndexMut, Range};

use crate::Operation::{self, Branch, Jump, JumpTable, Label, Move, Return, TableEntry};
use crate::Symbol::{self, Local};
use crate::Value::{Address, Register};
use crate::emit::Line;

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

/// The label in this function that an operation may go to.
fn target(operation: &mut Operation) -> Option<&mut u32> {
    match operation {
        Branch { target: Local(label), .. } | Jump(Address(Local(label))) => Some(label),
        TableEntry(Local(label)) | JumpTable { table: Local(label), .. } => Some(label),
        _ => None,
    }
}

/// `labels` are the function's own, and `named` are those of them that something outside the code refers to.
pub fn tidy(code: &mut Vec<Line>, labels: Range<u32>, named: impl Iterator<Item = Symbol> + Clone) {
    thread_jumps(code, labels.clone());
    // The first sweep leaves labels unused, and only without them can the second see what stands side by side.
    for _ in 0..2 {
        let mut is_used = ByLabel::new(labels.clone(), false);
        for line in code.iter_mut() {
            if let Some(&mut label) = target(&mut line.operation) {
                is_used[label] = true;
            }
        }
        for symbol in named.clone() {
            if let Local(label) = symbol {
                is_used[label] = true;
            }
        }
        // What is kept is never longer than what has been read, so it is written over the start of the same list.
        let mut kept = 0;
        for next in 0..code.len() {
            let line = code[next];
            if !matches!(line.operation, Label(Local(label)) if !is_used[label])
                && !is_needless(&code[..kept], &line.operation)
            {
                if let Label(label) = line.operation {
                    kept = without_jump_to(&mut code[..kept], label);
                }
                code[kept] = line;
                kept += 1;
            }
        }
        code.truncate(kept);
    }
}

/// A jump to a jump goes straight on, and a jump to a return is that return.
fn thread_jumps(code: &mut [Line], labels: Range<u32>) {
    const LONGEST_CHAIN: usize = 8;
    let mut leads_to = ByLabel::new(labels, None);
    let mut next = None;
    for line in code.iter().rev() {
        match line.operation {
            Label(Local(label)) => leads_to[label] = next,
            Jump(Address(Local(_)) | Register(_)) | Return => next = Some(line.operation),
            _ => next = None,
        }
    }
    for Line { operation, .. } in code {
        for _ in 0..LONGEST_CHAIN {
            let is_jump = matches!(operation, Jump(_));
            let Some(label) = target(operation) else { break };
            match leads_to[*label] {
                Some(Jump(Address(Local(onward)))) => *label = onward,
                Some(leave) if is_jump => *operation = leave,
                _ => break,
            }
        }
    }
}

/// Whether an operation cannot be reached after the code before it, or would change nothing there.
fn is_needless(before: &[Line], operation: &Operation) -> bool {
    let Some(last) = before.last() else { return false };
    match (&last.operation, operation) {
        (_, Label(_)) => false,
        (Jump(_) | Return, _) => true,
        (Move { to, from }, Move { to: back, from: again }) => (to, from) == (again, back),
        _ => false,
    }
}

/// If some code ends by jumping to the label that comes next, or by branching to it over a jump, takes that jump out.
/// Gives how long the code then is.
fn without_jump_to(before: &mut [Line], next: Symbol) -> usize {
    let Some(last) = before.iter().rposition(|earlier| !matches!(earlier.operation, Label(_))) else {
        return before.len();
    };
    let Jump(Address(destination)) = before[last].operation else { return before.len() };
    match before[..last].last_mut().map(|line| &mut line.operation) {
        _ if destination == next => {}
        Some(Branch { test, target, .. }) if *target == next && matches!(destination, Local(_)) => {
            (*test, *target) = (test.negated(), destination);
        }
        _ => return before.len(),
    }
    before.copy_within(last + 1.., last);
    before.len() - 1
}
