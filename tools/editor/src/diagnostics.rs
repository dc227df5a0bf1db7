//! Diagnostics, as an editor shows them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hourglass_source::{Diagnostic, Severity, Span};

use crate::other_files::Kind;
use crate::places::{Location, Range};
use crate::program::{Compiled, File, Program};

/// An error or a warning in one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Where it is. One that is not in the file is at the top.
    pub range: Range,
    /// Whether it is an error.
    pub severity: Severity,
    /// Its code.
    pub code: String,
    /// Its message, and then its help.
    pub message: String,
    /// Other places that bear on it, and what each is.
    pub related: Vec<(Location, String)>,
    /// What to write instead, if the help asks "did you mean".
    pub meant: Option<String>,
}

/// What checking a program has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// All the program's files.
    pub files: Vec<PathBuf>,
    /// Each of them that is open, with its problems.
    pub problems: Vec<(PathBuf, Vec<Problem>)>,
}

/// A diagnostic that is in no file goes to the top of the current one. A closed file's first error goes to the top of
/// every open one, since it may be why they seem to have none.
pub fn of_program(program: &Program, is_open: impl Fn(&Path) -> bool) -> Checked {
    let compiled = program.check();
    let files: Vec<_> = program.files.iter().map(|file| file.path.clone()).collect();
    let mut problems: Vec<_> = files.iter().map(|path| (path.clone(), Vec::new())).collect();
    let mut closed = BTreeMap::new();
    for diagnostic in compiled.diagnostics.shown() {
        let index = compiled.file_of(diagnostic.span).unwrap_or(program.current);
        if is_open(&files[index]) {
            problems[index].1.push(problem(diagnostic, |span| compiled.location(span)));
        } else if diagnostic.severity == Severity::Error {
            closed.entry(index).or_insert_with(|| from_afar(&compiled, diagnostic, &files[index]));
        }
    }
    problems.retain(|(path, _)| is_open(path));
    for (_, found) in &mut problems {
        found.extend(closed.values().cloned());
    }
    Checked { files, problems }
}

/// The diagnostics of a file that is in no language.
pub fn of_other_file(file: &File, kind: Kind) -> Checked {
    let (sources, found) = kind.check(file);
    let location =
        |span| sources.locate(span).map(|_| Location { path: file.path.clone(), range: Range::of(&sources, span) });
    let problems = found.shown().iter().map(|diagnostic| problem(diagnostic, location)).collect();
    Checked { files: vec![file.path.clone()], problems: vec![(file.path.clone(), problems)] }
}

fn from_afar(compiled: &Compiled, error: &Diagnostic, file: &Path) -> Problem {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    Problem {
        range: Range::default(),
        severity: Severity::Error,
        code: error.code.to_string(),
        message: format!("in `{name}`, which is part of this program: {}", error.message),
        related: Vec::from_iter(compiled.location(error.span).map(|place| (place, "here".to_owned()))),
        meant: None,
    }
}

/// `location` gives a span's place, if it is in one of the user's files.
fn problem(diagnostic: &Diagnostic, location: impl Fn(Span) -> Option<Location>) -> Problem {
    let range = location(diagnostic.span).map(|place| place.range);
    let labels = diagnostic.labels.iter().filter(|label| label.span != diagnostic.span);
    let help = diagnostic.help.as_deref();
    Problem {
        range: range.unwrap_or_default(),
        severity: diagnostic.severity,
        code: diagnostic.code.to_string(),
        message: match help {
            Some(help) => format!("{}; {help}", diagnostic.message),
            None => diagnostic.message.to_string(),
        },
        related: labels.filter_map(|label| Some((location(label.span)?, label.text.to_string()))).collect(),
        meant: diagnostic.meant().filter(|_| range.is_some()).map(str::to_owned),
    }
}
