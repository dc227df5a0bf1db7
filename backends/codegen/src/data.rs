//! The static data, as the target is given it to write.

use hourglass_ir::{Datum, Program};

use crate::Symbol;
use crate::lowered::LAYOUT;

/// Four bytes of static data.
#[derive(Clone, Copy, Debug)]
pub enum Word {
    /// A number.
    Number(i32),
    /// A label's address.
    Address(Symbol),
}

/// A label, and what lies there. The next starts at a multiple of four.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Static<'a> {
    /// The label.
    pub label: Symbol,
    /// What comes first.
    pub words: Vec<Word>,
    /// A string's bytes, which follow.
    pub bytes: &'a [u8],
    /// For a global, which has neither of those, how many bytes of zeros it is.
    pub zeros: i32,
}

impl<'a> Static<'a> {
    pub(crate) fn of_words(label: Symbol, words: Vec<Word>) -> Self {
        Static { label, words, bytes: &[], zeros: 0 }
    }

    /// What the program has for a global or a block of data.
    pub(crate) fn new(program: &Program<'a>, label: Symbol) -> Self {
        let mut content = Static::of_words(label, Vec::new());
        match label {
            Symbol::Global(global) => content.zeros = LAYOUT.size(program, program.variable(global).ty),
            Symbol::Data(data) => {
                for &item in program.data(data).1 {
                    match item {
                        Datum::Word(number) => content.words.push(Word::Number(number)),
                        Datum::Code(function) => content.words.push(Word::Address(Symbol::Code(function))),
                        Datum::Address(other) => content.words.push(Word::Address(Symbol::Data(other))),
                        Datum::Bytes(text) => content.bytes = program.text(text),
                        _ => unreachable!("the library makes no other data"),
                    }
                }
            }
            _ => unreachable!("only globals and data are laid out"),
        }
        content
    }

    /// How many bytes it takes.
    pub fn size(&self) -> u64 {
        (4 * self.words.len() + self.bytes.len().next_multiple_of(4)) as u64 + self.zeros as u64
    }
}
