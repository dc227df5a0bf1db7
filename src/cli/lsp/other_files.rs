//! Files that no front end reads: assembly, scanners and grammars. They get what `exec`, `scan` or `grammar` would say.

use std::path::Path;

use hourglass_automata::flex;
use hourglass_driver::{Error, panics};
use hourglass_exercises::{Format, Report, grammar, other_tools, scan, too_large};
use hourglass_files as files;
use hourglass_grammars::{Method, Notation};

use hourglass_source::{Diagnostics, SourceFile, Sources};
use hourglass_tam_machine::listing;

use super::survey::File;
use crate::cli::machine_code::is_mips;

#[derive(Clone, Copy)]
pub enum Kind {
    Mips,
    Tam,
    Scanner,
    Grammar(Notation),
}

impl Kind {
    pub fn of(path: &Path) -> Option<Kind> {
        match &*files::extension(path) {
            _ if is_mips(path) => Some(Kind::Mips),
            "tasm" => Some(Kind::Tam),
            "l" | "ll" | "lex" | "flex" => Some(Kind::Scanner),
            other => Notation::of_extension(other).map(Kind::Grammar),
        }
    }

    pub fn check(self, file: &File) -> (Sources, Diagnostics) {
        let mut sources = Sources::default();
        if let Err(too_large) = sources.add(file.path.to_string_lossy(), file.text.as_bytes()) {
            return (sources, too_large.into());
        }
        let found = match panics::as_internal_error(|| Ok(self.diagnostics(&sources, &sources.files()[0]))) {
            Ok(found) | Err(Error::Internal(found, _)) => found,
            Err(_) => Diagnostics::default(),
        };
        (sources, found)
    }

    fn diagnostics(self, sources: &Sources, file: &SourceFile) -> Diagnostics {
        let report = match self {
            Kind::Mips => {
                let mut found = Diagnostics::default();
                hourglass_mips_machine::load(sources.files(), &mut found);
                return found;
            }
            Kind::Tam => return listing::parse(file).err().unwrap_or_default(),
            Kind::Scanner => flex::read(file).map(|rules| scan::report(sources, &rules, 0, None, Format::Text)),
            Kind::Grammar(notation) => hourglass_grammars::read(file, notation).map(|grammar| {
                // With a method named, the time to find the grammar's other classes is saved.
                let method = grammar.method().or(Some(Method::Lalr));
                let questions = grammar::Questions { method, input: None };
                grammar::report(sources, &grammar, &questions, Format::Text)
            }),
        };
        match report {
            Ok(Ok(Report { diagnostics, .. })) => diagnostics,
            Ok(Err(reason)) => too_large(reason),
            Err(errors) => other_tools::explain_errors(file, errors),
        }
    }
}
