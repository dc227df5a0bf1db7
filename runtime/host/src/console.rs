//! A running program's input and output.

use std::io::{self, Read, Write};
use std::ops::RangeInclusive;

use hourglass_ir::failure;
use hourglass_source::Diagnostic;

use crate::{Ending, Watch};

const BUFFER: usize = 16 << 10;

/// Why a read gave nothing.
#[derive(Debug)]
#[non_exhaustive]
pub enum InputError {
    /// The program's fault, with the message to fail with.
    Failed(&'static str),
    /// The streams' fault.
    Disconnected(io::Error),
}

impl InputError {
    /// How the run ends, given a way to report a message at the place of the read.
    pub fn ending(self, report: impl FnOnce(&'static str) -> Diagnostic) -> Ending {
        match self {
            InputError::Failed(message) => Ending::Failed(report(message)),
            InputError::Disconnected(error) => Ending::Disconnected(error),
        }
    }
}

impl From<io::Error> for InputError {
    fn from(error: io::Error) -> Self {
        InputError::Disconnected(error)
    }
}

/// Buffered streams. Output is flushed before any read that may wait, so prompts appear in time.
///
/// The `raw` methods give the input as it is. The others give it as the IR defines it, with every line ending in one
/// line feed.
pub struct Console<'io> {
    input: &'io mut dyn Read,
    output: &'io mut dyn Write,
    unread: Vec<u8>,
    position: usize,
    ended: bool,
    /// The next byte as the IR sees it, once it has been looked at.
    ahead: Option<Option<u8>>,
    /// The first byte of the file that it stands for: CR for a CR LF, and none for a line feed that was not there.
    ahead_in_file: Option<u8>,
    within_line: bool,
    unwritten: Vec<u8>,
    written: u64,
    /// How many bytes may wait to be sent.
    room: usize,
    /// How many slices of the run had passed at the last tick.
    slices: u64,
    /// Which steps an observer of the run is to be shown.
    pub watch: Watch,
}

impl<'io> Console<'io> {
    /// A console on two streams.
    pub fn new(input: &'io mut dyn Read, output: &'io mut dyn Write) -> Self {
        Console {
            input,
            output,
            unread: Vec::new(),
            position: 0,
            ended: false,
            ahead: None,
            ahead_in_file: None,
            within_line: false,
            unwritten: Vec::new(),
            written: 0,
            room: BUFFER,
            slices: 0,
            watch: Watch::default(),
        }
    }

    /// Sends each piece of output at once, for a host that may end the run at any moment.
    pub fn unbuffered(self) -> Self {
        Console { room: 1, ..self }
    }

    /// A machine runs at most this many steps between two calls of [`tick`](Self::tick).
    pub const SLICE: u64 = 1 << 20;

    /// Flushes once in each slice of a run. So output appears while a program computes, and whoever has the other
    /// end can stop an endless loop, by failing.
    #[inline]
    pub fn tick(&mut self, steps: u64) -> io::Result<()> {
        let slices = steps / Console::SLICE;
        if std::mem::replace(&mut self.slices, slices) == slices { Ok(()) } else { self.flush() }
    }

    /// Writes bytes.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.unwritten.extend_from_slice(bytes);
        if self.unwritten.len() >= self.room { self.flush() } else { Ok(()) }
    }

    /// Writes an integer in decimal.
    pub fn write_integer(&mut self, value: i32) -> io::Result<()> {
        write!(self.unwritten, "{value}")?;
        self.write(&[])
    }

    /// How many bytes have been written.
    pub fn bytes_written(&self) -> u64 {
        self.written + self.unwritten.len() as u64
    }

    /// Sends what has been written.
    pub fn flush(&mut self) -> io::Result<()> {
        let result = self.output.write_all(&self.unwritten).and_then(|()| self.output.flush());
        self.written += self.unwritten.len() as u64;
        self.unwritten.clear();
        result
    }

    /// Flushes at the end of a run. Losing output outweighs however the run ended.
    pub fn finish(&mut self, ending: Ending) -> Ending {
        match (self.flush(), ending) {
            (Err(error), ending) if !matches!(ending, Ending::Disconnected(_)) => Ending::Disconnected(error),
            (_, ending) => ending,
        }
    }

    /// The next byte as it is, left unread.
    pub fn peek_raw(&mut self) -> io::Result<Option<u8>> {
        while self.position == self.unread.len() && !self.ended {
            self.flush()?;
            self.unread.resize(BUFFER, 0);
            let result = self.input.read(&mut self.unread);
            self.unread.truncate(*result.as_ref().unwrap_or(&0));
            self.position = 0;
            match result {
                Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
                result => self.ended = matches!(result, Ok(0)),
            }
        }
        Ok(self.unread.get(self.position).copied())
    }

    /// Whether a byte can be read as it is without waiting.
    pub fn has_raw_input(&self) -> bool {
        self.position < self.unread.len()
    }

    /// Reads the next byte as it is.
    pub fn next_raw(&mut self) -> io::Result<Option<u8>> {
        let byte = self.peek_raw()?;
        self.position += usize::from(byte.is_some());
        Ok(byte)
    }

    /// The next byte, left unread.
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        if let Some(byte) = self.ahead {
            return Ok(byte);
        }
        let in_file = self.next_raw()?;
        let byte = match in_file {
            Some(b'\r') if self.peek_raw()? == Some(b'\n') => self.next_raw()?,
            None if self.within_line => Some(b'\n'),
            byte => byte,
        };
        self.within_line = byte.is_some_and(|byte| byte != b'\n');
        self.ahead = Some(byte);
        self.ahead_in_file = in_file;
        Ok(byte)
    }

    /// Reads a byte.
    pub fn read_byte(&mut self) -> Result<u8, InputError> {
        let byte = self.peek()?;
        self.ahead = None;
        byte.ok_or(InputError::Failed(failure::END_OF_INPUT))
    }

    /// Reads the next byte exactly as it is in the file, even if it has been looked at.
    pub fn read_exact_byte(&mut self) -> io::Result<Option<u8>> {
        self.peek()?;
        let byte = self.ahead_in_file;
        if self.ahead == Some(byte) {
            self.ahead = None;
        } else if byte.is_some() {
            self.ahead_in_file = Some(b'\n');
        }
        Ok(byte)
    }

    /// Reads through the next line feed.
    pub fn skip_line(&mut self) -> Result<(), InputError> {
        while self.read_byte()? != b'\n' {}
        Ok(())
    }

    /// Whether a line feed or the end comes next.
    pub fn at_line_end(&mut self) -> io::Result<bool> {
        Ok(matches!(self.peek()?, None | Some(b'\n')))
    }

    /// Skips white space and reads a signed integer from −32767 to 32767.
    pub fn read_integer(&mut self) -> Result<i32, InputError> {
        self.read_within(-32767..=32767, failure::INPUT_OVERFLOW)
    }

    /// Skips white space and reads a signed integer of 32 bits.
    pub fn read_wide_integer(&mut self) -> Result<i32, InputError> {
        self.read_within(i32::MIN.into()..=i32::MAX.into(), failure::WIDE_INPUT_OVERFLOW)
    }

    fn read_within(&mut self, range: RangeInclusive<i64>, overflow: &'static str) -> Result<i32, InputError> {
        while matches!(self.peek()?, Some(b' ' | b'\t'..=b'\r')) {
            self.read_byte()?;
        }
        let negative = matches!(self.peek()?, Some(b'-' | b'+')) && self.read_byte()? == b'-';
        let sign: i64 = if negative { -1 } else { 1 };
        let mut value: Option<i64> = None;
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            self.read_byte()?;
            let longer = value.unwrap_or(0) * 10 + sign * i64::from(digit - b'0');
            if !range.contains(&longer) {
                return Err(InputError::Failed(overflow));
            }
            value = Some(longer);
        }
        value.map(|value| value as i32).ok_or(InputError::Failed(failure::NO_INTEGER))
    }
}

#[cfg(test)]
mod tests {
    use super::Console;

    #[test]
    fn every_line_reads_as_ending_in_one_line_feed() {
        let mut input = &b"a\r\nb\rc"[..];
        let mut output = Vec::new();
        let mut console = Console::new(&mut input, &mut output);
        assert_eq!(std::iter::from_fn(|| console.read_byte().ok()).collect::<Vec<_>>(), b"a\nb\rc\n");
    }
}
