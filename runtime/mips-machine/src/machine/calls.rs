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

#[derive(Default)]
pub struct Calls(Vec<Call>);

impl Calls {
    /// Notes a call, if there is room for it.
    #[inline(always)]
    pub fn enter(&mut self, site: usize, stack_pointer: i32) -> Option<()> {
        (self.0.len() < self.0.capacity()).then(|| self.0.push(Call { resume: site as u32 + 1, stack_pointer }))
    }

    /// Makes room for a call. A program may use `jal` as a jump without end, so in time the oldest are forgotten.
    pub fn make_room(&mut self) {
        const MOST: usize = 1 << 20;
        if self.0.len() >= MOST {
            self.0.drain(..MOST / 2);
        }
        self.0.reserve(1);
    }

    /// Notes a return, if a jump to `target` is the newest call's.
    #[inline(always)]
    pub fn leave(&mut self, target: usize) -> bool {
        self.0.pop_if(|call| call.resume == target as u32).is_some()
    }

    /// Notes a return that passes over newer calls. If it is no call's at all, nothing is known any more.
    pub fn unwind(&mut self, target: usize) {
        while self.0.pop().is_some_and(|call| call.resume != target as u32) {}
    }

    pub fn newest_first(&self) -> impl Iterator<Item = Call> {
        self.0.iter().rev().copied()
    }
}
