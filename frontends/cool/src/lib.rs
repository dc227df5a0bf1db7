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
use hourglass_kit::{Analyse, Parse};
use hourglass_plugin::{Frontend, Job, Language, Stage, Stopped};

use self::attributes::Analysis;

/// The Cool front end.
#[derive(Clone, Copy, Debug)]
pub struct Cool;

impl Frontend for Cool {
    fn language(&self) -> Language {
        Language::new("cool", &["cl"]).line_comment("--").several_files().formats(&["cs143"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        if job.format.is_some() && job.goal < Stage::Lowering {
            cs143::show(job);
            return Err(Stopped);
        }
        let (root, damage) = job.parse_despite_errors(parser::program)?;
        let analysis = job.analyse(root, |root, evaluator| Analysis::of(root, damage, evaluator), errors::collect)?;
        Ok(lower::program(job.arena, &analysis))
    }
}
