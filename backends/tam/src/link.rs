//! Gives labels their addresses, and makes the line table and the listing.

use std::collections::BTreeMap;

use hourglass_ir::{IdTable, Program};
use hourglass_plugin::BuildError;
use hourglass_source::{Line, Sources, Span, printable};
use hourglass_tam_machine::{CODE_WORDS, Executable, Instruction, Register, Site, listing};

use crate::code::{Detail, Entry, Item, Label};

pub fn link(
    program: &Program,
    sources: &Sources,
    entries: &[Entry],
    counters: BTreeMap<String, usize>,
) -> Result<Executable, BuildError> {
    let mut addresses = IdTable::<Label, usize>::default();
    let mut length = 0;
    let mut executable = Executable::default();
    for entry in entries {
        match entry.item {
            Item::Label(label) => addresses.insert(label, length),
            Item::Routine(function) => {
                executable.table.routines.push((length, program.function(function).name.to_owned()))
            }
            Item::Instruction(..) | Item::TableEntry(_) => length += 1,
        }
    }
    if length > CODE_WORDS {
        let span = entries.iter().map(|entry| entry.span).find(|span| !span.is_none()).unwrap_or_default();
        return Err(BuildError::does_not_fit(
            &format!("its code has {length} instructions, and TAM addresses {CODE_WORDS}"),
            span,
        ));
    }
    executable.table.files = sources.files().iter().map(|file| file.name().to_owned()).collect();
    executable.table.counters = counters;
    let mut previous = None;
    for entry in entries {
        let (mut instruction, label) = match entry.item {
            Item::Instruction(instruction, label) => (instruction, label),
            Item::TableEntry(label) => (Instruction::Jump(0, Register::Cb), Some(label)),
            Item::Label(_) | Item::Routine(_) => continue,
        };
        if let (Some(label), Some((displacement, _))) = (label, instruction.address()) {
            *displacement = addresses[label] as i16;
        }
        if previous.replace((entry.span.start, entry.failure)) != Some((entry.span.start, entry.failure)) {
            let mut site = Site::default();
            site.address = executable.code.len();
            site.at = sources.locate(entry.span).map(|location| (location.file_index, location.line, location.column));
            site.message = entry.failure.map(|failure| program.message(failure.message).into());
            let detail = entry.failure.map_or(Detail::Nothing, |failure| failure.detail);
            site.detail = detail == Detail::Text;
            site.status = detail == Detail::Status;
            executable.table.sites.push(site);
        }
        executable.code.push(instruction);
        executable.spans.push(entry.span);
    }
    Ok(executable)
}

/// The listing, with each source line above its code, and the line of each instruction in it.
pub fn listing(executable: &Executable, sources: &Sources) -> (Vec<Line>, Vec<usize>) {
    let Executable { code, table, spans, .. } = executable;
    // Code that resumes after a nested routine is jumped to, and is not a routine's start.
    let mut is_jumped_to = vec![false; code.len() + 1];
    for jump in code.iter().filter(|instruction| matches!(instruction, Instruction::Jump(..))) {
        is_jumped_to[jump.target().unwrap_or(0)] = true;
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let starts: Vec<_> =
        table.routines.iter().filter(|(address, name)| seen.insert(name) || !is_jumped_to[*address]).cloned().collect();
    let labels = listing::labels(code, &starts);
    let mut lines = vec![Line::new(listing::HEADER, Span::NONE, false)];
    let mut numbers = Vec::new();
    let mut quoter = sources.quoter();
    for (address, (&instruction, &span)) in code.iter().zip(spans).enumerate() {
        let mut line = |text: String| lines.push(Line::new(text, span, span.is_none()));
        if let Some(label) = &labels[address] {
            line(format!("{label}:"));
        }
        if let Some(source) = quoter.quote(span) {
            line(format!("        ; {source}"));
        }
        let text = listing::line(instruction, &labels);
        line(match table.site(address).and_then(|site| site.message.as_ref()) {
            Some(message) => format!("{text:34}; may fail: {}", printable(message)),
            None => text,
        });
        numbers.push(lines.len() - 1);
    }
    (lines, numbers)
}
