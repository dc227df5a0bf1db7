//! The four segments, as they are filled.

use std::ops::{Index, IndexMut};

use hourglass_source::Span;

use crate::errors::Mistake;
use crate::image::{DATA_BASE, DEFAULT_DATA, KERNEL_DATA_BASE, KERNEL_TEXT_BASE, TEXT_BASE};

/// The most bytes in a segment. The text must end before the data starts.
const LARGEST_DATA: u32 = 256 << 20;
const LARGEST_TEXT: u32 = DATA_BASE - TEXT_BASE - 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    KernelText,
    Data,
    KernelData,
}

impl Kind {
    pub fn is_text(self) -> bool {
        matches!(self, Kind::Text | Kind::KernelText)
    }
}

pub struct Segment {
    pub base: u32,
    /// Where the next byte goes.
    pub here: u32,
    pub bytes: Vec<u8>,
    /// In a text segment, the line that made each word, if one did.
    pub spans: Vec<Option<Span>>,
    is_text: bool,
}

impl Segment {
    /// Moves on over some bytes, and gives them.
    pub fn reserve(&mut self, length: usize) -> Result<&mut [u8], Mistake<'static>> {
        let start = (self.here - self.base) as usize;
        let largest = if self.is_text { LARGEST_TEXT } else { LARGEST_DATA };
        let end = start.checked_add(length).filter(|&end| end <= largest as usize).ok_or(Mistake::DataTooLarge)?;
        self.here += length as u32;
        self.bytes.resize(self.bytes.len().max(end), 0);
        if self.is_text {
            self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
            self.spans.resize(self.bytes.len() / 4, None);
        }
        Ok(&mut self.bytes[start..end])
    }

    /// Adds bytes that a line has made. In a text segment they are one word.
    pub fn write(&mut self, bytes: &[u8], span: Span) -> Result<(), Mistake<'static>> {
        let word = (self.here - self.base) as usize / 4;
        self.reserve(bytes.len())?.copy_from_slice(bytes);
        if self.is_text {
            self.spans[word] = Some(span);
        }
        Ok(())
    }

    pub fn span_at(&self, address: u32) -> Option<Span> {
        *self.spans.get((address - self.base) as usize / 4)?
    }

    /// Sets some more bits of a word that has been written.
    pub fn patch(&mut self, address: u32, bits: u32) {
        let word = &mut self.bytes[(address - self.base) as usize..][..4];
        for (byte, more) in word.iter_mut().zip(bits.to_le_bytes()) {
            *byte |= more;
        }
    }

    /// Whether `here` may be moved to an address. A gap in the text takes memory, so it cannot be a wide one.
    pub fn reaches(&self, address: u32) -> bool {
        const WIDEST_GAP: usize = 1 << 20;
        let most = if self.is_text { self.bytes.len() + WIDEST_GAP } else { LARGEST_DATA as usize };
        address.checked_sub(self.base).is_some_and(|offset| (offset as usize) < most)
    }
}

pub struct Segments {
    all: [Segment; 4],
    pub current: Kind,
}

impl Segments {
    pub fn new() -> Self {
        let segment = |base, here, is_text| Segment { base, here, bytes: Vec::new(), spans: Vec::new(), is_text };
        let all = [
            segment(TEXT_BASE, TEXT_BASE, true),
            segment(KERNEL_TEXT_BASE, KERNEL_TEXT_BASE, true),
            segment(DATA_BASE, DEFAULT_DATA, false),
            segment(KERNEL_DATA_BASE, KERNEL_DATA_BASE, false),
        ];
        Segments { all, current: Kind::Text }
    }

    pub fn here(&self) -> u32 {
        self[self.current].here
    }
}

impl Index<Kind> for Segments {
    type Output = Segment;

    fn index(&self, kind: Kind) -> &Segment {
        &self.all[kind as usize]
    }
}

impl IndexMut<Kind> for Segments {
    fn index_mut(&mut self, kind: Kind) -> &mut Segment {
        &mut self.all[kind as usize]
    }
}
