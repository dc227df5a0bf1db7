//! What can go wrong before a program runs, and the exit status of each kind.

use std::sync::Arc;

use hourglass_source::{Diagnostics, MessageFormat, Sources, closest, render};

/// Why something could not be done.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was asked for makes no sense, or a file cannot be read or written.
    #[error("{0}")]
    Usage(String),
    /// The program has errors. It displays as their `short` forms.
    #[error("{}", short(.0, .1))]
    Rejected(Diagnostics, Arc<Sources>),
    /// The program is too large for the target.
    #[error("{}", short(.0, .1))]
    DoesNotFit(Diagnostics, Arc<Sources>),
    /// The fault is Hourglass's own, or a plugin's.
    #[error("{}", short(.0, .1))]
    Internal(Diagnostics, Arc<Sources>),
}

fn short(diagnostics: &Diagnostics, sources: &Sources) -> String {
    diagnostics
        .shown()
        .iter()
        .map(|diagnostic| render(diagnostic, sources, MessageFormat::Short))
        .collect::<String>()
        .trim_end()
        .to_owned()
}

impl Error {
    /// The code of [`Error::Usage`].
    pub const USAGE: &str = "U0001";
    /// The code for an external front end that breaks the protocol.
    pub const BROKEN_PROTOCOL: &str = "U0002";

    /// "there is no … `name`", with a suggestion or else the choices. `what` is the kind of thing, such as `target`.
    pub fn unknown<'n>(what: &str, name: &str, known: impl IntoIterator<Item = &'n str>) -> Error {
        let known: Vec<_> = known.into_iter().collect();
        let help = match closest(name, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => "there are none".to_owned(),
            None => format!("the choices are: {}", known.join(", ")),
        };
        Error::Usage(format!("there is no {what} `{name}`; {help}"))
    }

    /// The exit status that the command line gives for it.
    pub fn status(&self) -> u8 {
        match self {
            Error::Rejected(diagnostics, _)
                if diagnostics.shown().iter().any(|fault| &*fault.code == Error::BROKEN_PROTOCOL) =>
            {
                2
            }
            Error::Rejected(..) => 1,
            Error::Usage(_) => 2,
            Error::DoesNotFit(..) => 4,
            // What `sysexits.h` calls EX_SOFTWARE.
            Error::Internal(..) => 70,
        }
    }
}
