//! `compare`. The first target runs on the real console, so prompts work; the others get what it read, and more if they ask.

use std::io::{self, Read, Write};

use hourglass_driver::{Comparison, Error, Run, Verdict};
use hourglass_host::{Console, Ending, Outcome};
use hourglass_ir::Arena;

use crate::arguments::CompareArguments;
use crate::{Session, Status};

/// Standard input, from its start however often it is read.
struct Replay<'r> {
    seen: &'r mut Vec<u8>,
    position: usize,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.seen.len() {
            let count = io::stdin().read(buffer)?;
            self.seen.extend(&buffer[..count]);
        }
        let count = (&self.seen[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

/// Keeps a run's output, and passes on whatever no earlier run has printed.
struct Capture {
    kept: Vec<u8>,
    printed_before: usize,
    most: usize,
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.kept.len() + bytes.len() > self.most {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        io::stdout().write_all(&bytes[self.printed_before.saturating_sub(self.kept.len()).min(bytes.len())..])?;
        self.kept.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

impl Session<'_> {
    pub(crate) fn compare(&self, arguments: &CompareArguments) -> Status {
        let registry = self.on_targets(&arguments.target)?;
        let project = self.project(&arguments.program)?;
        let sources = project.sources();
        let arena = Arena::new();
        let program = self.lower(&project, &arena)?;
        let mut comparison = Comparison::default();
        let mut input = Vec::new();
        let mut printed = 0;
        // One that was named and cannot run says so.
        for backend in registry.backends().filter(|backend| backend.target().runs || !arguments.target.is_empty()) {
            let mut plan = self.plan(backend, &arguments.optimisation, backend.target().level)?;
            plan.settings.limits = arguments.running.limits();
            let name = format!("{} -{:?}", backend.target().name, plan.settings.level);
            let most = plan.settings.limits.memory.max(1 << 20).try_into().unwrap_or(usize::MAX);
            let mut output = Capture { kept: Vec::new(), printed_before: printed, most };
            let mut replay = Replay { seen: &mut input, position: 0 };
            let optimised = plan.optimise(&project, program.clone());
            let mut outcome = optimised.run(&mut Console::new(&mut replay, &mut output), None);
            let filled_the_capture = |ending: &Ending| match ending {
                Ending::Disconnected(error) => error.kind() == io::ErrorKind::OutOfMemory,
                _ => false,
            };
            match &mut outcome {
                Ok(Outcome { ending, .. }) if filled_the_capture(&*ending) => {
                    *ending = hourglass_host::Resource::Memory.exhausted(Default::default());
                }
                Ok(outcome @ Outcome { ending: Ending::Disconnected(_), .. }) => {
                    return Ok(self.reporter.outcome(outcome, sources, false));
                }
                Ok(_) | Err(Error::DoesNotFit(..)) => {}
                Err(_) => return outcome.map(|_| 0),
            }
            // After a run that was not cut short, the output has been printed.
            printed = if outcome.as_ref().is_ok_and(|outcome| !outcome.ending.is_exhausted()) {
                usize::MAX
            } else {
                printed.max(output.kept.len())
            };
            comparison.runs.push((name, outcome.map(|outcome| Run::new(output.kept, outcome))));
        }

        let reference = comparison.reference().map(|(_, run)| run);
        if reference.is_some_and(|run| run.output.last().is_some_and(|&last| last != b'\n')) {
            self.reporter.text("\n");
        }
        let status = reference.map_or(4, |run| self.reporter.outcome(&run.outcome, sources, false));
        self.reporter.text(&table(&comparison, arguments.running.stats));
        match comparison.verdict(sources) {
            Verdict::Agree if comparison.runs.len() == 1 => self.reporter.note("one target has none to compare with"),
            Verdict::Agree => self.reporter.text(&format!("All {} targets agree.\n", comparison.runs.len())),
            Verdict::Disagree(difference) => {
                self.reporter.text(&format!("The targets disagree: {difference}\n"));
                return Ok(5);
            }
            _ => {
                for (name, run) in &comparison.runs {
                    match run.as_ref().map(|run| &run.outcome.ending) {
                        Ok(Ending::Exhausted(found)) => self.reporter.note(&format!("{name}: {}", found.message)),
                        Ok(_) => {}
                        Err(error) => self.reporter.note(&format!("{name}: {error}")),
                    }
                }
                self.reporter.text("The targets agree as far as each could go.\n");
                return Ok(4);
            }
        }
        Ok(status)
    }
}

fn table(comparison: &Comparison, with_heap: bool) -> String {
    let columns = &[Outcome::CODE_SIZE, Outcome::INSTRUCTIONS, Outcome::ALLOCATED, Outcome::COLLECTIONS]
        [..if with_heap { 4 } else { 2 }];
    let width = comparison.runs.iter().map(|(name, _)| name.len()).fold(12, usize::max);
    let row = |name: &str, status: &str, cell: &dyn Fn(&str) -> String| {
        format!(
            "{name:width$}{status:>6}{}\n",
            columns.iter().map(|column| format!("{:>1$}", cell(column), column.len() + 3)).collect::<String>()
        )
    };
    let rows = comparison.runs.iter().map(|(name, run)| {
        let status = run.as_ref().map_or_else(Error::status, |run| run.outcome.ending.status());
        row(name, &status.to_string(), &|column| {
            run.as_ref()
                .ok()
                .and_then(|run| run.outcome.statistic(column))
                .map_or("-".into(), |figure| figure.to_string())
        })
    });
    ["\n".to_owned(), row("target", "status", &str::to_owned)].into_iter().chain(rows).collect()
}
