//! Holds the MIPS code for a program to real SPIM, which must be on the `PATH`.

use std::io::Write;
use std::process::{Command, Stdio};

use hourglass::plugin::{Backend, Level, Settings};
use hourglass::{Project, Run};

use crate::INPUT;

/// Runs the code for a level with the flags that `build` gives, and compares its output and status with `expected`.
pub fn compare(project: &Project, mips: &dyn Backend, level: Level, expected: &Run) -> Result<(), String> {
    let mut settings = Settings::default();
    settings.level = level;
    let artefact = project.build(mips, &settings).map_err(|error| error.to_string())?;
    let flags = artefact.notes.iter().filter_map(|note| note.split_once("`spim ")?.1.split_once("-file"));
    let flags = flags.flat_map(|(flags, _)| flags.split_whitespace());
    let run = || {
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(&artefact.bytes)?;
        let mut input = tempfile::NamedTempFile::new()?;
        input.write_all(INPUT)?;
        Command::new("spim").args(flags).arg("-file").arg(file.path()).stdin(Stdio::from(input.reopen()?)).output()
    };
    let done = run().map_err(|error| format!("cannot run spim: {error}"))?;
    // SPIM's banner ends with the line that names its exception handler.
    let mut lines = done.stdout.split_inclusive(|&byte| byte == b'\n');
    lines.find(|line| line.starts_with(b"Loaded: "));
    let output = lines.collect::<Vec<_>>().concat();
    let status = expected.outcome.ending.status();
    if output == expected.output && done.status.code() == Some(status.into()) {
        return Ok(());
    }
    Err(format!(
        "at -{level:?} SPIM wrote \"{}\" and ended with {}, not \"{}\" and {status}",
        output.escape_ascii(),
        done.status,
        expected.output.escape_ascii()
    ))
}
