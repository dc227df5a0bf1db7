//! Differential testing: a generated program must do on each target what it does on `eval`: at three levels, under
//! `--gc-stress`, and after passes in a random order.

use std::ops::Range;

use hourglass::host::Outcome;
use hourglass::plugin::{Level, Settings};
use hourglass::{Comparison, Project, Registry, Verdict};

#[expect(deprecated, reason = "this is where they were released")]
pub use crate::compat::{Tally, batch};
pub use crate::counts::{Counts, Cut, RUNS_FOR_EACH_CUT};
use crate::variations::{PartlyPlaced, Shuffled};
use crate::{Choices, INPUT, Language, catching, spim};

/// Generated programs end, but one that takes longer than this is not worth waiting for.
const MOST_STEPS: u64 = 20_000_000;
/// No choice of passes makes a run this many times as long.
const SLOWEST: u64 = 200;

/// What a batch does with each program.
struct Trial {
    registry: Registry,
    language: Language,
}

impl Trial {
    /// Every run of a program, if they agree. The seed chooses the orders of passes.
    fn runs(&self, program: &str, seed: u64, on_spim: bool) -> Result<Comparison, String> {
        catching(|| {
            let project =
                self.registry.project(self.language.file_name(), program).map_err(|error| error.to_string())?;
            let project = self
                .language
                .option()
                .into_iter()
                .try_fold(project, Project::with_option)
                .map_err(|error| error.to_string())?;
            let mut settings = Settings::default();
            settings.limits.steps = MOST_STEPS;
            settings.check_claims = true;
            let mut comparison = Comparison::thorough(&project, &self.registry, &settings, INPUT)
                .map_err(|error| format!("rejected: {error}"))?;
            self.add_shuffled_runs(&project, &settings, seed, &mut comparison);
            if let Verdict::Disagree(difference) = comparison.verdict(project.sources()) {
                return Err(difference);
            }
            check_cuts(&comparison)?;
            if on_spim && let Some((_, expected)) = comparison.reference() {
                let mips = self.registry.backend("mips").map_err(|error| error.to_string())?;
                spim::compare(&project, mips, Level::ALL[seed as usize % Level::ALL.len()], expected)?;
            }
            Ok(comparison)
        })
    }

    fn add_shuffled_runs(&self, project: &Project, settings: &Settings, seed: u64, comparison: &mut Comparison) {
        let mut random = fastrand::Rng::with_seed(seed);
        let backends = self.registry.backends().collect::<Vec<_>>();
        for &backend in &backends {
            let compiles = backend.target().extension.is_some();
            let optimised_for = if compiles { backend } else { backends[random.usize(..backends.len())] };
            let shuffled = Shuffled::new(backend, optimised_for.target(), &mut random);
            comparison.runs.push((shuffled.name(), project.run(&shuffled, settings, INPUT)));
        }
    }
}

fn target_of(run_name: &str) -> &str {
    run_name.split(' ').next().unwrap_or_default()
}

/// Wrong code may loop or recur without end, and must not pass for a run that was only cut short.
fn check_cuts(comparison: &Comparison) -> Result<(), String> {
    for (name, run) in &comparison.runs {
        let Some(cut) = Cut::of(run) else { continue };
        for (other_name, other) in comparison.runs.iter().filter(|(_, other)| Cut::of(other).is_none()) {
            let outcome = other.as_ref().map(|other| &other.outcome);
            let steps =
                outcome.ok().and_then(|other| other.statistic(Outcome::INSTRUCTIONS).or(other.statistic("steps")));
            let is_alike =
                target_of(name) == target_of(other_name) && name.contains("stress") == other_name.contains("stress");
            let is_suspect = match cut {
                Cut::Steps => is_alike && steps.is_some_and(|steps| steps * SLOWEST < MOST_STEPS),
                // Only TAM is small enough for that to depend on the code.
                Cut::Stack | Cut::Memory | Cut::Size => target_of(name) != "tam",
            };
            if is_suspect {
                return Err(format!("{name} is cut short ({cut:?}), and {other_name} ends easily"));
            }
        }
    }
    Ok(())
}

/// Tries the program of each seed, and one in every `spim_every` on real SPIM too.
///
/// # Errors
/// The first disagreement, with a small program that shows it; or the counts, if too many runs were cut short.
pub fn trial(language: Language, seeds: Range<u64>, spim_every: Option<u64>) -> Result<Counts, String> {
    trial_on(&["interp", "mips", "tam"], language, seeds, spim_every)
}

/// The same, on some targets.
///
/// # Errors
/// As [`trial`]; or if there is no such target.
pub fn trial_on(
    targets: &[&str],
    language: Language,
    seeds: Range<u64>,
    spim_every: Option<u64>,
) -> Result<Counts, String> {
    // The first run is the one that the others are compared with.
    let registry = Registry::builtin().on_targets(["eval"].iter().chain(targets)).map_err(|error| error.to_string())?;
    let ir_text = Registry::builtin().frontend("hir").map_err(|error| error.to_string())?;
    let trial = Trial { registry: registry.with_frontend(PartlyPlaced(ir_text)), language };
    let mut counts = Counts::default();
    for (tried, seed) in (0u64..).zip(seeds) {
        let mut choices = Choices::seeded(seed);
        let on_spim = spim_every.is_some_and(|every| tried.is_multiple_of(every));
        let comparison = match trial.runs(&language.write(&mut choices), seed, on_spim) {
            Ok(comparison) => comparison,
            Err(first_fault) => {
                // A smaller program must still be accepted, unless that was the fault.
                let fault_in = |program: &str| {
                    let fault = trial.runs(program, seed, on_spim).err()?;
                    (fault.starts_with("rejected") == first_fault.starts_with("rejected")).then_some(fault)
                };
                let small = choices.shrink(|choices| language.write(choices), |program| fault_in(program).is_some());
                let fault = fault_in(&small).unwrap_or(first_fault);
                return Err(format!("program {} (seed {seed}): {fault}\n{small}", tried + 1));
            }
        };
        count(&comparison, &mut counts);
        counts.on_spim += u64::from(on_spim);
    }
    if counts.has_too_many_cuts() {
        return Err(format!("more than one run in {RUNS_FOR_EACH_CUT} is cut short\n{counts}"));
    }
    Ok(counts)
}

fn count(comparison: &Comparison, counts: &mut Counts) {
    let mut is_cut_short = false;
    for (name, run) in &comparison.runs {
        counts.runs += 1;
        if let Some(cut) = Cut::of(run) {
            *counts.cuts.entry((target_of(name).to_owned(), cut)).or_default() += 1;
            is_cut_short = true;
        }
    }
    match comparison.reference().map(|(_, run)| run.outcome.ending.status()) {
        _ if is_cut_short => counts.cut_short += 1,
        Some(0) => counts.finished += 1,
        _ => counts.failed += 1,
    }
}
