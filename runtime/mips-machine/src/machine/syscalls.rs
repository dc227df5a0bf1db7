//! SPIM's system calls, for the console, memory and files.

use std::io::{self, Write};

use hourglass_host::{Console, Resource};

use super::exceptions::Fault;
use super::floats::{print_double, print_single};
use super::numbers::{parse_integer, parse_real};
use super::{Machine, Stop};
use crate::host::{Access, Files, Stream};
use crate::instructions::Format;
use crate::registers::{A0, F0, V0};
use crate::version::Version;

/// Descriptors 0, 1 and 2 are the console's.
const FIRST_FILE: usize = 3;
/// SPIM reads a number from this much of a line.
const NUMBER_LINE: usize = 255;

/// What the system calls reach beside the console.
pub struct System<'h, 'e> {
    files: Option<&'h mut dyn Files>,
    errors: &'e mut dyn Write,
    open: Vec<Option<Box<dyn Stream>>>,
}

impl<'h, 'e> System<'h, 'e> {
    pub fn new(files: Option<&'h mut dyn Files>, errors: &'e mut dyn Write) -> Self {
        System { files, errors, open: Vec::new() }
    }

    /// Gives the lowest descriptor that is free.
    fn open(&mut self, name: &[u8], flags: i32) -> Option<usize> {
        let stream = self.files.as_mut()?.open(str::from_utf8(name).ok()?, Access::from_flags(flags)).ok()?;
        let free = self.open.iter().position(Option::is_none).unwrap_or(self.open.len());
        self.open.resize_with(self.open.len().max(free + 1), || None);
        self.open[free] = Some(stream);
        Some(FIRST_FILE + free)
    }

    fn slot(&mut self, descriptor: i32) -> Option<&mut Option<Box<dyn Stream>>> {
        self.open.get_mut(usize::try_from(descriptor).ok()?.checked_sub(FIRST_FILE)?)
    }

    fn stream(&mut self, descriptor: i32) -> Option<&mut dyn Stream> {
        Some(&mut **self.slot(descriptor)?.as_mut()?)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Disconnected(error)
    }
}

/// Reads through the next line feed, or until there are `most` bytes.
fn read_line(console: &mut Console, most: usize) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    while line.len() < most && line.last() != Some(&b'\n') {
        let Some(byte) = console.next_raw()? else { break };
        line.push(byte);
    }
    Ok(line)
}

/// Waits for one byte, and takes whatever else has come with it.
fn read_some(console: &mut Console, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < most && (bytes.is_empty() || console.has_raw_input()) {
        let Some(byte) = console.next_raw()? else { break };
        bytes.push(byte);
    }
    Ok(bytes)
}

impl Machine<'_> {
    fn buffer(&mut self, address: i32, length: usize) -> Result<&mut [u8], Fault> {
        let found = self.memory.from(address as u32).and_then(|rest| rest.get_mut(..length));
        found.ok_or(Fault::NoBuffer { address: address as u32, length })
    }

    /// The bytes up to a zero, or up to the end of their segment.
    fn string(&mut self, address: i32) -> Result<&[u8], Fault> {
        let rest = self.memory.from(address as u32).filter(|rest| !rest.is_empty());
        rest.and_then(|rest| rest.split(|&byte| byte == 0).next()).ok_or(Fault::NoString(address as u32))
    }

    /// Serves the system call that the loop has stopped at.
    pub fn syscall(&mut self, console: &mut Console, system: &mut System) -> Result<(), Stop> {
        let [first, second, third] = [0, 1, 2].map(|argument| self.registers[A0 + argument]);
        let version = self.image.version;
        let mut result = self.registers[V0];
        let count_or_failure = |count: Option<usize>| count.map_or(-1, |count| count as i32);
        match result {
            1 => console.write_integer(first)?,
            2 => console.write(print_single(self.float(F0 + 12, Format::Single), version).as_bytes())?,
            3 => console.write(print_double(self.float(F0 + 12, Format::Double)).as_bytes())?,
            4 => console.write(self.string(first)?)?,
            5 => result = version.word(parse_integer(&read_line(console, NUMBER_LINE)?)),
            6 => self.set_float(F0, Format::Single, parse_real(&read_line(console, NUMBER_LINE)?)),
            7 => self.set_float(F0, Format::Double, parse_real(&read_line(console, NUMBER_LINE)?)),
            8 if second > 0 => {
                let line = [read_line(console, second as usize - 1)?, vec![0]].concat();
                self.buffer(first, line.len())?.copy_from_slice(&line);
            }
            8 => {}
            9 => {
                let bytes = u32::try_from(first).map_err(|_| Fault::NegativeBreak)?;
                let bytes = if version == Version::Spim8 { bytes.next_multiple_of(4) } else { bytes };
                result = self.memory.sbrk(bytes).ok_or(Stop::Exhausted(Resource::Memory))? as i32;
            }
            10 => return Err(Stop::Exited(0)),
            11 => console.write(&[first as u8])?,
            12 => {
                let at_end = if version == Version::Spim8 { b'\n'.into() } else { -1 };
                result = console.next_raw()?.map_or(at_end, |byte| (byte as i8).into());
            }
            13 => result = count_or_failure(system.open(self.string(first)?, second)),
            14 | 15 if third < 0 => result = -1,
            14 if first == 0 => {
                let bytes = read_some(console, third as usize)?;
                self.buffer(second, bytes.len())?.copy_from_slice(&bytes);
                result = bytes.len() as i32;
            }
            14 => {
                // The count is only a bound, and may be more than the buffer's segment holds.
                let room = self.memory.from(second as u32).map_or(1, |rest| rest.len()).min(third as usize);
                let buffer = self.buffer(second, room)?;
                result = count_or_failure(system.stream(first).and_then(|file| file.read(buffer).ok()));
            }
            15 => {
                let bytes = self.buffer(second, third as usize)?;
                result = third;
                match first {
                    1 => console.write(bytes)?,
                    2 => console.flush().and_then(|()| system.errors.write_all(bytes))?,
                    _ => result = count_or_failure(system.stream(first).and_then(|file| file.write(bytes).ok())),
                }
            }
            16 => {
                let was_open =
                    (0..FIRST_FILE as i32).contains(&first) || system.slot(first).and_then(Option::take).is_some();
                result = if was_open { 0 } else { -1 };
            }
            17 => return Err(Stop::Exited(first)),
            unknown => return Err(Fault::NoSystemCall(unknown).into()),
        }
        self.registers[V0] = result;
        self.next += 1;
        Ok(())
    }
}
