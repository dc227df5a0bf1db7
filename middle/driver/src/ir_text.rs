//! IR text as a language of its own, so that `.hir` files have every command.

use hourglass_ir::{Program, text};
use hourglass_plugin::{Frontend, Job, Language, Stopped};
use hourglass_source::ErrorCode;

pub const NAME: &str = "hir";

#[rustfmt::skip]
const CODES: &[ErrorCode] = &[
    ErrorCode::new("I0001", "IR text is a list of declarations in parentheses, starting with its version, and every name in it must be declared.",
        "(hir 1)\n(entry main)\n(function main () unit (write total))\n"),
    ErrorCode::new("I0002", "The verifier type-checks the IR. If this comes from a language's own program, the fault is in that language's lowering.",
        "(hir 1)\n(entry main)\n(function main () unit (write (add 1 true)))\n"),
];

/// The front end for `.hir` files.
pub struct IrText;

impl Frontend for IrText {
    fn language(&self) -> Language {
        Language::new(NAME, &["hir"]).line_comment(";").codes(CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        text::parse(job.arena, &job.sources.files()[0], None).map_err(|malformed| {
            job.diagnostics.push(malformed);
            Stopped
        })
    }
}
