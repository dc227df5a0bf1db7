//! Files that no front end reads: assembly, scanners and grammars. They get what `exec`, `scan` or `grammar` would say.

use std::path::Path;

use hourglass_driver::{Error, panics};
use hourglass_source::{Diagnostics, SourceFile, Sources};
use hourglass_tam_machine::listing;

use crate::program::File;

/// A kind of file, as the function that checks one.
#[derive(Clone, Copy)]
pub struct Kind(fn(&Sources, &SourceFile) -> Diagnostics);

impl Kind {
    pub fn of(path: &Path) -> Option<Kind> {
        match &*extension(path) {
            mips if hourglass_mips_machine::EXTENSIONS.contains(&mips) => Some(Kind(check_mips)),
            "tasm" => Some(Kind(check_tam)),
            #[cfg(feature = "exercises")]
            "l" | "ll" | "lex" | "flex" => Some(Kind(exercises::check_scanner)),
            #[cfg(feature = "exercises")]
            other if hourglass_grammars::Notation::of_extension(other).is_some() => {
                Some(Kind(exercises::check_grammar))
            }
            _ => None,
        }
    }

    pub fn check(self, file: &File) -> (Sources, Diagnostics) {
        let mut sources = Sources::default();
        if let Err(too_large) = sources.add(file.path.to_string_lossy(), file.text.as_bytes()) {
            return (sources, too_large.into());
        }
        let found = match panics::as_internal_error(|| Ok((self.0)(&sources, &sources.files()[0]))) {
            Ok(found) | Err(Error::Internal(found, _)) => found,
            Err(_) => Diagnostics::default(),
        };
        (sources, found)
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn check_mips(sources: &Sources, _: &SourceFile) -> Diagnostics {
    let mut found = Diagnostics::default();
    hourglass_mips_machine::load(sources.files(), &mut found);
    found
}

fn check_tam(_: &Sources, file: &SourceFile) -> Diagnostics {
    listing::parse(file).err().unwrap_or_default()
}

#[cfg(feature = "exercises")]
mod exercises {
    use hourglass_automata::flex;
    use hourglass_exercises::{Format, Report, grammar, other_tools, scan, too_large};
    use hourglass_grammars::{Method, Notation};
    use hourglass_source::limits::TooLarge;
    use hourglass_source::{Diagnostics, SourceFile, Sources};

    pub fn check_scanner(sources: &Sources, file: &SourceFile) -> Diagnostics {
        match flex::read(file) {
            Ok(rules) => warnings(scan::report(sources, &rules, 0, None, Format::Text)),
            Err(errors) => other_tools::explain_errors(file, errors),
        }
    }

    pub fn check_grammar(sources: &Sources, file: &SourceFile) -> Diagnostics {
        let notation =
            Notation::of_extension(&super::extension(file.name().as_ref())).expect("it has a grammar's name");
        match hourglass_grammars::read(file, notation) {
            Ok(grammar) => {
                // With a method named, the time to find the grammar's other classes is saved.
                let questions = grammar::Questions { method: grammar.method().or(Some(Method::Lalr)), input: None };
                warnings(grammar::report(sources, &grammar, &questions, Format::Text))
            }
            Err(errors) => other_tools::explain_errors(file, errors),
        }
    }

    fn warnings(report: Result<Report, TooLarge>) -> Diagnostics {
        report.map_or_else(too_large, |report| report.diagnostics)
    }
}
