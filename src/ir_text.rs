//! IR text as a language of its own, so that `.hir` files have every command.

use hourglass_ir::{Program, text};
use hourglass_plugin::{Frontend, Job, Language, Stopped};

pub const NAME: &str = "hir";

pub struct IrText;

impl Frontend for IrText {
    fn language(&self) -> Language {
        Language::new(NAME, &["hir"]).codes(crate::codes::IR_TEXT)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        text::parse(job.arena, &job.sources.files()[0], None).map_err(|malformed| {
            job.diagnostics.push(malformed);
            Stopped
        })
    }
}
