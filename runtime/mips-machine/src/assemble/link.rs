//! Fills in the labels that were used before they were defined, and decodes the text.

use hourglass_source::{Diagnostic, Severity, Span};

use super::segment::Kind;
use super::{Assembler, Pending};
use crate::decode::{Operation, decode};
use crate::errors::{Caution, MISTAKE, Mistake};
use crate::expand::Part;
use crate::image::{DATA_BASE, INITIAL_BREAK, Image, SEGMENT_SIZE, TEXT_BASE};
use crate::instructions::{Field, Opcode};

/// SPIM keeps a branch's distance in 16 bits after it has multiplied it by four.
const FURTHEST_BRANCH: i32 = 0x7FFF;

impl<'s> Assembler<'s> {
    pub(super) fn link(&mut self, needs_every_label: bool) -> Image {
        let mut image = Image { version: self.version, ..Image::default() };
        image.symbols = self.labels.addresses().map(|(name, address)| (name.to_owned(), address)).collect();
        // A word that a later line has written over no longer waits for anything.
        let mut pending = std::mem::take(&mut self.pending);
        pending.retain(|word| self.segments[word.kind].span_at(word.address).is_none_or(|span| span == word.span));
        let resolved: Vec<_> = pending.iter().map(|word| self.resolve(word)).collect();
        self.gather(&mut image);

        let mut reported = None;
        for (word, address) in pending.iter().zip(resolved) {
            let index = image.index_of(word.address);
            let (part, value) = word.fixup;
            let is_target = matches!(part, Part::Branch | Part::Jump);
            let message = match (address, index) {
                (None, _) => format!("there is no label `{}`", value.label.unwrap_or_default()),
                (Some(address), Some(index)) if is_target => match image.index_of(address) {
                    // The machine goes wherever the label is, even if the word cannot say so.
                    Some(target) => {
                        image.operations[index].immediate = target as i32;
                        continue;
                    }
                    None => "this jumps to something that is not an instruction".to_owned(),
                },
                _ => continue,
            };
            if word.span.is_none() {
                self.remarks.mistake(self.no_entry(), self.files.last().map_or(Span::NONE, |file| file.span(0..0)));
                continue;
            }
            let mut error = Diagnostic::error(MISTAKE, message, word.span);
            let is_shown = self.remarks.diagnostics.shown().len() < hourglass_source::limits::DIAGNOSTICS;
            if let (None, Some(name), true) = (address, value.label, is_shown) {
                error = error.suggest(name, image.symbols.keys().map(String::as_str));
            }
            if reported.replace(word.span) != Some(word.span) {
                let mut said = error.clone();
                said.severity = if needs_every_label { Severity::Error } else { Severity::Warning };
                self.remarks.diagnostics.push(said);
            }
            if let Some(index) = index {
                image.operations[index] = Operation::bare(Opcode::Unresolved);
                image.unresolved.insert(index, error);
            }
        }
        match image.index_of(image.symbol("__start").unwrap_or(TEXT_BASE)) {
            Some(entry) => image.entry = entry,
            None => self.remarks.mistake(Mistake::NoEntry, self.files[0].span(0..0)),
        }
        image
    }

    fn no_entry(&self) -> Mistake<'s> {
        if self.labels.is_declared("Main_init") {
            return Mistake::NoRuntime;
        }
        let near = ["Main", "MAIN", "_main", "_start", "start"].into_iter().find(|name| self.labels.is_declared(name));
        near.map_or(Mistake::NoEntry, Mistake::NearlyMain)
    }

    /// Completes a word, and gives the address that it names, unless there is no such label.
    fn resolve(&mut self, word: &Pending<'s>) -> Option<u32> {
        let (part, value) = word.fixup;
        let base = match value.label {
            None => 0,
            Some(name) => {
                let label = self.labels.known(word.file, name).map(|label| label.address);
                label.or_else(|| Some(*self.constants.get(name)? as u32))?
            }
        };
        let address = base.wrapping_add_signed(value.number);
        let distance = address.wrapping_sub(word.address) as i32;
        let carry = address >> 15 & 1;
        let bits = match part {
            Part::Whole => address,
            Part::Upper | Part::UpperWithoutCarry => address >> 16,
            Part::UpperWithCarry => Field::Unsigned.put((address >> 16) + carry),
            Part::Lower => Field::Unsigned.put(address),
            Part::Branch => Field::Branch.put((distance / 4) as u32),
            Part::Jump => Field::Jump.put(address / 4),
        };
        if part == Part::UpperWithoutCarry && carry == 1 {
            self.remarks.caution(Caution::CarryLost, word.span);
        }
        if part == Part::Branch && !(!FURTHEST_BRANCH..=FURTHEST_BRANCH).contains(&distance) {
            self.remarks.caution(Caution::FarBranch, word.span);
        }
        self.segments[word.kind].patch(word.address, bits);
        Some(address)
    }

    /// Moves the segments into the image.
    fn gather(&mut self, image: &mut Image) {
        let mut is_present = Vec::new();
        for kind in [Kind::Text, Kind::KernelText] {
            let text = &self.segments[kind];
            image.kernel = image.words.len();
            image.words.extend(text.bytes.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).chain([0]));
            for span in text.spans.iter().chain([&None]) {
                image.spans.push(span.or(image.spans.last().copied()).unwrap_or(Span::NONE));
                is_present.push(span.is_some());
            }
        }
        let operation = |(index, &word): (usize, &u32)| match is_present[index] {
            true => decode(word, image.address_of(index), image),
            false => Operation::bare(Opcode::Missing),
        };
        image.operations = image.words.iter().enumerate().map(operation).collect();
        image.data = std::mem::take(&mut self.segments[Kind::Data].bytes);
        image.kernel_data = std::mem::take(&mut self.segments[Kind::KernelData].bytes);

        let text = 4 * (image.kernel - 1);
        let start = self.files.last().map_or(Span::NONE, |file| file.span(0..0));
        if text > SEGMENT_SIZE as usize {
            self.remarks.caution(Caution::LargeText(text), image.spans[SEGMENT_SIZE as usize / 4]);
        }
        if image.data.len() > (INITIAL_BREAK - DATA_BASE) as usize {
            self.remarks.caution(Caution::LargeData(image.data.len().next_multiple_of(1 << 16)), start);
        }
    }
}
