//! Triangle, the language of Watt and Brown's *Programming Language Processors in Java*.
//!
//! Mini-Triangle is a subset, so the tree and everything after the parser are public for its front end to use.

pub mod ast;
mod attributes;
mod errors;
mod lower;
mod parser;
mod standard;
mod token;
mod types;
mod unassigned;

use hourglass_ir::{Frontend, Job, Language, Program, Stopped};
use hourglass_kit::{Attributes, Steps};

pub use standard::Dialect;

const EAGER_LOGIC: &str = "eager-logic";

/// The Triangle front end.
#[derive(Clone, Copy, Debug)]
pub struct Triangle;

impl Frontend for Triangle {
    fn language(&self) -> Language {
        Language::new("triangle", &["tri"])
            .options(&[(EAGER_LOGIC, "evaluate both operands of /\\ and \\/, as the book does")])
            .codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = parse(job)?;
        analyse_and_lower(job, root, Dialect::Triangle)
    }
}

/// Parses the job's source as Triangle.
///
/// # Errors
/// If it has syntax errors, or the tree was all that was wanted.
pub fn parse<'a>(job: &mut Job<'a>) -> Result<ast::Node<'a>, Stopped> {
    job.parse(parser::program)
}

/// Checks a tree in a dialect's standard environment, and lowers it.
///
/// # Errors
/// If it breaks a rule, or the analysis was all that was wanted.
pub fn analyse_and_lower<'a>(job: &mut Job<'a>, root: ast::Node<'a>, dialect: Dialect) -> Result<Program<'a>, Stopped> {
    let evaluator = job.evaluator();
    let analysis = attributes::Analysis::new(root, types::Types::new(job.arena), dialect, &evaluator);
    errors::collect(&analysis, &mut job.diagnostics);
    let flow = unassigned::Flow::new(&analysis, &evaluator);
    if !job.diagnostics.has_errors() {
        flow.warn(&mut job.diagnostics);
    }
    job.analysed(&evaluator, || [analysis.describe(), flow.describe()])?;
    drop(flow);
    Ok(lower::program(job.arena, &analysis, job.has_option(EAGER_LOGIC)))
}
