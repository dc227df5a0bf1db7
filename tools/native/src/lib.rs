//! The `i386` target, with the one thing that its back end cannot do: start a process.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is a shell around the core")]

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use hourglass_host::{Console, Observer, Outcome};
use hourglass_i386::{Hosted, I386, Process};
use hourglass_ir::Program;
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass_source::Sources;

/// [`I386`], which also runs programs.
#[derive(Clone, Copy, Debug)]
pub struct Native;

impl Backend for Native {
    fn target(&self) -> Target {
        I386::default().target().runs()
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        I386::default().build(program, sources, settings)
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let cannot = |reason: &str| {
            BuildError::Unsupported(format!(
                "this computer cannot run i386 programs: {reason}; `build` still writes them"
            ))
        };
        if !cfg!(all(target_os = "linux", any(target_arch = "x86", target_arch = "x86_64"))) {
            return Err(cannot("they need Linux on an x86 processor"));
        }
        let hosted = Hosted::new(&program, sources, settings)?;
        let mut running = start(&hosted.executable).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied => {
                cannot("nothing may be run from its temporary folder, so set TMPDIR to another")
            }
            _ => cannot(&error.to_string()),
        })?;
        hosted.attend(&mut running, console)
    }

    fn flow_graphs(&self, program: Program, settings: &Settings) -> Option<Vec<FlowGraph>> {
        I386::default().flow_graphs(program, settings)
    }
}

/// Starts an executable from a temporary file, which is gone once it has started.
fn start(executable: &[u8]) -> io::Result<Running> {
    const MOST_TRIES: u32 = 1000;
    let mut file = tempfile::Builder::new().prefix("hourglass").tempfile()?;
    file.write_all(executable)?;
    #[cfg(unix)]
    file.as_file().set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    let path = file.into_temp_path();
    let mut tries = 0;
    loop {
        match Command::new(&path).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn() {
            Ok(mut child) => {
                let news = BufReader::new(child.stdout.take().expect("its output is a pipe"));
                return Ok(Running { child, news });
            }
            // A process that another thread is starting may, for a moment, still have the file open for writing.
            Err(error) if error.kind() == ErrorKind::ExecutableFileBusy && tries < MOST_TRIES => tries += 1,
            Err(error) => return Err(error),
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

struct Running {
    child: Child,
    news: BufReader<ChildStdout>,
}

impl Read for Running {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.news.read(buffer)
    }
}

impl Write for Running {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.child.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Process for Running {
    fn close_input(&mut self) {
        self.child.stdin = None;
    }

    fn wait(&mut self) -> Option<u8> {
        self.child.wait().ok()?.code().map(|status| status as u8)
    }
}

/// No process outlives its run. One that has ended already cannot be killed, which is no fault.
impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
