//! Alignment, and what it does to the labels just before it.
//!
//! SPIM's `.align` always aligns the data, even in a text segment, and takes the line's labels there with it. A program
//! that stores to such a label works only because of that, so it moves here too. One that jumps to it would crash in SPIM,
//! so here the label stays with its code.

use hourglass_source::Span;

use super::Assembler;
use super::segment::Kind;
use crate::errors::Caution;

/// Labels before an `.align` in the text. What comes next decides where they go.
pub struct Aligned<'s> {
    labels: Vec<(usize, &'s str)>,
    data_address: u32,
    span: Span,
}

impl Assembler<'_> {
    /// Moves on to a multiple of `size`, with the labels that nothing has followed yet.
    pub(super) fn align(&mut self, size: u32) {
        let kind = self.segments.current;
        let labels = self.labels.take_fresh();
        self.segments[kind].here = self.segments.here().next_multiple_of(size);
        self.labels.move_to(&labels, self.segments.here());
    }

    /// Before an item of data of some size.
    pub(super) fn align_item(&mut self, size: usize) {
        if self.segments.current.is_text() {
            self.start_word();
        } else if self.aligns {
            self.align(size as u32);
        }
    }

    /// Before a word of text. Only `.space` can have left the text unaligned.
    pub(super) fn start_word(&mut self) {
        if self.segments.current.is_text() && !self.segments.here().is_multiple_of(4) {
            self.caution(Caution::AfterOddSpace);
            self.align(4);
        }
    }

    pub(super) fn align_from_text(&mut self, size: u32) {
        let data = &mut self.segments[Kind::Data];
        data.here = data.here.next_multiple_of(size);
        let labels = self.labels.take_fresh();
        if !labels.is_empty() {
            self.aligned = Some(Aligned { labels, data_address: data.here, span: self.span });
        }
    }

    /// An instruction follows the `.align`.
    pub(super) fn keep_aligned_labels(&mut self) {
        if let Some(Aligned { span, .. }) = self.aligned.take() {
            self.remarks.caution(Caution::AlignedCodeLabel, span);
        }
    }

    /// Data follows it, or nothing does.
    pub(super) fn move_aligned_labels(&mut self) {
        if let Some(Aligned { labels, data_address, span }) = self.aligned.take() {
            self.labels.move_to(&labels, data_address);
            self.remarks.caution(Caution::LabelMovedToData, span);
        }
    }
}
