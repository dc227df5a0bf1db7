//! The native stack, on which the walk recurses as deeply as the program does.
//!
//! It is taken in segments, each as large as all before it. A 64-bit Unix gives memory only to the pages that are
//! touched, so there the first segment is the whole. Windows and WebAssembly would set all of that aside at once.

const MOST: usize = 1 << 30;
const FIRST_SEGMENT: usize = if cfg!(all(unix, target_pointer_width = "64")) { MOST } else { 4 << 20 };
/// What must be left of a segment at a call, and at every so many levels of a deep tree.
const MARGIN: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct NativeStack {
    /// The lowest address that may be reached in the current segment.
    limit: usize,
    /// The size of all the segments so far.
    taken: usize,
    first_segment: usize,
    most: usize,
}

/// It has no segment yet, and so no room.
impl Default for NativeStack {
    fn default() -> Self {
        NativeStack { limit: usize::MAX, taken: 0, first_segment: FIRST_SEGMENT, most: MOST }
    }
}

/// How far the stack has grown, downwards.
#[inline(always)]
fn address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl NativeStack {
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        address() >= self.limit
    }

    /// Does some work on a new segment, unless there may be no more.
    pub fn grow<T>(self, work: impl FnOnce(NativeStack) -> T) -> Option<T> {
        let size = self.taken.max(self.first_segment);
        let taken = self.taken + size;
        let start = || work(NativeStack { limit: address() - (size - MARGIN), taken, ..self });
        (taken <= self.most).then(|| stacker::grow(size, start))
    }
}

#[cfg(test)]
mod tests {
    use super::NativeStack;

    /// Recurses for as long as it may, and gives how much was taken for that.
    fn descend(stack: NativeStack) -> usize {
        let frame = std::hint::black_box([0u8; 4096]);
        let taken = if stack.has_room() { descend(stack) } else { stack.grow(descend).unwrap_or(stack.taken) };
        taken + usize::from(std::hint::black_box(frame)[0])
    }

    #[test]
    fn a_recursion_goes_from_segment_to_segment_as_far_as_the_limit() {
        assert_eq!(descend(NativeStack { first_segment: 2 << 20, most: 20 << 20, ..NativeStack::default() }), 16 << 20);
    }
}
