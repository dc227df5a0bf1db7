//! Mini-Triangle: the book's running example. It has its own small lexicon and grammar, and since it is a subset of
//! Triangle it uses that language's tree, attributes and lowering.

mod errors;
mod parser;
mod token;

use hourglass_ir::{Frontend, Job, Language, Program, Stopped};
use hourglass_kit::Steps;
use hourglass_triangle::{Dialect, analyse_and_lower};

/// The Mini-Triangle front end.
#[derive(Clone, Copy, Debug)]
pub struct MiniTriangle;

impl Frontend for MiniTriangle {
    fn language(&self) -> Language {
        Language::new("mini-triangle", &["mt"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::program).inspect_err(|_| errors::blame_triangle(job))?;
        analyse_and_lower(job, root, Dialect::MiniTriangle)
    }
}
