//! SPIM's system calls for the console and memory. Descriptors 0, 1 and 2 are the only files.

use std::io::{self, Write};

use hourglass_ir::{Console, Resource};

use super::floats::{print_double, print_single};
use super::{Machine, Stop};
use crate::image::{A0, F0, Format, V0};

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

impl Machine<'_> {
    fn buffer(&mut self, address: i32, length: usize) -> Result<&mut [u8], Stop> {
        let found = self.memory.from(address as u32).and_then(|rest| rest.get_mut(..length));
        found.ok_or_else(|| Stop::Fault(format!("bad address: there are not {length} bytes at {address:#010x}")))
    }

    /// Serves the system call that the loop has stopped at.
    pub fn syscall(&mut self, console: &mut Console, errors: &mut dyn Write) -> Result<(), Stop> {
        let [first, second, third] = [0, 1, 2].map(|argument| self.registers[A0 + argument]);
        let mut result = self.registers[V0];
        match result {
            1 => console.write_integer(first)?,
            2 => console.write(print_single(self.float(F0 + 12, Format::Single)).as_bytes())?,
            3 => console.write(print_double(self.float(F0 + 12, Format::Double)).as_bytes())?,
            4 => {
                let text = self
                    .memory
                    .from(first as u32)
                    .and_then(|rest| Some(&rest[..rest.iter().position(|&byte| byte == 0)?]));
                console.write(
                    text.ok_or_else(|| Stop::Fault(format!("bad address: there is no string at {first:#010x}")))?,
                )?;
            }
            5 => result = hourglass_ir::parse_integer(&read_line(console, 255)?),
            6 | 7 => {
                let number =
                    Some(hourglass_ir::float::parse(&read_line(console, 255)?)).filter(|number| !number.is_nan());
                self.set_float(F0, if result == 6 { Format::Single } else { Format::Double }, number.unwrap_or(0.0));
            }
            8 if second > 0 => {
                let line = [read_line(console, second as usize - 1)?, vec![0]].concat();
                self.buffer(first, line.len())?.copy_from_slice(&line);
            }
            9 if first < 0 => return Err(Stop::Fault("`sbrk` cannot give memory back".into())),
            9 => result = self.memory.sbrk(first as u32).ok_or(Stop::Exhausted(Resource::Memory))? as i32,
            10 => return Err(Stop::Exited(0)),
            11 => console.write(&[first as u8])?,
            12 => result = console.next_raw()?.unwrap_or(b'\n').into(),
            14 if first == 0 && third >= 0 => {
                let line = read_line(console, third as usize)?;
                self.buffer(second, line.len())?.copy_from_slice(&line);
                result = line.len() as i32;
            }
            15 if matches!(first, 1 | 2) && third >= 0 => {
                let bytes = self.buffer(second, third as usize)?;
                if first == 1 {
                    console.write(bytes)?
                } else {
                    console.flush().and_then(|()| errors.write_all(bytes))?
                }
                result = third;
            }
            8 | 16 => {}
            13..=15 => result = -1,
            17 => return Err(Stop::Exited(first)),
            unknown => return Err(Stop::Fault(format!("there is no system call {unknown}"))),
        }
        self.registers[V0] = result;
        self.next += 1;
        Ok(())
    }
}
