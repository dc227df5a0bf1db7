//! A back end that emits one portable C99 file, using only the public API.
//!
//! The shared lowerings leave functions of 32-bit words, and the runtime library brings the collector. What remains is
//! `primitives.hir` and `prelude.c`, which give the library its memory and its streams, and `emit`.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "it runs a C compiler"
)]

mod emit;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::process::Command;

use hourglass::host::{Console, Ending, Observer, Outcome, Resource};
use hourglass::ir::{Program, failure};
use hourglass::library::{Machine, Runtime};
use hourglass::passes::lowering::Layout;
use hourglass::plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass::source::{Sources, Span};

/// The `c` target. Running a program needs a C compiler: `cc`, or the one that `CC` names.
pub struct C;

fn compile(program: &Program, sources: &Sources, settings: &Settings) -> Result<emit::Unit, BuildError> {
    Runtime::lower_to_words(program, Machine::new(Layout::BYTES_32, include_str!("primitives.hir")), settings, |_| {});
    emit::unit(program, sources)
}

impl Backend for C {
    fn target(&self) -> Target {
        Target::new("c", "portable C").builds("c").runs()
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        compile(&program, sources, settings).map(|unit| Artefact::new(unit.text))
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let unit = compile(&program, sources, settings)?;
        let (status, errors) = execute(&unit, console).map_err(|error| match error.kind() {
            ErrorKind::InvalidData => BuildError::internal(&format!("the C does not compile: {error}"), Span::NONE),
            _ => BuildError::Unsupported(format!("cannot compile and run C: {error}")),
        })?;
        let ending = match status {
            // Whatever stops the program, apart from `halt`, says why.
            Some(status) if errors.is_empty() => Ending::halted(status as u8),
            Some(3) => Ending::Failed(failure::recognise(&errors, &program, sources, &unit.failures)),
            Some(4) if errors.contains("memory") => Resource::Memory.exhausted(Span::NONE),
            Some(4) => Resource::Stack.exhausted(Span::NONE),
            _ => return Err(BuildError::internal("the compiled C crashed", Span::NONE)),
        };
        Ok(Outcome::new(console.finish(ending), Vec::new()))
    }
}

/// Compiles and runs a unit, giving its exit status and standard error. Its input is read whole beforehand.
fn execute(unit: &emit::Unit, console: &mut Console) -> std::io::Result<(Option<i32>, String)> {
    let folder = tempfile::tempdir()?;
    let [source, executable, input] = ["program.c", "program", "input"].map(|name| folder.path().join(name));
    fs::write(&source, &unit.text)?;
    let compiler = std::env::var_os("CC").unwrap_or("cc".into());
    let compiled =
        Command::new(compiler).args(["-std=c99", "-pedantic-errors", "-o"]).args([&executable, &source]).output()?;
    if !compiled.status.success() {
        return Err(std::io::Error::new(ErrorKind::InvalidData, String::from_utf8_lossy(&compiled.stderr)));
    }
    let bytes =
        std::iter::from_fn(|| unit.reads.then(|| console.next_raw().transpose())?).collect::<Result<Vec<_>, _>>()?;
    fs::write(&input, bytes)?;
    let run = Command::new(&executable).stdin(File::open(&input)?).output()?;
    console.write(&run.stdout)?;
    Ok((run.status.code(), String::from_utf8_lossy(&run.stderr).into()))
}
