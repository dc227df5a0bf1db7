//! What is kept only because it was released. These types cannot grow, so they are views of those that can.

#![allow(deprecated)]

use std::fmt;
use std::ops::Range;

use crate::Language;
use crate::fuzz::{Fuzzer, Reader};

/// One of the first two [`Language`]s.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
#[deprecated(note = "use `Language`")]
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
#[deprecated(note = "use `Counts`")]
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
#[deprecated(note = "use `trial`")]
pub fn batch(generator: Generator, seeds: Range<u64>) -> Result<Tally, String> {
    let counts = crate::agreement::trial(generator.language(), seeds, None)?;
    Ok(Tally { finished: counts.finished, failed: counts.failed, cut_short: counts.cut_short })
}

/// A parser.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is named for what it reads")]
#[deprecated(note = "use `Reader`")]
pub enum Subject {
    Cool,
    Triangle,
    MiniTriangle,
    MicroEnglish,
    Ir,
    Mips,
    TamListing,
    TamObject,
    LineTable,
}

/// A parser that is not among the [`Subject`]s, which cannot grow.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[deprecated(note = "use `Reader`")]
pub enum LaterLanguage {
    /// Joos.
    Joos,
    /// Triangle with `-X extended`.
    ExtendedTriangle,
    /// The patterns of `regex`.
    Pattern,
    /// Flex files.
    Flex,
    /// Grammars, in the three notations.
    Grammar,
}

impl Fuzzer {
    /// As [`Fuzzer::of`].
    #[deprecated(note = "use `Fuzzer::of`")]
    pub fn new(subject: Subject, seed: u64) -> Self {
        let reader = match subject {
            Subject::Cool => Reader::Cool,
            Subject::Triangle => Reader::Triangle,
            Subject::MiniTriangle => Reader::MiniTriangle,
            Subject::MicroEnglish => Reader::MicroEnglish,
            Subject::Ir => Reader::Ir,
            Subject::Mips => Reader::Mips,
            Subject::TamListing => Reader::TamListing,
            Subject::TamObject => Reader::TamObject,
            Subject::LineTable => Reader::LineTable,
        };
        Fuzzer::of(reader, seed)
    }

    /// As [`Fuzzer::of`].
    #[deprecated(note = "use `Fuzzer::of`")]
    pub fn of_later_language(language: LaterLanguage, seed: u64) -> Self {
        let reader = match language {
            LaterLanguage::Joos => Reader::Joos,
            LaterLanguage::ExtendedTriangle => Reader::ExtendedTriangle,
            LaterLanguage::Pattern => Reader::Pattern,
            LaterLanguage::Flex => Reader::Flex,
            LaterLanguage::Grammar => Reader::Grammar,
        };
        Fuzzer::of(reader, seed)
    }
}
