//! Whether several runs of one program agree.

use hourglass_host::{Ending, Outcome};
use hourglass_ir::Arena;
use hourglass_plugin::{Backend, Level, Settings};
use hourglass_source::{Sources, short_message};

use crate::{Error, Project, Registry, Run};

/// Runs of one program on one input, each with a name such as `tam -O2`. A target that it did not fit has the error.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The runs, in order.
    pub runs: Vec<(String, Result<Run, Error>)>,
}

/// What a comparison found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every run had the same output and ended the same way.
    Agree,
    /// Some ran out of a resource, and agree with the rest as far as they got.
    AgreeUntilExhausted,
    /// Where two differ, or why one could not be made at all.
    Disagree(String),
}

fn is_exhausted(run: &Run) -> bool {
    run.outcome.ending.is_exhausted()
}

impl Comparison {
    /// Runs a program on each target at each level. `settings` gives everything but the level.
    ///
    /// # Errors
    /// If the program is rejected. What goes wrong on one target is kept with that run, for the verdict.
    pub fn of<'b>(
        project: &Project,
        backends: impl IntoIterator<Item = &'b dyn Backend>,
        settings: &Settings,
        input: &[u8],
    ) -> Result<Self, Error> {
        let arena = Arena::new();
        let mut settings = settings.clone();
        let mut comparison = Comparison::default();
        let program = project.lower(&arena)?;
        for backend in backends.into_iter().filter(|backend| backend.target().runs) {
            for level in Level::ALL {
                settings.level = level;
                comparison.runs.push((
                    format!("{} -{level:?}", backend.target().name),
                    project.run_lowered(program.clone(), backend, &settings, input),
                ));
            }
        }
        Ok(comparison)
    }

    /// Runs a program on a registry's usual targets at each level, checking its claims; and if it allocates, again with
    /// `--gc-stress`.
    ///
    /// # Errors
    /// If the program is rejected.
    pub fn thorough(project: &Project, registry: &Registry, settings: &Settings, input: &[u8]) -> Result<Self, Error> {
        let mut settings = settings.clone();
        settings.check_claims = true;
        let mut comparison = Comparison::of(project, registry.backends(), &settings, input)?;
        let mut runs = comparison.runs.iter().filter_map(|(_, run)| run.as_ref().ok());
        if runs.find_map(|run| run.outcome.statistic(Outcome::ALLOCATED)) != Some(0) {
            settings.gc_stress = true;
            let stressed = Comparison::of(project, registry.backends(), &settings, input)?.runs;
            comparison.runs.extend(stressed.into_iter().map(|(name, run)| (name + " --gc-stress", run)));
        }
        Ok(comparison)
    }

    /// The first run that was not cut short, or failing that the one that got furthest.
    pub fn reference(&self) -> Option<(&str, &Run)> {
        let runs = || self.runs.iter().filter_map(|(name, run)| Some((name.as_str(), run.as_ref().ok()?)));
        runs().find(|(_, run)| !is_exhausted(run)).or_else(|| runs().rev().max_by_key(|(_, run)| run.output.len()))
    }

    /// Compares output, status, and the place and words of a failure.
    pub fn verdict(&self, sources: &Sources) -> Verdict {
        let ending = |run: &Run| match (&run.outcome.ending, run.outcome.ending.diagnostic()) {
            (_, Some(failure)) => short_message(failure, sources),
            (Ending::Exited(status), _) => format!("status {status}"),
            _ => "finished".to_owned(),
        };
        for (name, run) in &self.runs {
            match run {
                Ok(_) | Err(Error::DoesNotFit(..)) => {}
                Err(error) => return Verdict::Disagree(format!("{name} could not run it: {error}")),
            }
        }
        let Some((first, reference)) = self.reference() else { return Verdict::AgreeUntilExhausted };
        let mut verdict = Verdict::Agree;
        for (name, run) in &self.runs {
            let Some(run) =
                run.as_ref().ok().filter(|run| !(is_exhausted(run) && reference.output.starts_with(&run.output)))
            else {
                verdict = Verdict::AgreeUntilExhausted;
                continue;
            };
            if run.output != reference.output {
                let same = run.output.iter().zip(&reference.output).take_while(|(one, other)| one == other).count();
                let line = 1 + run.output[..same].iter().filter(|&&byte| byte == b'\n').count();
                let [one, other] = [reference, run]
                    .map(|run| run.output[same.saturating_sub(20)..run.output.len().min(same + 30)].escape_ascii());
                return Verdict::Disagree(format!(
                    "the outputs differ at byte {same}, on line {line}: {first} wrote \"{one}\", and {name} wrote \"{other}\""
                ));
            }
            if ending(run) != ending(reference) {
                return Verdict::Disagree(format!(
                    "the runs end differently: {first} with \"{}\", and {name} with \"{}\"",
                    ending(reference),
                    ending(run)
                ));
            }
        }
        verdict
    }
}
