//! What stock SPIM holds, and the flags that a larger program needs.

/// Its own start-up code takes a few.
const INSTRUCTIONS: u64 = 16_384 - 16;
const STATIC_DATA: u64 = 128 << 10;
const DATA: u64 = 1 << 20;
/// Its limit is 256 KiB, but it grows the stack by doubling, so only half of that is sure.
const STACK: u64 = 128 << 10;

/// Nothing is known of how large a heap will grow, so it should have most of the data segment.
const ROOM_FOR_A_HEAP: u64 = 768 << 10;
/// With variables larger than this, the heap grows in step with them, as `spare_memory` in `primitives.hir` says.
const LARGE_ROOTS: u64 = DATA - ROOM_FOR_A_HEAP;
/// Nor is it known how deep a recursion will go. There should be room for this many of any frame, beside a stack of small ones.
const RECURSION: u64 = 64;
const SMALL_FRAMES: u64 = 64 << 10;
/// A limit takes no memory, so one that must be raised is raised to what the built-in machine allows.
const AMPLE: u64 = 256 << 20;
/// SPIM reads a flag as a signed word, and its segments must not meet.
const LARGEST_LIMIT: u64 = 0x6000_0000;

/// What is known of a program's size, in bytes apart from the instructions.
#[derive(Default)]
pub struct Needs {
    pub instructions: u64,
    pub static_data: u64,
    pub far_globals: u64,
    pub has_heap: bool,
    /// Whether one object may be of any size.
    pub has_any_size: bool,
    /// The sum of every function's frame, which bounds the stack unless there is recursion.
    pub all_frames: u64,
    /// The largest frame of a function that makes calls, and so might recur.
    pub largest_calling_frame: u64,
}

impl Needs {
    /// The note that tells how to run the program, unless `spim -file` is enough.
    pub fn note(&self) -> Option<String> {
        let mut flags = String::new();
        let mut raise = |flag: &str, bytes: u64| {
            let bytes = (bytes + 4096).next_multiple_of(1 << 16).min(LARGEST_LIMIT);
            flags += &format!("{flag} {bytes} ");
        };
        if self.instructions > INSTRUCTIONS {
            raise("-stext", 4 * self.instructions);
        }
        if self.static_data > STATIC_DATA {
            raise("-sdata", self.static_data);
        }
        let fixed = (self.static_data + self.far_globals).max(STATIC_DATA);
        let has_large_roots = self.has_heap && self.all_frames > LARGE_ROOTS;
        if self.has_any_size || has_large_roots || fixed + if self.has_heap { ROOM_FOR_A_HEAP } else { 1 << 17 } > DATA
        {
            raise("-ldata", fixed + AMPLE);
        }
        if self.all_frames + RECURSION * self.largest_calling_frame + SMALL_FRAMES > STACK {
            raise("-lstack", 2 * self.all_frames + AMPLE);
        }
        let note = format!("this program may need more than SPIM holds by default; run it with `spim {flags}-file …`");
        (!flags.is_empty()).then_some(note)
    }
}
