//! `lsp`.

use super::arguments::LspArguments;
use super::{Session, Status};

impl Session<'_> {
    pub(super) fn lsp(&self, arguments: &LspArguments) -> Status {
        let mut choices = hourglass_lsp::Choices::default();
        choices.language = arguments.lang.clone();
        choices.options = arguments.options.clone();
        choices.program = arguments.files.clone();
        hourglass_lsp::serve(self.registry, choices)
    }
}
