//! How the programs of a batch ended. A run that is cut short proves less than one that ends, so those are counted.

use std::collections::BTreeMap;
use std::fmt;

use hourglass::host::{Ending, Resource};
use hourglass::{Error, Run};

/// A batch fails if more than one run in this many is cut short.
pub const RUNS_FOR_EACH_CUT: u64 = 100;

/// Why a run did not reach the program's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cut {
    /// It reached the limit on steps.
    Steps,
    /// Its stack was full.
    Stack,
    /// Its heap was full.
    Memory,
    /// The program does not fit the target.
    Size,
}

impl Cut {
    pub(crate) fn of(run: &Result<Run, Error>) -> Option<Cut> {
        let ending = match run {
            Ok(run) => &run.outcome.ending,
            Err(error) => return matches!(error, Error::DoesNotFit(..)).then_some(Cut::Size),
        };
        let Ending::Exhausted(diagnostic) = ending else { return None };
        let is = |resource: Resource| diagnostic.message.starts_with(resource.message());
        Some(match (is(Resource::Steps), is(Resource::Stack)) {
            (true, _) => Cut::Steps,
            (_, true) => Cut::Stack,
            _ => Cut::Memory,
        })
    }
}

/// The counts for a batch, all of whose programs agreed as far as each run went.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Counts {
    /// The programs that ran to their end everywhere.
    pub finished: u64,
    /// Those that failed, at the same place everywhere.
    pub failed: u64,
    /// Those for which some run was cut short.
    pub cut_short: u64,
    /// The runs of all the programs.
    pub runs: u64,
    /// Those runs that were cut short, by target and cause.
    pub cuts: BTreeMap<(String, Cut), u64>,
    /// The programs that also ran on real SPIM.
    pub on_spim: u64,
}

impl Counts {
    /// Whether more runs were cut short than a batch may have.
    pub fn has_too_many_cuts(&self) -> bool {
        self.cuts.values().sum::<u64>() * RUNS_FOR_EACH_CUT > self.runs
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { finished, failed, cut_short, runs, cuts, on_spim } = self;
        let all = finished + failed + cut_short;
        writeln!(f, "{all} programs agree: {finished} finish, {failed} fail, {cut_short} are cut short somewhere")?;
        write!(f, "{on_spim} also agree on SPIM; of {runs} runs, {} are cut short", cuts.values().sum::<u64>())?;
        for ((target, cut), count) in cuts {
            write!(f, "\n  {count} on {target}: {cut:?}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Counts, Cut};

    #[test]
    fn one_cut_in_a_hundred_runs_is_the_most() {
        let counts = |cuts| Counts { runs: 300, cuts: [(("tam".into(), Cut::Size), cuts)].into(), ..Counts::default() };
        assert!(!counts(3).has_too_many_cuts() && counts(4).has_too_many_cuts());
    }
}
