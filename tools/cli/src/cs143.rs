//! `cs143`: the course's phases, with the streams and statuses of the programs that they stand in for.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hourglass_cool::cs143::{self, Finished};
use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_source::limits::SOURCE_BYTES;
use hourglass_source::printable;

use crate::{Session, Status};

#[derive(Args)]
pub struct PhaseArguments {
    /// The phase
    pub phase: Phase,
    /// The lexer's files; a later phase passes over them
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The course's scripts give every phase all of the compiler's flags.
    #[arg(short = 'g', short_aliases = ['l', 'v', 'p', 's', 'c', 'O', 't', 'T', 'r'], action = clap::ArgAction::Count, hide = true)]
    flags: u8,
    #[arg(short, hide = true)]
    output: Option<PathBuf>,
}

#[derive(ValueEnum, Clone, Copy)]
pub enum Phase {
    /// Print the tokens of the files
    Lexer,
    /// Read tokens on standard input, and print their tree
    Parser,
    /// Read a tree on standard input, and print it with its types
    Semant,
}

impl Session<'_> {
    pub(crate) fn cs143(&self, arguments: &PhaseArguments) -> Status {
        let report = |finished: Finished| {
            files::print(&finished.output)?;
            self.reporter.text(&finished.errors);
            Ok(finished.status)
        };
        match arguments.phase {
            Phase::Parser => report(cs143::parser(&read_dump()?)),
            Phase::Semant => report(cs143::semant(&read_dump()?)),
            Phase::Lexer => {
                for path in &arguments.files {
                    let name = &files::name(path);
                    let Ok(bytes) = files::read(path) else {
                        self.reporter.text(&format!("Could not open input file {}\n", printable(name)));
                        return Ok(1);
                    };
                    if bytes.len() > SOURCE_BYTES {
                        self.reporter.text(&format!("{} is too large\n", printable(name)));
                        return Ok(1);
                    }
                    report(cs143::lexer(name, &bytes))?;
                }
                Ok(0)
            }
        }
    }
}

/// All of standard input, where it is another phase's dump. That is many times the size of its source.
fn read_dump() -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let most = 4 * SOURCE_BYTES as u64;
    io::stdin()
        .take(most + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| files::cannot("read", Path::new("-"), &error))?;
    match bytes.len() as u64 > most {
        true => Err(Error::Usage(format!("the dump is too large: the limit is {} MiB", most >> 20))),
        false => Ok(bytes),
    }
}
