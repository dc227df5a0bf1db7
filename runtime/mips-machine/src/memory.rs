//! The data segment, the stack and the kernel's data.

use crate::image::{DATA_BASE, INITIAL_BREAK, Image, KERNEL_DATA_BASE};

const STACK_TOP: u32 = 0x8000_0000;
/// Where `$sp` starts. As in SPIM, there is room above it.
pub const INITIAL_STACK_POINTER: u32 = 0x7FFF_EFFC;
const KERNEL_DATA_SIZE: usize = 64 << 10;

pub struct Memory {
    data: Vec<u8>,
    /// Zero pages cost nothing until they are touched, so all of the stack is there from the start.
    stack: Vec<u8>,
    stack_base: u32,
    kernel: Vec<u8>,
    limit: usize,
}

impl Memory {
    /// The data segment may grow to `limit` bytes, and the stack to half of that.
    pub fn new(image: &Image, limit: u64) -> Self {
        let limit = limit.min(1 << 30) as usize;
        let padded = |bytes: &[u8], least: usize| {
            [bytes, &vec![0; least.max(bytes.len().next_multiple_of(4)) - bytes.len()]].concat()
        };
        let (data, kernel) =
            (padded(&image.data, (INITIAL_BREAK - DATA_BASE) as usize), padded(&image.kernel_data, KERNEL_DATA_SIZE));
        let stack = vec![0; (limit / 2 + (STACK_TOP - INITIAL_STACK_POINTER) as usize) & !3];
        Memory { data, stack_base: STACK_TOP - stack.len() as u32, stack, kernel, limit }
    }

    /// Everything from an address to the end of its segment.
    #[inline(always)]
    pub fn from(&mut self, address: u32) -> Option<&mut [u8]> {
        match address {
            _ if address < self.stack_base => self.data.get_mut(address.wrapping_sub(DATA_BASE) as usize..),
            ..STACK_TOP => self.stack.get_mut((address - self.stack_base) as usize..),
            _ => self.kernel.get_mut(address.wrapping_sub(KERNEL_DATA_BASE) as usize..),
        }
    }

    /// `N` bytes at an address that is a multiple of `N`.
    #[inline(always)]
    pub fn at<const N: usize>(&mut self, address: u32) -> Option<&mut [u8; N]> {
        // Rotating divides an aligned offset by `N`, and makes any other too large, so one check serves for both.
        let position = |base: u32| address.wrapping_sub(base).rotate_right(N.ilog2()) as usize;
        let Memory { data, stack, kernel, stack_base, .. } = self;
        (stack.as_chunks_mut().0.get_mut(position(*stack_base)))
            .or_else(|| data.as_chunks_mut().0.get_mut(position(DATA_BASE)))
            .or_else(|| kernel.as_chunks_mut().0.get_mut(position(KERNEL_DATA_BASE)))
    }

    /// Whether a bad address is explained by the stack pointer having gone past the end of the stack.
    pub fn is_stack_overflow(&self, address: u32, stack_pointer: u32) -> bool {
        let below_stack = DATA_BASE + self.data.len() as u32..self.stack_base;
        below_stack.contains(&address)
            && address >= stack_pointer.saturating_sub(1 << 16)
            && stack_pointer < self.stack_base + (1 << 16)
            && stack_pointer > below_stack.start
    }

    /// Extends the data segment, and gives where it ended before.
    pub fn sbrk(&mut self, bytes: u32) -> Option<u32> {
        let old = self.data.len();
        let new = Some(old + (bytes as usize).next_multiple_of(4)).filter(|&new| new <= self.limit.max(old))?;
        self.data.reserve_exact(new - old);
        self.data.resize(new, 0);
        Some(DATA_BASE + old as u32)
    }
}
