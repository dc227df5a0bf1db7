//! Cool, the Classroom Object-Oriented Language of Alex Aiken's compilers course.
//!
//! Beside the usual files, `classes` has the types that inheritance orders, `basic` the five basic classes, and [`cs143`] stands
//! in for the course's own tools.

mod ast;
mod attributes;
mod basic;
mod classes;
pub mod cs143;
mod editing;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass_ir::Program;
use hourglass_kit::{Attributes, Parse, Steps};
use hourglass_plugin::{Frontend, Job, Language, Stage, Stopped};

use self::cs143::{Origin, Reading};

/// The Cool front end.
#[derive(Clone, Copy, Debug)]
pub struct Cool;

impl Frontend for Cool {
    fn language(&self) -> Language {
        Language::new("cool", &["cl"]).line_comment("--").several_files().formats(&["cs143"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let dumps = |job: &Job, stage| job.format.is_some() && job.goal == stage;
        if dumps(job, Stage::Tokens) {
            job.formatted = cs143::tokens(job.sources, Reading::Decoded);
        }
        let dumps_tree = dumps(job, Stage::Syntax);
        if dumps_tree {
            job.goal = Stage::Analysis;
        }
        let (root, damage) = job.parse_despite_errors(parser::program)?;
        if dumps_tree {
            if !job.diagnostics.has_errors() {
                job.formatted = cs143::tree(Origin::Files(job.sources), root, None);
            }
            return Err(Stopped);
        }
        let evaluator = job.evaluator();
        let analysis = attributes::Analysis::of(root, damage, &evaluator);
        analysis.tell_editor(job);
        errors::collect(&analysis, &mut job.diagnostics);
        if dumps(job, Stage::Analysis) && !job.diagnostics.has_errors() {
            job.formatted = cs143::tree(Origin::Files(job.sources), root, Some(&analysis));
        }
        job.analysed(&evaluator, || [analysis.describe()])?;
        Ok(lower::program(job.arena, &analysis))
    }
}
