//! A temporary folder in which to run the `hourglass` command.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const HOURGLASS: &str = env!("CARGO_BIN_EXE_hourglass");

pub struct Sandbox(tempfile::TempDir);

/// What a command did.
#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Finished {
    /// Requires this status, and these words on standard error.
    #[track_caller]
    pub fn says(&self, status: i32, words: &str) {
        assert!(self.status == status && self.errors.contains(words), "wanted {status} and `{words}`: {self:#?}");
    }

    /// Requires success with exactly this output.
    #[track_caller]
    pub fn prints(&self, output: &str) {
        assert!(self.status == 0 && self.output == output, "wanted {output:?}: {self:#?}");
    }
}

/// The `PATH`, with a folder in front.
pub fn path_with(folder: &Path) -> std::ffi::OsString {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::join_paths([folder.to_owned()].into_iter().chain(std::env::split_paths(&path))).unwrap()
}

/// Every file below a folder, in order, apart from what tools leave there.
pub fn files_below(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !["target", "node_modules"].iter().any(|name| path.ends_with(name)));
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_below(path) } else { vec![path] }).collect()
}

impl Sandbox {
    pub fn new() -> Self {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Puts a shell script on the sandbox's `PATH`.
    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) {
        // A child writes it, since a file that another test's fork holds open for writing cannot be executed.
        let write = r##"printf '#!/bin/sh\n%s\n' "$2" > "$1" && chmod +x "$1""##;
        assert!(
            Command::new("sh").args(["-c", write, "sh"]).arg(self.path(name)).arg(body).status().unwrap().success()
        );
    }

    /// The command with these arguments, which are separated by spaces. Its messages are in the short format.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(HOURGLASS);
        command.args(arguments.split(' ')).args(["--message-format", "short"]);
        command.current_dir(self.0.path()).env("PATH", path_with(self.0.path()));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Finished {
        self.run_on(arguments, "")
    }

    pub fn run_on(&self, arguments: &str, input: &str) -> Finished {
        finish(&mut self.command(arguments), input)
    }
}

pub fn finish(command: &mut Command, input: &str) -> Finished {
    let mut child = command.spawn().unwrap();
    // A command may end without reading its input.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let done = child.wait_with_output().unwrap();
    let [output, errors] = [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished { status: done.status.code().expect("no signal ends it"), output, errors }
}
