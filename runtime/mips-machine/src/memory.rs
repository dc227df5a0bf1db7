//! The data segment, the stack and the kernel's data.

use crate::image::{DATA_BASE, INITIAL_BREAK, Image, KERNEL_DATA_BASE, SEGMENT_SIZE};

const STACK_TOP: u32 = 0x8000_0000;
/// As in SPIM, there is room above where `$sp` starts.
const ABOVE_THE_STACK: usize = 0x1004;

pub struct Memory {
    data: Vec<u8>,
    /// Zero pages cost nothing until they are touched, so all of the stack is there from the start.
    stack: Vec<u8>,
    stack_base: u32,
    kernel: Vec<u8>,
    limit: usize,
    /// How much of the data segment has been given out. It is kept in whole words.
    used: usize,
}

impl Memory {
    /// The data segment may grow to `limit` bytes, and the stack to half of that. Also gives where `$sp` starts.
    pub fn new(image: &Image, limit: u64, arguments: &[Vec<u8>]) -> (Self, u32) {
        let limit = limit.min(1 << 30) as usize;
        let padded = |bytes: &[u8], least: u32| {
            [bytes, &vec![0; (least as usize).max(bytes.len().next_multiple_of(4)) - bytes.len()]].concat()
        };
        let data = padded(&image.data, INITIAL_BREAK - DATA_BASE);
        let kernel = padded(&image.kernel_data, SEGMENT_SIZE);
        let top = top_of_stack(arguments);
        let mut stack = vec![0; (limit / 2 + top.len()) & !3];
        let start = stack.len() - top.len();
        stack[start..].copy_from_slice(&top);
        let memory =
            Memory { used: data.len(), data, stack_base: STACK_TOP - stack.len() as u32, stack, kernel, limit };
        (memory, STACK_TOP - top.len() as u32)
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
        let old = self.used;
        self.used = Some(old + bytes as usize).filter(|&new| new <= self.limit.max(old))?;
        let length = self.used.next_multiple_of(4);
        // A program may ask for a few bytes a million times, or for most of the memory at once.
        if length > self.data.capacity() {
            self.data.reserve_exact(length - self.data.len() + (length / 8).min(1 << 20));
        }
        self.data.resize(length, 0);
        Some(DATA_BASE + old as u32)
    }
}

/// What `$sp` first points to: the count of the arguments, their addresses and a zero, the zero that ends an empty
/// environment, and at the very top the arguments themselves.
fn top_of_stack(arguments: &[Vec<u8>]) -> Vec<u8> {
    let strings: Vec<u8> = arguments.iter().flat_map(|argument| argument.iter().copied().chain([0])).collect();
    let mut top = Vec::from((arguments.len() as u32).to_le_bytes());
    let mut address = STACK_TOP - strings.len() as u32;
    for argument in arguments {
        top.extend(address.to_le_bytes());
        address += argument.len() as u32 + 1;
    }
    let length = (top.len() + 8 + strings.len()).next_multiple_of(4).max(ABOVE_THE_STACK);
    top.resize(length - strings.len(), 0);
    top.extend(strings);
    top
}
