//! Runs: a whole one, a recorded part of one, or a search of one for a breakpoint.

use std::cell::Cell;
use std::io::{self, Write};

use hourglass_driver::{Error, Registry};
use hourglass_host::{Breakpoint, Console, Observer, Outcome, Step, Watch};
use hourglass_ir::Arena;
use hourglass_page::{Window, by_offset};
use hourglass_plugin::{Level, Settings};
use hourglass_source::{Diagnostic, Sources, short_message};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::work::{Subject, Work};

/// No question records more steps than this.
const MOST_STEPS: u64 = 200_000;

/// A line of one of the work's files. The first is 1.
#[derive(Deserialize)]
pub struct Line {
    file: usize,
    line: u32,
}

/// Something to run, and how.
struct Runner<'r> {
    registry: &'r Registry,
    subject: Subject,
    target: &'r str,
    settings: Settings,
}

impl<'r> Runner<'r> {
    fn new(registry: &'r Registry, work: &Work, target: &'r str) -> Result<Self, Error> {
        Ok(Runner { registry, subject: work.subject(registry)?, target, settings: work.settings()? })
    }

    /// One whose steps are to be seen. Phrases are those of the source, so no pass may change them.
    fn stepped(registry: &'r Registry, work: &Work, target: &'r str) -> Result<Self, Error> {
        let mut runner = Runner::new(registry, work, target)?;
        runner.settings.shows_values = true;
        if runner.follows_phrases() {
            runner.settings.level = Level::O0;
            runner.settings.gc_stress = false;
        }
        Ok(runner)
    }

    fn follows_phrases(&self) -> bool {
        matches!(self.subject, Subject::Program(_))
            && self.registry.backend(self.target).is_ok_and(|backend| backend.target().follows_phrases)
    }

    fn sources(&self) -> Result<&Sources, Error> {
        match &self.subject {
            Subject::Program(project) => Ok(project.sources()),
            Subject::MachineCode(code) => Ok(&code.sources),
            #[cfg(feature = "exercises")]
            Subject::Exercise(_) => Err(Error::Usage("an exercise has no steps to record".into())),
        }
    }

    /// `errors` gets what machine code writes to its standard error.
    fn run(&self, console: &mut Console, errors: &mut Vec<u8>, observer: Option<Observer>) -> Result<Outcome, Error> {
        match &self.subject {
            Subject::Program(project) => {
                let backend = self.registry.backend(self.target)?;
                // A program may come from anyone's link, and with a false claim in its IR could do anything.
                if backend.target().is_native {
                    let name = backend.target().name;
                    return Err(Error::Usage(format!(
                        "the playground shows {name} code, but runs only what it can simulate; choose another target, or download the program from the File menu"
                    )));
                }
                let arena = Arena::new();
                let plan = project.plan(backend, self.settings.clone());
                plan.optimise(project, project.lower(&arena)?).run(console, observer)
            }
            Subject::MachineCode(code) => {
                // It is a fixed buffer, so that an endless loop cannot fill the memory through it.
                let mut kept = io::Cursor::new([0; 4096]);
                let outcome = code.run(self.settings.limits, console, &mut kept, observer);
                errors.extend(&kept.get_ref()[..kept.position() as usize]);
                outcome.ok_or_else(|| Error::Rejected(code.diagnostics.clone(), code.sources.clone().into()))
            }
            #[cfg(feature = "exercises")]
            Subject::Exercise(_) => Err(Error::Usage("an exercise has no steps to record".into())),
        }
    }
}

/// Writes the output as it comes. Gives the exit status and how the run ended, or that it `waits` for input.
pub fn run(registry: &Registry, work: &Work, target: &str, listener: &mut dyn Write) -> Result<Value, Error> {
    let runner = Runner::new(registry, work, target)?;
    let mut errors = Vec::new();
    let outcome = match &runner.subject {
        #[cfg(feature = "exercises")]
        Subject::Exercise(exercise) => {
            exercise.print(work, listener).map(|()| Outcome::new(hourglass_host::Ending::Finished, Vec::new()))
        }
        _ => runner.run(&mut Console::new(&mut work.input(), listener).unbuffered(), &mut errors, None),
    };
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(error @ Error::Usage(_)) => return Err(error),
        Err(error) => return Ok(json!({ "status": error.status(), "failure": { "text": error.to_string() } })),
    };
    if outcome.ending.is_waiting() {
        return Ok(json!({ "waits": true }));
    }
    let failure = |diagnostic: &Diagnostic| -> Result<Value, Error> {
        let sources = runner.sources()?;
        let span = by_offset(sources)(diagnostic.span);
        Ok(json!({ "text": short_message(diagnostic, sources), "span": span, "notes": diagnostic.notes }))
    };
    Ok(json!({
        "status": outcome.ending.status(),
        "failure": outcome.ending.diagnostic().map(failure).transpose()?,
        "instructions": outcome.statistic(Outcome::INSTRUCTIONS),
        "errors": String::from_utf8_lossy(&errors),
    }))
}

pub fn record(
    registry: &Registry,
    work: &Work,
    target: &str,
    first: u64,
    steps: u64,
    listener: &mut dyn Write,
) -> Result<Value, Error> {
    let runner = Runner::stepped(registry, work, target)?;
    let sources = runner.sources()?;
    let place = by_offset(sources);
    let window = Window { first, steps: steps.min(MOST_STEPS), place: runner.follows_phrases().then_some(&place) };
    let mut fault = None;
    let recording = hourglass_page::record(sources, window, &mut work.input(), listener, |console, observer| {
        runner.run(console, &mut Vec::new(), Some(observer)).map_err(|error| fault = Some(error)).ok()
    });
    fault.map_or(Ok(recording), Err)
}

pub struct Search<'s> {
    pub from: u64,
    pub backwards: bool,
    pub lines: &'s [Line],
}

/// Drops the output, and ends the run once the search is over.
struct Searching<'s> {
    is_over: &'s Cell<bool>,
    listener: &'s mut dyn Write,
}

impl Write for Searching<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_over.get() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.listener.flush() }
    }
}

/// Gives the `step` that is sought, if there is one. If not, and the search was forwards, `steps` is the run's length.
pub fn find(
    registry: &Registry,
    work: &Work,
    target: &str,
    search: Search,
    listener: &mut dyn Write,
) -> Result<Value, Error> {
    let mut runner = Runner::stepped(registry, work, target)?;
    runner.settings.shows_values = runner.follows_phrases();
    let files = runner.sources()?.files();
    let breakpoints: Vec<_> =
        search.lines.iter().filter_map(|at| Breakpoint::new(files.get(at.file)?, at.line)).collect();
    let watch = || {
        let mut watch = Watch::default();
        watch.first = match search.backwards {
            _ if breakpoints.is_empty() => u64::MAX,
            true => 0,
            false => search.from,
        };
        watch.breakpoints = breakpoints.clone();
        watch.last = search.backwards.then_some(search.from);
        watch
    };

    // A plugin's machine may know nothing of the console's watch, and show every step.
    let own_watch = watch();
    let is_over = Cell::new(false);
    let mut found = None;
    let mut observe = |step: Step| {
        let Some(number) = step.number.or_else(|| own_watch.pick(step.line, step.span)) else { return true };
        if !search.backwards || number < search.from {
            found = Some(number);
        }
        is_over.set(number >= search.from);
        !is_over.get()
    };
    let mut input = work.input();
    let mut output = Searching { is_over: &is_over, listener };
    let mut console = Console::new(&mut input, &mut output);
    console.watch = watch();
    runner.run(&mut console, &mut Vec::new(), Some(&mut observe))?;
    Ok(json!({ "step": found, "steps": console.watch.steps().max(own_watch.steps()) }))
}
