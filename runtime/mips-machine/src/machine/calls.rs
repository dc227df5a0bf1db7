//! The unfinished calls. MIPS has no frame links, so the machine follows calls and returns for itself.

#[derive(Clone, Copy)]
pub struct Call {
    /// The index of the operation that it returns to.
    resume: u32,
    /// What `$sp` was when it was made.
    pub stack_pointer: i32,
}

impl Call {
    /// The index of the operation that made it.
    pub fn site(self) -> usize {
        self.resume as usize - 1
    }
}

/// A stack that is grown apart from being pushed on, so that the threaded code has no call in it.
#[derive(Default)]
pub struct Calls {
    room: Vec<Call>,
    depth: usize,
}

impl Calls {
    /// Notes a call, if there is room for it.
    #[inline(always)]
    pub fn enter(&mut self, site: usize, stack_pointer: i32) -> Option<()> {
        *self.room.get_mut(self.depth)? = Call { resume: site as u32 + 1, stack_pointer };
        self.depth += 1;
        Some(())
    }

    /// Makes room for a call. A program may use `jal` as a jump without end, so in time the oldest are forgotten.
    pub fn make_room(&mut self) {
        const MOST: usize = 1 << 20;
        if self.depth >= MOST {
            self.room.drain(..MOST / 2);
            self.depth -= MOST / 2;
        }
        if self.depth == self.room.len() {
            self.room.resize((2 * self.depth).clamp(64, MOST), Call { resume: 0, stack_pointer: 0 });
        }
    }

    /// Notes a return, if a jump to `target` is the newest call's.
    #[inline(always)]
    pub fn leave(&mut self, target: usize) -> bool {
        let is_return = self.room.get(self.depth.wrapping_sub(1)).is_some_and(|call| call.resume == target as u32);
        if is_return {
            self.depth -= 1;
        }
        is_return
    }

    /// Notes a return that passes over newer calls. If it is no call's at all, nothing is known any more.
    pub fn unwind(&mut self, target: usize) {
        self.depth = self.room[..self.depth].iter().rposition(|call| call.resume == target as u32).unwrap_or(0);
    }

    pub fn newest_first(&self) -> impl Iterator<Item = Call> {
        self.room[..self.depth].iter().rev().copied()
    }
}
