//! The core as a WebAssembly module that imports nothing. `run.js` gives it programs.
//!
//! The two share one buffer. The script fills it with a request, calls [`run`], and reads the output from it.

// The exports' names must not be mangled. That is sound, since nothing else in the module has those names.
#![allow(unsafe_code)]

use std::cell::RefCell;

use hourglass::plugin::{Level, Settings};
use hourglass::{Error, Registry};

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the buffer a length, and says where it is.
#[unsafe(no_mangle)]
pub extern "C" fn resize_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// The buffer's length.
#[unsafe(no_mangle)]
pub extern "C" fn buffer_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// Runs a program at a level, and gives its exit status.
///
/// The buffer has a line each for the target, the file's name and a `-X` option, then the source, and then the input.
#[unsafe(no_mangle)]
pub extern "C" fn run(level: usize, input_length: usize) -> u8 {
    let request = BUFFER.take();
    let (request, input) = request.split_at(request.len() - input_length);
    let (output, status) =
        answer(request, Level::ALL[level], input).unwrap_or_else(|error| (Vec::new(), error.status()));
    BUFFER.set(output);
    status
}

fn answer(request: &[u8], level: Level, input: &[u8]) -> Result<(Vec<u8>, u8), Error> {
    let [target, name, option, source] = request.splitn(4, |&byte| byte == b'\n').collect::<Vec<_>>()[..] else {
        return Err(Error::Usage("a request has four parts".into()));
    };
    let [target, name, option] = [target, name, option].map(String::from_utf8_lossy);
    let registry = Registry::builtin();
    let mut project = registry.project(&name, source)?;
    if !option.is_empty() {
        project = project.with_option(&option)?;
    }
    let mut settings = Settings::default();
    settings.level = level;
    let run = project.run(registry.backend(&target)?, &settings, input)?;
    Ok((run.output, run.outcome.ending.status()))
}
