//! The limits that every language shares, and the guard that keeps deep trees off the end of the native stack.

/// The largest source file, in bytes.
pub const SOURCE_BYTES: usize = 64 << 20;

/// How deep phrases may nest. Sequences and operator chains are not nesting.
pub const NESTING: u32 = 4_000;

/// The most scalars in one value.
pub const VALUE_WORDS: u32 = 16 << 20;

/// How many errors, and how many warnings, are shown before the rest are only counted.
pub const DIAGNOSTICS: usize = 50;

/// Runs `step`, first moving to a fresh stack segment if this one is nearly full.
///
/// Wrap the body of every function that recurses over a tree: a chain of operators makes a tree as deep as it is long.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
