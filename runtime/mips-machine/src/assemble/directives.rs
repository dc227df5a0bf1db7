//! The directives: segments, data, and the many that other assemblers need and SPIM passes over.

use super::Assembler;
use super::labels::SMALL;
use super::segment::Kind;
use crate::errors::{Caution, Mistake};
use crate::expand::Part;
use crate::mnemonics::Forms;
use crate::strings::unescape;
use crate::syntax::{Operand, Value};

#[derive(Clone, Copy)]
#[rustfmt::skip]
enum Directive {
    Segment(Kind), Align, Space, Integers(usize), Reals(usize), Strings { is_terminated: bool },
    Global, Extern, LocalCommon, Common, Label, Set, PassedOver, Unsupported,
}

/// A directive, and the operands that SPIM takes after it.
#[rustfmt::skip]
fn named(name: &str) -> Option<(Directive, &'static str)> {
    use Directive::*;
    Some(match name {
        ".text" => (Segment(Kind::Text), "|n"), ".ktext" => (Segment(Kind::KernelText), "|n"),
        ".data" | ".rdata" | ".sdata" => (Segment(Kind::Data), "|n"), ".kdata" => (Segment(Kind::KernelData), "|n"),
        ".align" => (Align, "n"), ".space" => (Space, "n"),
        ".byte" => (Integers(1), "v+|m"), ".half" => (Integers(2), "v+|m"), ".word" => (Integers(4), "v+|m"),
        ".float" => (Reals(4), "x+"), ".double" => (Reals(8), "x+"),
        ".ascii" => (Strings { is_terminated: false }, "s+"), ".asciiz" => (Strings { is_terminated: true }, "s+"),
        ".globl" | ".global" => (Global, "l"), ".extern" => (Extern, "ln"), ".lcomm" => (LocalCommon, "ln"), ".comm" => (Common, "ln"),
        ".lab" => (Label, "l"), ".set" => (Set, "l"),
        ".asm0" | ".endr" => (PassedOver, ""), ".bgnb" | ".endb" => (PassedOver, "n"),
        ".livereg" | ".mask" | ".fmask" | ".verstamp" | ".loc" => (PassedOver, "nn"),
        ".alias" | ".noalias" => (PassedOver, "rr"), ".end" => (PassedOver, "|l"), ".ent" => (PassedOver, "l|ln"),
        ".file" => (PassedOver, "ns"), ".frame" => (PassedOver, "rnr"), ".option" => (PassedOver, "l"), ".vreg" => (PassedOver, "rnn"),
        ".repeat" | ".struct" => (Unsupported, "n"),
        _ => return None,
    })
}

pub fn is_directive(name: &str) -> bool {
    named(name).is_some()
}

/// The segment that a directive switches to.
pub fn segment_named(name: &str) -> Option<Kind> {
    if let (Directive::Segment(kind), _) = named(name)? { Some(kind) } else { None }
}

impl<'s> Assembler<'s> {
    pub(super) fn directive(&mut self, name: &'s str, operands: &mut [Operand<'s>]) -> Result<(), Mistake<'s>> {
        let (directive, forms) = named(name).ok_or(Mistake::NoDirective(name))?;
        let forms = Forms(forms.into());
        let is_spims = self.check_form(&forms, operands)?;
        let wrong = || Mistake::Operands(name, forms.clone());
        let kind = self.segments.current;
        let number = if let [only] = operands { only.number() } else { None };
        if matches!(directive, Directive::Space | Directive::Integers(_)) {
            self.move_aligned_labels();
        }
        match (directive, &*operands, number) {
            (Directive::Segment(kind), [], _) | (Directive::Segment(kind), _, Some(_)) => {
                self.switch(name, kind, number)?
            }
            (Directive::Align, _, Some(0)) => self.aligns = false,
            (Directive::Align, _, Some(power @ 1..=24)) if kind.is_text() => self.align_from_text(1 << power),
            (Directive::Align, _, Some(power @ 1..=24)) => self.align(1 << power),
            (Directive::Space, _, Some(length @ 0..)) if !kind.is_text() => {
                _ = self.segments[kind].reserve(length as usize)?
            }
            (Directive::Space, _, Some(length @ 0..=0x10_0000)) => _ = self.segments[kind].reserve(length as usize)?,
            (Directive::Integers(1 | 2) | Directive::Reals(_) | Directive::Strings { .. }, ..) if kind.is_text() => {
                return Err(Mistake::DataInText);
            }
            (Directive::Integers(size), items, _) => {
                self.align_item(size);
                for &item in items {
                    match self.with_known_label(item) {
                        Operand::Value(value) => self.integers(value, size, 1)?,
                        Operand::Repeated(value, count) => self.integers(value, size, count.max(0) as usize)?,
                        _ => return Err(wrong()),
                    }
                }
            }
            (Directive::Reals(size), items, _) => {
                self.align_item(size);
                for item in items {
                    let number = item.real().ok_or_else(wrong)?;
                    let bytes = if size == 4 { &(number as f32).to_le_bytes()[..] } else { &number.to_le_bytes() };
                    self.segments[kind].write(bytes, self.span)?;
                }
            }
            (Directive::Strings { is_terminated }, items, _) => {
                for item in items {
                    let Operand::Text(text) = item else { return Err(wrong()) };
                    let saved = self.files[self.file].as_saved(text);
                    let span = self.span;
                    let mut bytes = unescape(&saved, self.version, |caution| self.remarks.caution(caution, span));
                    bytes.extend(is_terminated.then_some(0));
                    self.segments[kind].write(&bytes, span)?;
                }
            }
            (Directive::Extern | Directive::LocalCommon | Directive::Common, &[label, size], _) => {
                let (label, size) = label.label().zip(size.number().filter(|&size| size >= 0)).ok_or_else(wrong)?;
                let is_small = size <= SMALL && !matches!(directive, Directive::Common);
                match directive {
                    _ if is_small && self.labels.define_small(self.file, label, size as u32, self.span) => {}
                    Directive::Extern => self.externs.push((label, size as u32, self.file, self.span)),
                    _ => self.allocate(label, size as u32)?,
                }
            }
            (Directive::Label, &[label], _) => self.label(label.label().ok_or_else(wrong)?),
            (Directive::Set, &[option], _) if matches!(option.label(), Some("at" | "noat")) => {
                self.allows_at = option.label() == Some("noat");
            }
            (Directive::Global, ..) if name == ".global" => self.caution(Caution::GlobalMisspelt),
            (Directive::Global | Directive::Set | Directive::PassedOver, ..) => {}
            (Directive::Unsupported, ..) => self.caution(Caution::Ignored(name)),
            _ => return Err(wrong()),
        }
        if !is_spims {
            self.caution(Caution::Operands(name, forms));
        }
        Ok(())
    }

    fn switch(&mut self, name: &'s str, kind: Kind, address: Option<i32>) -> Result<(), Mistake<'s>> {
        self.enter(kind);
        let Some(address) = address.map(|address| address as u32) else { return Ok(()) };
        if self.segments[kind].reaches(address) {
            self.segments[kind].here = if kind.is_text() { address & !3 } else { address };
        } else if kind.is_text() && address > self.segments[kind].base {
            // The text simply goes on.
            self.caution(Caution::TextAddress);
        } else {
            return Err(Mistake::SegmentAddress(name, address));
        }
        Ok(())
    }

    pub(super) fn enter(&mut self, kind: Kind) {
        self.move_aligned_labels();
        self.segments.current = kind;
        self.aligns = true;
    }

    /// Writes the low `size` bytes of a value `count` times.
    fn integers(&mut self, value: Value<'s>, size: usize, count: usize) -> Result<(), Mistake<'s>> {
        let kind = self.segments.current;
        let value =
            match value.label.filter(|name| !self.labels.is_declared(name)).and_then(|name| self.constants.get(name)) {
                Some(&constant) => Value { label: None, ..value.plus(constant) },
                None => value,
            };
        if value.label.is_some() {
            if (size, count) != (4, 1) {
                return Err(Mistake::LabelInPartOfWord);
            }
            if kind.is_text() {
                self.caution(Caution::LaterLabelInText);
            }
            return self.word(0, Some((Part::Whole, value)));
        }
        if kind.is_text() {
            let too_many = count > crate::image::SEGMENT_SIZE as usize;
            return if too_many {
                Err(Mistake::DataTooLarge)
            } else {
                (0..count).try_for_each(|_| self.word(value.number as u32, None))
            };
        }
        for item in self.segments[kind].reserve(size * count)?.chunks_mut(size) {
            item.copy_from_slice(&value.number.to_le_bytes()[..size]);
        }
        Ok(())
    }

    /// Gives a label some bytes of its own, whichever segment is being filled.
    fn allocate(&mut self, name: &'s str, size: u32) -> Result<(), Mistake<'s>> {
        let data = &mut self.segments[Kind::Data];
        data.here = data.here.next_multiple_of(4);
        if self.labels.known(self.file, name).is_none() {
            self.labels.define(self.file, name, data.here, self.span);
        }
        data.reserve(size as usize).map(drop)
    }

    /// Makes room for each large `.extern` that no file has defined.
    pub(super) fn allocate_externs(&mut self) {
        for (name, size, file, span) in std::mem::take(&mut self.externs) {
            self.file = file;
            self.span = span;
            if self.labels.known(file, name).is_none() {
                self.caution(Caution::LargeExtern(name));
                self.allocate(name, size).unwrap_or_else(|mistake| self.remarks.mistake(mistake, span));
            }
        }
    }
}
