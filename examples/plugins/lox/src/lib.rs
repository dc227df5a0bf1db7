//! Lox, the language of Robert Nystrom's *Crafting Interpreters*, and the model of a dynamically typed plugin.
//!
//! Every value is an object of the IR, and `runtime.hir` has their classes and the operations on them.

mod ast;
mod attributes;
mod editing;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass::prelude::*;

const EXAMPLES: &[(&str, &str)] = &[
    ("closures.lox", include_str!("../programs/closures.lox")),
    ("classes.lox", include_str!("../programs/classes.lox")),
];

/// The front end.
pub struct Lox;

impl Frontend for Lox {
    fn language(&self) -> Language {
        Language::new("lox", &["lox"]).line_comment("//").codes(errors::CODES).examples(EXAMPLES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::program)?;
        let analysis = job.analyse(root, attributes::Analysis::new, errors::collect)?;
        Ok(lower::program(Program::new(job.arena), &analysis))
    }
}
