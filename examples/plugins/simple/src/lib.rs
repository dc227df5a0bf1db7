//! Simple: a program is a list of integer functions. It reads the first one's arguments and prints its result.

mod ast;
mod attributes;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass::prelude::*;

/// The front end.
pub struct Simple;

impl Frontend for Simple {
    fn language(&self) -> Language {
        Language::new("simple", &["simple"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::program)?;
        let analysis = job.analyse(root, attributes::Analysis::new, errors::collect)?;
        Ok(lower::program(Program::new(job.arena), &analysis))
    }
}
