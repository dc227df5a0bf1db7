//! Mini-Triangle: the book's running example. It has its own small lexicon and grammar, and since it is a subset of
//! Triangle it uses that language's tree, attributes and lowering.

mod errors;
mod parser;
mod token;

use hourglass_ir::Program;
use hourglass_kit::Parse;
use hourglass_plugin::{Frontend, Job, Language, Stopped};
use hourglass_triangle::{Dialect, analyse_despite_errors};

/// The Mini-Triangle front end.
#[derive(Clone, Copy, Debug)]
pub struct MiniTriangle;

impl Frontend for MiniTriangle {
    fn language(&self) -> Language {
        Language::new("mini-triangle", &["mt"]).line_comment("!").codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let parsed = job.parse_despite_errors(parser::program);
        if errors::blame_triangle(job) {
            return Err(Stopped);
        }
        let (root, damage) = parsed?;
        analyse_despite_errors(job, root, damage, Dialect::MiniTriangle)
    }
}
