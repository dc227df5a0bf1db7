//! Lowerings for machines that lack what the IR has. Their results may use raw operations.

mod closures;
mod flatten;
mod function_values;
mod overflow;
mod switches;
mod trampoline;

pub use closures::convert_closures;
pub use flatten::flatten;
pub use function_values::convert_function_values;
use hourglass_ir::{Census, Program, Type, TypeKind};
pub use overflow::lower_checked_arithmetic;
pub use switches::lower_switches;
pub use trampoline::lower_tail_calls;

/// How a machine lays values out in memory. Every scalar takes whole words.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// How many addresses a word spans.
    pub word_size: u32,
    /// How many words an `int32` takes.
    pub int32_words: u32,
    /// How many words a closure takes.
    pub closure_words: u32,
    /// How many words a `float64` takes.
    pub float_words: u32,
}

impl Layout {
    /// Addressed by bytes, with 32-bit words, after [`convert_closures`].
    pub const BYTES_32: Layout = Layout::new(4, 1, 1);

    /// A layout, with a `float64` as the runtime library keeps one.
    pub const fn new(word_size: u32, int32_words: u32, closure_words: u32) -> Self {
        Layout { word_size, int32_words, closure_words, float_words: 6 }
    }

    /// The same, with a `float64` as the machine keeps one.
    pub const fn with_float_words(self, float_words: u32) -> Self {
        Layout { float_words, ..self }
    }

    fn words_of(self, census: Census) -> u32 {
        let extra = |count: u32, words: u32| count.saturating_mul(words - 1);
        let with_integers = census.scalars.saturating_add(extra(census.wide, self.int32_words));
        with_integers.saturating_add(extra(census.floats, self.float_words))
    }

    /// How many words a value takes.
    pub fn words(self, program: &Program, ty: Type) -> u32 {
        if matches!(program.kind(ty), TypeKind::Closure(..)) {
            self.closure_words
        } else {
            self.words_of(program.census(ty))
        }
    }

    /// How many addresses a value spans. A size too large for any machine is cut to a quarter of the address space.
    pub fn size(self, program: &Program, ty: Type) -> i32 {
        self.addresses(self.words(program, ty))
    }

    /// Where a part of an aggregate starts.
    pub fn offset(self, program: &Program, ty: Type, position: u32) -> i32 {
        program.part(ty, position).map_or(0, |(_, before)| self.addresses(self.words_of(before)))
    }

    fn addresses(self, words: u32) -> i32 {
        words.saturating_mul(self.word_size).min(1 << 30) as i32
    }

    /// Adds to `ranges` the addresses of the strings and objects in a value at `start`, merging neighbours.
    pub fn references(self, program: &Program, ty: Type, start: i32, ranges: &mut Vec<std::ops::Range<i32>>) {
        let census = program.census(ty);
        if census.managed > 0 && census.managed == census.scalars {
            let end = start.saturating_add(self.size(program, ty));
            match ranges.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => ranges.push(start..end),
            }
        } else if census.managed > 0 {
            for (position, (part, _)) in (0..).map_while(|position| Some((position, program.part(ty, position)?))) {
                let start = start.saturating_add(self.offset(program, ty, position));
                hourglass_source::limits::with_stack(|| self.references(program, part, start, ranges));
            }
        }
    }
}
