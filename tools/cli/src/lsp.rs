//! `lsp`.

use std::path::PathBuf;

use clap::Args;

use crate::{Session, Status};

#[derive(Args)]
pub struct LspArguments {
    /// Files that are one program [default: those near each other that use each other's names]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The language of every file, whatever its extension
    #[arg(long, value_name = "NAME")]
    pub lang: Option<String>,
    /// An option, for each language that has it (see `list`)
    #[arg(short = 'X', value_name = "OPTION")]
    pub options: Vec<String>,
    /// Some editors pass this. The server always uses standard input and output.
    #[arg(long, hide = true)]
    pub stdio: bool,
}

impl Session<'_> {
    pub(crate) fn lsp(&self, arguments: &LspArguments) -> Status {
        let mut choices = hourglass_editor::Choices::default();
        choices.language = arguments.lang.clone();
        choices.options = arguments.options.clone();
        choices.program = arguments.files.clone();
        hourglass_lsp::serve(self.registry, choices)
    }
}
