//! The limits that every language shares, and the guard that keeps deep trees off the end of the native stack.

use std::cell::Cell;

/// The largest source file, in bytes.
pub const SOURCE_BYTES: usize = 64 << 20;

/// How deep phrases may nest. Sequences and operator chains are not nesting.
pub const NESTING: u32 = 4_000;

/// The most scalars in one value.
pub const VALUE_WORDS: u32 = 16 << 20;

/// How many errors, and how many warnings, are shown before the rest are only counted.
pub const DIAGNOSTICS: usize = 50;

/// A bound on the work of an algorithm that can explode, counted in its own smallest steps.
#[derive(Debug)]
pub struct Budget(Cell<usize>);

/// A [`Budget`] has been used up, or something else has grown too large. It holds a sentence that says what.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooLarge(pub String);

impl Budget {
    /// This many steps.
    pub fn new(steps: usize) -> Self {
        Budget(Cell::new(steps))
    }

    /// Takes some steps for making `what`.
    ///
    /// # Errors
    /// If there are not that many left.
    pub fn spend(&self, steps: usize, what: &str) -> Result<(), TooLarge> {
        let left = self.0.get().checked_sub(steps);
        self.0.set(left.ok_or_else(|| TooLarge(format!("{what} would take too many steps")))?);
        Ok(())
    }
}

/// What must be left of the native stack at each step of a recursion, and how much more is taken when it is not.
const MARGIN: usize = 256 << 10;
const SEGMENT: usize = 8 << 20;

thread_local! {
    /// The addresses at which the stack is known to have its margin: the lowest, and how many. Asking `stacker` at every
    /// node would cost a twentieth of a compilation.
    static ROOM: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `step`, first moving to a fresh stack segment if this one is nearly full.
///
/// Wrap the body of every function that recurses over a tree: a chain of operators makes a tree as deep as it is long.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    let (lowest, length) = ROOM.get();
    if stack_address().wrapping_sub(lowest) < length { step() } else { with_measured_stack(step) }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

#[cold]
#[inline(never)]
fn with_measured_stack<T>(step: impl FnOnce() -> T) -> T {
    /// Puts back what was known, since the segment may be gone afterwards.
    struct Restore((usize, usize));

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOM.set(self.0);
        }
    }

    stacker::maybe_grow(2 * MARGIN, SEGMENT, || {
        let length = stacker::remaining_stack().unwrap_or(0).saturating_sub(MARGIN);
        let _restore = Restore(ROOM.replace((stack_address().saturating_sub(length), length)));
        step()
    })
}
