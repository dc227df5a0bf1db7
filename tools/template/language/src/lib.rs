//! The {{name}} language.

mod ast;
mod attributes;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass::prelude::*;

/// The front end.
pub struct FrontEnd;

impl Frontend for FrontEnd {
    fn language(&self) -> Language {
        Language::new("{{name}}", &["{{extension}}"])
            .line_comment("#")
            .examples(&[("area.{{extension}}", include_str!("../programs/area.{{extension}}"))])
            .codes(errors::CODES)
            .shared_examples(errors::SHARED_EXAMPLES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::program)?;
        let analysis = job.analyse(root, attributes::Analysis::new, errors::collect)?;
        Ok(lower::program(Program::new(job.arena), &analysis))
    }
}

/// This language, and Hourglass's targets.
pub fn registry() -> Registry {
    Registry::builtin().with_frontend(FrontEnd).named(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))
}
