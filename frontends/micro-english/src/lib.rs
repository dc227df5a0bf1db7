//! micro-English: the smallest language here, and the place to start reading.
//!
//! Every front end has the same files: `token` cuts the text, `parser` builds the tree of `ast`, `attributes` says
//! what the tree means, `errors` says what is wrong with it, and `lower` turns it into IR.

mod ast;
mod attributes;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass_ir::Program;
use hourglass_kit::{Analyse, Steps};
use hourglass_plugin::{Frontend, Job, Language, Stopped};

/// The micro-English front end.
#[derive(Clone, Copy, Debug)]
pub struct MicroEnglish;

impl Frontend for MicroEnglish {
    fn language(&self) -> Language {
        Language::new("micro-english", &["me"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::text)?;
        let analysis = job.analyse(root, attributes::Analysis::new, errors::collect)?;
        Ok(lower::program(job.arena, &analysis))
    }
}
