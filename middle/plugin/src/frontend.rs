//! The trait that a language implements.

use std::time::Duration;

use hourglass_host::Stopwatch;
use hourglass_ir::{Arena, Program};
use hourglass_source::{Diagnostics, ErrorCode, Sources};

use crate::view::Views;

/// Turns sources into IR. Implement it and add it to a registry, and the language has every command and every target.
pub trait Frontend: Send + Sync {
    /// The language's name, extensions, options and error codes.
    fn language(&self) -> Language;

    /// Compiles the job's sources.
    ///
    /// # Errors
    /// [`Stopped`], once the job's diagnostics say why or its goal has been reached.
    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped>;
}

/// What the command line needs to know of a language.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Language {
    /// The name for `--lang`.
    pub name: String,
    /// The file extensions, in lower case and without the dot.
    pub extensions: &'static [&'static str],
    /// The names and descriptions of its `-X` options.
    pub options: &'static [(&'static str, &'static str)],
    /// Its own formats for `show --format`.
    pub formats: &'static [&'static str],
    /// Its error codes.
    pub codes: &'static [ErrorCode],
    /// Codes that every language shares, such as `S0003`, each with a program in this one that gets it.
    pub shared_examples: &'static [(&'static str, &'static str)],
    /// Whether a program may be several files.
    pub several_files: bool,
    /// The name and text of each file that follows the user's in every program.
    pub library: &'static [(&'static str, &'static str)],
    /// What starts a comment that goes to the end of its line.
    pub line_comment: Option<&'static str>,
    /// The name and text of each program that `serve` offers.
    pub examples: &'static [(&'static str, &'static str)],
}

impl Language {
    /// A language whose programs are one file each.
    pub fn new(name: impl Into<String>, extensions: &'static [&'static str]) -> Self {
        Language { name: name.into(), extensions, ..Language::default() }
    }

    /// With these `-X` options.
    pub fn options(self, options: &'static [(&'static str, &'static str)]) -> Self {
        Language { options, ..self }
    }

    /// With these formats of its own.
    pub fn formats(self, formats: &'static [&'static str]) -> Self {
        Language { formats, ..self }
    }

    /// With these error codes.
    pub fn codes(self, codes: &'static [ErrorCode]) -> Self {
        Language { codes, ..self }
    }

    /// With its own examples for codes that every language shares. `error CODE` shows them.
    pub fn shared_examples(self, shared_examples: &'static [(&'static str, &'static str)]) -> Self {
        Language { shared_examples, ..self }
    }

    /// With a library that is written in the language itself. Its tokens, tree and attributes are not displayed.
    pub fn library(self, library: &'static [(&'static str, &'static str)]) -> Self {
        Language { library, ..self }
    }

    /// With programs for the playground to offer, each a file's name and its text.
    pub fn examples(self, examples: &'static [(&'static str, &'static str)]) -> Self {
        Language { examples, ..self }
    }

    /// With the mark that the page's editor puts before a line to make it a comment.
    pub fn line_comment(self, mark: &'static str) -> Self {
        Language { line_comment: Some(mark), ..self }
    }

    /// With programs of several files.
    pub fn several_files(self) -> Self {
        Language { several_files: true, ..self }
    }
}

/// The stages of a front end, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// The text is cut into tokens.
    Tokens,
    /// The tokens are parsed into a tree.
    Syntax,
    /// The tree's attributes are evaluated and its errors collected.
    Analysis,
    /// The tree is lowered to IR.
    Lowering,
}

/// A front end went no further: the program has errors, or no later stage was asked for.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// One compilation by a front end: what it is given, and what it has to say and to show.
#[non_exhaustive]
pub struct Job<'a> {
    /// The files. There is at least one.
    pub sources: &'a Sources,
    /// Where trees and IR are allocated.
    pub arena: &'a Arena,
    /// The `-X` options given, all of which the language declares.
    pub options: Vec<String>,
    /// The last stage wanted.
    pub goal: Stage,
    /// One of the language's own formats, in which to fill [`Job::formatted`] with the goal stage.
    pub format: Option<String>,
    /// The goal stage in that format.
    pub formatted: Vec<u8>,
    /// Present if the stages are to be displayed.
    pub views: Option<Views>,
    /// Errors and warnings.
    pub diagnostics: Diagnostics,
    /// How long each finished stage took.
    pub timings: Vec<(Stage, Duration)>,
    stopwatch: Stopwatch,
}

impl<'a> Job<'a> {
    /// A job that runs every stage and displays none.
    pub fn new(sources: &'a Sources, arena: &'a Arena) -> Self {
        Job {
            sources,
            arena,
            options: Vec::new(),
            goal: Stage::Lowering,
            format: None,
            formatted: Vec::new(),
            views: None,
            diagnostics: Diagnostics::default(),
            timings: Vec::new(),
            stopwatch: Stopwatch::start(),
        }
    }

    /// Whether `-X name` was given.
    pub fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    /// Ends a stage.
    ///
    /// # Errors
    /// If it was the goal, or if there are errors. Bad tokens do not stop the parser, which may find more.
    pub fn finish(&mut self, stage: Stage) -> Result<(), Stopped> {
        self.timings.push((stage, self.stopwatch.elapsed()));
        self.stopwatch = Stopwatch::start();
        let rejected = stage != Stage::Tokens && self.diagnostics.has_errors();
        if rejected || (stage == self.goal && stage != Stage::Lowering) { Err(Stopped) } else { Ok(()) }
    }
}
