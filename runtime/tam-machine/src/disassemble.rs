//! Code as a listing again, with each instruction's address. It can be saved as a `.tasm` file and run.

use hourglass_source::{Line, Span, printable};

use crate::{Executable, listing};

/// A listing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disassembly {
    /// Its lines.
    pub lines: Vec<Line>,
    /// For each code address, the position of its line among those.
    pub line_of: Vec<usize>,
}

/// Lists some code. Its line table, if it has one, gives the routines' names and the source positions.
pub fn disassemble(Executable { code, table, spans }: &Executable) -> Disassembly {
    // A routine's name stands again where its code resumes after a nested one, and nothing calls that address.
    let mut is_entry = vec![false; code.len()];
    for instruction in code.iter().filter(|instruction| !matches!(instruction, crate::Instruction::Jump(..))) {
        if let Some(entry) = instruction.target().and_then(|target| is_entry.get_mut(target)) {
            *entry = true;
        }
    }
    let mut routines = table.routines.clone();
    routines.retain(|&(address, _)| is_entry.get(address) == Some(&true));
    let labels = listing::labels(code, &routines);

    let mut lines = vec![Line::new(listing::HEADER, Span::NONE, false)];
    let mut line_of = Vec::new();
    for (address, &instruction) in code.iter().enumerate() {
        let span = spans.get(address).copied().unwrap_or_default();
        if let Some(label) = &labels[address] {
            lines.push(Line::new(format!("{label}:"), span, false));
        }
        let mut text = format!("{:34}; {address}", listing::line(instruction, &labels));
        let starts_site = table.site(address).is_some_and(|site| site.address == address);
        if let Some(at) = table.position(address).filter(|_| starts_site) {
            text += &format!(", from {}:{}", printable(&at.file), at.line);
        }
        line_of.push(lines.len());
        lines.push(Line::new(text, span, false));
    }
    Disassembly { lines, line_of }
}
