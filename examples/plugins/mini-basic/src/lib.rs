//! Mini-Basic, from Example 8.3 of Watt and Brown: real numbers, a command on each line, and `go`.
//!
//! Its variables need no declarations and it has one type, so it has no attributes.

mod ast;
mod errors;
mod lower;
mod parser;
mod token;

use hourglass::prelude::*;

/// The front end.
pub struct MiniBasic;

impl Frontend for MiniBasic {
    fn language(&self) -> Language {
        Language::new("mini-basic", &["bas"]).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let root = job.parse(parser::program)?;
        let ast::Phrase::Program(commands) = root.phrase else { unreachable!("the root is a program") };
        errors::collect(commands, &mut job.diagnostics);
        job.finish(hourglass::plugin::Stage::Analysis)?;
        Ok(lower::program(Program::new(job.arena), root, commands))
    }
}
