//! Front ends in any programming language: `--lang NAME` runs `hourglass-lang-NAME` from the `PATH`.
//!
//! The program gets the file's name as its argument and the decoded text on standard input. It prints IR text and exits
//! with 0, or exits with 1. Either way, each line on its standard error in the `short` format is a diagnostic.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

use hourglass_driver::Error;
use hourglass_ir::{Privilege, Program, text, verify};
use hourglass_plugin::{Frontend, Job, Language, Stopped};
use hourglass_source::{Diagnostic, SourceFile, Sources, limits, short_message};

pub struct External {
    name: String,
    path: PathBuf,
}

impl External {
    /// The program for a language's name, if the `PATH` has one.
    pub fn find(name: &str) -> Option<External> {
        let is_plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_+.".contains(c));
        let file = format!("hourglass-lang-{name}{}", std::env::consts::EXE_SUFFIX);
        let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").filter(|_| is_plain)?).collect();
        // An empty entry would mean the current folder, which may hold anyone's files.
        let path = folders
            .into_iter()
            .filter(|folder| !folder.as_os_str().is_empty())
            .map(|folder| folder.join(&file))
            .find(|path| path.is_file())?;
        Some(External { name: name.to_owned(), path })
    }

    /// Its exit status, standard output and standard error. It is stopped if either stream grows too long.
    fn call(&self, file: &SourceFile) -> std::io::Result<(ExitStatus, Vec<u8>, String)> {
        let mut child = Command::new(&self.path)
            .arg(file.name())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let input = child.stdin.take();
        let output = child.stdout.take();
        let errors = child.stderr.take();
        fn drain(stream: Option<impl Read>) -> Vec<u8> {
            let mut bytes = Vec::new();
            // Closing the pipe early is what stops an endless writer.
            stream.map(|stream| stream.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes));
            bytes
        }
        std::thread::scope(|scope| {
            // A front end that stops reading early has nothing to gain from the rest.
            scope.spawn(|| input.map(|mut input| input.write_all(file.text().as_bytes())));
            let errors = scope.spawn(|| drain(errors));
            let output = drain(output);
            let errors = errors.join().unwrap_or_default();
            Ok((child.wait()?, output, String::from_utf8_lossy(&errors).into()))
        })
    }
}

/// Reads `file:line:column: error[CODE]: message`.
fn diagnostic(line: &str, file: &SourceFile) -> Option<Diagnostic> {
    let mut parts = line.strip_prefix(file.name())?.strip_prefix(':')?.splitn(4, ':');
    let (line, column) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let (heading, message) = (parts.next()?.trim(), parts.next()?.trim());
    let (severity, code) =
        heading.strip_suffix(']').and_then(|heading| heading.split_once('[')).unwrap_or((heading, "X0000"));
    let span = file.span_at(line, column, 1).or(file.span_at(line, 1, 0)).unwrap_or(file.span(0..0));
    match severity {
        "error" => Some(Diagnostic::error(code, message, span)),
        "warning" => Some(Diagnostic::warning(code, message, span)),
        _ => None,
    }
}

impl Frontend for External {
    fn language(&self) -> Language {
        Language::new(&*self.name, &[])
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let file = &job.sources.files()[0];
        let mut unexplained = Vec::new();
        let result = self.call(file).map_err(|error| format!("could not be run: {error}")).and_then(
            |(status, output, errors)| {
                for line in errors.lines() {
                    match diagnostic(line, file) {
                        Some(diagnostic) => job.diagnostics.push(diagnostic),
                        None => unexplained.push(line.to_owned()),
                    }
                }
                match (status.code(), job.diagnostics.has_errors()) {
                    (Some(0 | 1), true) => return Ok(None),
                    (Some(0), false) => {}
                    _ => {
                        return Err(format!(
                            "failed without a diagnostic ({status}){}",
                            unexplained.last().map_or(String::new(), |last| format!(": {last}"))
                        ));
                    }
                }
                let mut printed = Sources::default();
                let parsed =
                    printed.add("its output", output).and_then(|ir| text::parse(job.arena, ir, Some(job.sources)));
                let program = parsed.map_err(|fault| {
                    format!("printed something that is not IR text: {}", short_message(&fault, &printed))
                })?;
                let checked = verify(&program, Privilege::Ordinary).map_err(|fault| {
                    unexplained = fault.notes.clone();
                    format!("printed invalid IR: {}", short_message(&fault, job.sources))
                });
                checked.map(|()| Some(program))
            },
        );
        result
            .unwrap_or_else(|fault| {
                let mut broken = Diagnostic::error(
                    Error::BROKEN_PROTOCOL,
                    format!("the front end `hourglass-lang-{}` {fault}", self.name),
                    Default::default(),
                );
                broken.notes = unexplained.split_off(unexplained.len().saturating_sub(12));
                job.diagnostics.push(broken);
                None
            })
            .ok_or(Stopped)
    }
}
