//! What a program is given by the world outside, beyond its console.

use std::io::{self, Read, Write};

use hourglass_source::Span;

/// A program's arguments, the files that it may open, and what is to be told of its faults.
#[derive(Default)]
#[non_exhaustive]
pub struct Host<'h> {
    /// What `argv` points to. By custom the first is the program's name.
    pub arguments: Vec<Vec<u8>>,
    /// Whether a fault is to show the calls that led to it, at some cost in speed.
    pub shows_calls: bool,
    /// Without this, no file can be opened.
    pub files: Option<&'h mut dyn Files>,
    /// If the assembly was compiled, the source that a piece of it came from. Breakpoints are then in that source.
    pub origin: Option<&'h dyn Fn(Span) -> Span>,
}

/// What `open` asks for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Access {
    /// To read.
    pub reads: bool,
    /// To write.
    pub writes: bool,
    /// To make the file if it is not there.
    pub creates: bool,
    /// To fail if it is there.
    pub is_exclusive: bool,
    /// To empty it first.
    pub truncates: bool,
    /// To write at its end.
    pub appends: bool,
}

impl Access {
    /// SPIM hands the flags to the system that it runs on. These are Linux's.
    pub(crate) fn from_flags(flags: i32) -> Access {
        let has = |flag: i32| flags & flag != 0;
        Access {
            reads: flags & 3 != 1,
            writes: has(3),
            creates: has(0x40),
            is_exclusive: has(0x80),
            truncates: has(0x200),
            appends: has(0x400),
        }
    }
}

/// An open file.
pub trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

/// The files that a program may open.
pub trait Files {
    /// Opens one by the name that the program gave.
    ///
    /// # Errors
    /// If it cannot or may not be opened. The program gets -1.
    fn open(&mut self, name: &str, access: Access) -> io::Result<Box<dyn Stream>>;
}
