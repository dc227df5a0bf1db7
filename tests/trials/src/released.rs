//! The first release's way to run a batch. Its types cannot grow, so they are views of those that can.

use std::fmt;
use std::ops::Range;

use crate::Language;

/// One of the first two [`Language`]s.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Generator {
    /// Triangle.
    Triangle,
    /// Cool.
    Cool,
}

impl Generator {
    fn language(self) -> Language {
        match self {
            Generator::Triangle => Language::Triangle,
            Generator::Cool => Language::Cool,
        }
    }

    /// The name that its programs are given.
    pub fn file_name(self) -> &'static str {
        self.language().file_name()
    }

    /// The program for a seed.
    pub fn program(self, seed: u64) -> String {
        self.language().program(seed)
    }
}

/// The counts of programs from [`Counts`](crate::agreement::Counts).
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
        let all = finished + failed + cut_short;
        write!(f, "{all} programs agree: {finished} finish, {failed} fail, {cut_short} reach a limit somewhere")
    }
}

/// As [`trial`](crate::agreement::trial), without SPIM.
///
/// # Errors
/// As that does.
pub fn batch(generator: Generator, seeds: Range<u64>) -> Result<Tally, String> {
    let counts = crate::agreement::trial(generator.language(), seeds, None)?;
    Ok(Tally { finished: counts.finished, failed: counts.failed, cut_short: counts.cut_short })
}
