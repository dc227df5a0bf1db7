//! A program that is run for a [`Console`], and not by itself.
//!
//! It writes *news* in place of its output: pairs of a kind and a number, which `linux.hir` lists. So its host knows when it
//! wants input, and reads none before then. The timer's news lets the host notice that nobody is listening any more.

use std::io::{self, Read, Write};

use hourglass_host::{Console, Ending, Outcome, Resource};
use hourglass_ir::{Program, TextId, failure};
use hourglass_plugin::{BuildError, Settings};
use hourglass_source::{Sources, Span};

use crate::assembly::Asm;
use crate::program::{Compiled, Start};
use crate::{elf, encode};

const OUTPUT: u32 = 1;
const MESSAGE: u32 = 2;
const READING: u32 = 3;
const PLACE: u32 = 4;
const ALLOCATION: u32 = 5;
const COLLECTIONS: u32 = 6;

/// A running executable, with a pipe each way.
pub trait Process: Read + Write {
    /// Ends its input.
    fn close_input(&mut self);

    /// Waits for its end, and gives its exit status, unless a signal ended it.
    fn wait(&mut self) -> Option<u8>;
}

/// An executable that talks to its host, and what is needed to understand it.
pub struct Hosted<'h, 'a> {
    /// The file to run.
    pub executable: Vec<u8>,
    program: &'h Program<'a>,
    sources: &'h Sources,
    failures: Vec<(Span, TextId)>,
    spans: Vec<(u32, Span)>,
    code_size: u64,
}

/// What a program has said, apart from its output.
#[derive(Default)]
struct Heard {
    message: Vec<u8>,
    /// The address at which it crashed.
    place: u32,
    allocated: u32,
    collections: u32,
}

impl<'h, 'a> Hosted<'h, 'a> {
    /// Compiles a program.
    ///
    /// # Errors
    /// If it is too large for 32 bits.
    pub fn new(program: &'h Program<'a>, sources: &'h Sources, settings: &Settings) -> Result<Self, BuildError> {
        let compiled = Compiled::new(program, sources, settings, Start { is_hosted: true, failure_status: 0 })?;
        let image = encode::image(program, &compiled)?;
        let lines = compiled.routines.iter().flat_map(|routine| &routine.code);
        Ok(Hosted {
            executable: elf::executable(&image),
            program,
            sources,
            code_size: lines.filter(|(line, _)| matches!(line, Asm::Instruction(..))).count() as u64,
            failures: compiled.linked.failures,
            spans: image.spans,
        })
    }

    /// Carries a process's input and output until it ends, or the console fails. In that case it is still running.
    ///
    /// # Errors
    /// If it crashes, which is the compiler's fault.
    pub fn attend(&self, process: &mut impl Process, console: &mut Console) -> Result<Outcome, BuildError> {
        let mut heard = Heard::default();
        let ending = match listen(process, console, &mut heard) {
            Ok(()) => self.ending(process.wait(), &heard)?,
            Err(error) => Ending::Disconnected(error),
        };
        let statistics = vec![
            (Outcome::CODE_SIZE, self.code_size),
            (Outcome::ALLOCATED, heard.allocated.into()),
            (Outcome::COLLECTIONS, heard.collections.into()),
        ];
        Ok(Outcome::new(console.finish(ending), statistics))
    }

    fn ending(&self, status: Option<u8>, heard: &Heard) -> Result<Ending, BuildError> {
        let message = String::from_utf8_lossy(&heard.message);
        let reported = |message: &str| failure::recognise(message, self.program, self.sources, &self.failures);
        let before = self.spans.partition_point(|&(address, _)| address <= heard.place);
        let crashed_at = self.spans[..before].last().map_or(Span::NONE, |&(_, span)| span);
        let resources = [Resource::Stack, Resource::Memory, Resource::Steps];
        match (status, resources.into_iter().find(|resource| message.trim_end().ends_with(resource.message()))) {
            // Without a message, the status is the program's own.
            (Some(status), _) if message.is_empty() => Ok(Ending::halted(status)),
            (Some(3), _) => Ok(Ending::Failed(reported(&message))),
            (Some(4), Some(resource)) => {
                let site = reported(&message.replace(failure::EXHAUSTED, failure::FAILED)).span;
                Ok(resource.exhausted(site.or(crashed_at)))
            }
            (Some(_), _) => Err(BuildError::internal("the i386 code has crashed", crashed_at)),
            (None, _) => Err(BuildError::Unsupported("the program was stopped from outside, by a signal".into())),
        }
    }
}

/// Acts on each piece of news, until there is no more.
fn listen(process: &mut impl Process, console: &mut Console, heard: &mut Heard) -> io::Result<()> {
    while let (Some(kind), Some(number)) = (next_word(process), next_word(process)) {
        match kind {
            OUTPUT => {
                let mut bytes = Vec::new();
                Read::take(&mut *process, number.into()).read_to_end(&mut bytes)?;
                console.write(&bytes)?;
                console.flush()?;
            }
            MESSAGE => _ = Read::take(&mut *process, number.into()).read_to_end(&mut heard.message)?,
            READING => {
                let mut bytes = Vec::from_iter(console.next_raw()?);
                while bytes.len() < number as usize && console.has_raw_input() {
                    bytes.extend(console.next_raw()?);
                }
                // If it is no longer there to take them, its status will say why.
                if bytes.is_empty() || process.write_all(&bytes).is_err() {
                    process.close_input();
                }
            }
            PLACE => heard.place = number,
            ALLOCATION => heard.allocated = number,
            COLLECTIONS => heard.collections = number,
            _ => return Err(io::ErrorKind::InvalidData.into()),
        }
    }
    Ok(())
}

fn next_word(process: &mut impl Read) -> Option<u32> {
    let mut bytes = [0; 4];
    process.read_exact(&mut bytes).ok().map(|()| u32::from_le_bytes(bytes))
}
