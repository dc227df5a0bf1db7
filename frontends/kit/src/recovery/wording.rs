//! "expected …, found …"

use hourglass_source::Diagnostic;

use crate::lexer::layout_tokens;
use crate::{Grammar, Token};

impl<'a, T: Token> Grammar<'a, T> {
    /// An error as the language's habits would word it.
    pub(crate) fn reworded(&self, error: Diagnostic, expected: &str) -> Diagnostic {
        match &*self.habits.borrow() {
            Some(habits) => habits.reword(error, expected, self.sources),
            None => error,
        }
    }

    /// The error for finding a token where `what` should be.
    pub(crate) fn expected(&self, at: usize, what: &str) -> Diagnostic {
        self.reworded(self.plainly_expected(at, what), what)
    }

    /// "expected …, found …"
    fn plainly_expected(&self, at: usize, what: &str) -> Diagnostic {
        let before = self.span((at..at).into());
        let Some(&span) = self.spans.get(at) else {
            return Diagnostic::error("S0003", format!("expected {what}, but the file ends"), before);
        };
        let found = match layout_tokens::<T>().find(|&(_, kind)| kind == self.kinds[at]) {
            Some((spelling, _)) => spelling.to_owned(),
            None => format!("`{}`", self.sources.text(span).lines().next().unwrap_or_default()),
        };
        let error = Diagnostic::error("S0003", format!("expected {what}, found {found}"), span);
        if at > 0 && self.starts_line(at) {
            error.here("found this").label(self.spans[at - 1], format!("expected {what} after this"))
        } else {
            error.here(format!("expected {what}"))
        }
    }
}
