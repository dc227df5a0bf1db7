//! Differential testing: a generated program must do the same on three targets at three levels, and under `--gc-stress`.

use std::fmt;
use std::ops::Range;

use hourglass::ir::Settings;
use hourglass::{Comparison, Registry, Verdict};

use crate::{Choices, Generator, INPUT, catching};

/// Generated programs end, but one that takes longer than this is not worth waiting for.
const MOST_STEPS: u64 = 20_000_000;

/// How the programs of a batch ended. All of them agreed as far as each run went.
#[derive(Debug, Default)]
pub struct Tally {
    /// Those that ran to their end.
    pub finished: u64,
    /// Those that failed, at the same place everywhere.
    pub failed: u64,
    /// Those for which some run was cut short by a limit.
    pub cut_short: u64,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { finished, failed, cut_short } = self;
        write!(
            f,
            "{} programs agree: {finished} finish, {failed} fail, {cut_short} reach a limit somewhere",
            finished + failed + cut_short
        )
    }
}

/// The status that every run has, or 4 if some were cut short.
fn status(registry: &Registry, generator: Generator, program: &str) -> Result<u8, String> {
    catching(|| {
        let (project, mut settings) =
            (registry.project(generator.file_name(), program).map_err(|error| error.to_string())?, Settings::default());
        settings.limits.steps = MOST_STEPS;
        let comparison =
            Comparison::thorough(&project, registry, &settings, INPUT).map_err(|error| format!("rejected: {error}"))?;
        match comparison.verdict(project.sources()) {
            Verdict::Disagree(difference) => Err(difference),
            Verdict::Agree => Ok(comparison.reference().map_or(4, |(_, run)| run.outcome.ending.status())),
            _ => Ok(4),
        }
    })
}

/// Tries the program of each seed.
///
/// # Errors
/// The first disagreement, with a small program that shows it.
pub fn batch(generator: Generator, seeds: Range<u64>) -> Result<Tally, String> {
    let (registry, mut tally) = (Registry::builtin(), Tally::default());
    for (tried, seed) in seeds.enumerate() {
        let mut choices = Choices::seeded(seed);
        match status(&registry, generator, &generator.write(&mut choices)) {
            Ok(0) => tally.finished += 1,
            Ok(3) => tally.failed += 1,
            Ok(_) => tally.cut_short += 1,
            Err(_) => {
                let small = choices.shrink(
                    |choices| generator.write(choices),
                    |program| status(&registry, generator, program).is_err(),
                );
                let fault = status(&registry, generator, &small).err().unwrap_or_default();
                return Err(format!("program {} (seed {seed}): {fault}\n{small}", tried + 1));
            }
        }
    }
    Ok(tally)
}
