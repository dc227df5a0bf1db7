//! Joos 1W, the subset of Java 1.3 that Waterloo's CS 444 compiles.
//!
//! It has the usual files, but `attributes` and `errors` each have a module for each stage of the course: names, the class
//! hierarchy, types, and flow. `library/` holds `java.lang` and its kin, written in Joos.

mod ast;
mod attributes;
mod editing;
mod errors;
mod library;
mod lower;
mod operators;
mod packages;
mod parser;
mod token;
mod types;

use hourglass_ir::Program;
use hourglass_kit::{Analyse, Steps};
use hourglass_plugin::{Frontend, Job, Language, Stopped};

use crate::attributes::Analysis;
use crate::lower::TestResult;
use crate::packages::Packages;

/// The Joos front end.
#[derive(Clone, Copy, Debug)]
pub struct Joos;

impl Frontend for Joos {
    fn language(&self) -> Language {
        Language::new("joos", &["java"]).line_comment("//").several_files().library(library::FILES).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        compile(job, TestResult::Written)
    }
}

/// Joos as the course's scripts run it: the result of `test()` is not written, but is the exit status.
#[derive(Clone, Copy, Debug)]
pub struct Cs444;

impl Frontend for Cs444 {
    fn language(&self) -> Language {
        Joos.language()
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        compile(job, TestResult::ExitStatus)
    }
}

fn compile<'a>(job: &mut Job<'a>, result: TestResult) -> Result<Program<'a>, Stopped> {
    let root = job.parse(parser::program)?;
    let sources = job.sources;
    let packages = Packages::new(job.arena, sources, root);
    let analysis =
        job.analyse(root, |root, evaluator| Analysis::new(root, sources, packages, evaluator), errors::collect)?;
    Ok(lower::program(job.arena, &analysis, result))
}
