//! Tells which dialect an object file is in. Nothing in the file says, so each reading is tried and judged.
//!
//! Under the wrong opcodes a file has an invalid instruction or never halts. Under the wrong numbering of primitives,
//! each call takes and leaves the wrong number of words, so the stack does not balance.

use crate::dialect::fields;
use crate::{Dialect, Instruction, Primitive, Register, decode};

/// Reads an object file in the dialect that fits it best, which is `asked` if none fits better.
///
/// # Errors
/// Why the file cannot be read as `asked`, if it cannot be read at all.
pub fn recognise(bytes: &[u8], asked: Dialect) -> Result<(Vec<Instruction>, Dialect), String> {
    let links: Vec<_> =
        fields(bytes).filter(|&[op, r, ..]| op == 6 && r == Register::Pb as i32).map(|[_, _, n, _]| n).collect();
    let judged = Dialect::ALL.into_iter().filter_map(|dialect| {
        let code = decode(bytes, dialect).ok()?;
        let foreign_links = !links.is_empty() && !links.contains(&dialect.primitive_link());
        let doubts =
            (!code.contains(&Instruction::Halt), imbalances(&code) + usize::from(foreign_links), dialect != asked);
        Some((doubts, code, dialect))
    });
    match judged.min_by_key(|(doubts, ..)| *doubts) {
        Some((_, code, dialect)) => Ok((code, dialect)),
        None => decode(bytes, asked).map(|code| (code, asked)),
    }
}

/// How many words a primitive takes and leaves, unless that depends on an operand.
fn effect(primitive: Primitive) -> Option<(i32, i32)> {
    use Primitive::*;
    Some(match primitive {
        Id | Not | Succ | Pred | Neg | New => (1, 1),
        And | Or | Add | Sub | Mult | Div | Mod | Lt | Le | Ge | Gt => (2, 1),
        Eol | Eof => (0, 1),
        Get | Put | GetInt | PutInt => (1, 0),
        GetEol | PutEol => (0, 0),
        Dispose => (2, 0),
        Eq | Ne => return None,
    })
}

/// Follows the height of the stack through the program and each routine, and counts the places where it cannot be right.
fn imbalances(code: &[Instruction]) -> usize {
    use Instruction::*;
    let mut returns = vec![None; code.len() + 1];
    for address in (0..code.len()).rev() {
        returns[address] = match code[address] {
            Return(n, d) => Some(i32::from(n) - i32::from(d)),
            // A routine's own code goes on after the routines nested in it.
            jump @ Jump(..) => jump
                .target()
                .filter(|&target| target > address)
                .and_then(|target| *returns.get(target)?)
                .or(returns[address + 1]),
            _ => returns[address + 1],
        };
    }
    let routines = code
        .iter()
        .filter(|instruction| matches!(instruction, Call(..) | LoadAddress(..)))
        .filter_map(|call| call.target());
    let mut pending: Vec<_> = routines.chain([0]).map(|start| (start, 0)).collect();
    let mut heights = vec![None; code.len()];
    let mut faults = 0;
    while let Some((address, height)) = pending.pop() {
        let Some(&instruction) = code.get(address) else { continue };
        if let Some(known) = heights[address] {
            faults += usize::from(known != height);
            continue;
        }
        heights[address] = Some(height);
        let (taken, left) = match instruction {
            Load(n, ..) => (0, n.into()),
            LoadAddress(..) | LoadLiteral(_) => (0, 1),
            LoadIndirect(n) => (1, n.into()),
            Store(n, ..) => (n.into(), 0),
            StoreIndirect(n) => (i32::from(n) + 1, 0),
            Push(d) => (0, d.into()),
            Pop(_, d) => (d.into(), 0),
            Jump(..) => (0, 0),
            JumpIf(..) => (1, 0),
            Primitive(primitive) => match (effect(primitive), address.checked_sub(1).map(|before| code[before])) {
                (Some(effect), _) => effect,
                (None, Some(LoadLiteral(size @ 0..))) => (2 * i32::from(size) + 1, 1),
                (None, _) => (i32::MAX, 0),
            },
            Call(..) => match instruction.target().and_then(|target| *returns.get(target)?) {
                Some(change) => (0, change),
                None => continue,
            },
            Return(n, _) => {
                faults += usize::from(height != i32::from(n));
                continue;
            }
            Halt => {
                faults += usize::from(height != 0);
                continue;
            }
            CallIndirect | JumpIndirect => continue,
        };
        if taken > height {
            faults += 1;
            continue;
        }
        let after = (height - taken).saturating_add(left);
        pending.extend(
            instruction.target().filter(|_| matches!(instruction, Jump(..) | JumpIf(..))).map(|target| (target, after)),
        );
        pending.extend((!matches!(instruction, Jump(..))).then_some((address + 1, after)));
    }
    faults
}
