//! The exercises, live. The page's input box has what is matched, scanned or parsed.

use std::io::Write;

use hourglass_driver::Error;
use hourglass_exercises::commands::{self, AboutGrammar};
use hourglass_exercises::{Format, Report};
use hourglass_page::{by_offset, page_data};
use hourglass_plugin::Language;
use hourglass_source::{Diagnostics, Sources};
use serde_json::{Value, json};

use crate::kinds::kind;
use crate::work::Work;

/// Works an exercise, and gives the files that its report speaks of.
type Solver = fn(&Work, Format) -> Result<(Report, Sources), Error>;

pub struct Exercise {
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    examples: &'static [(&'static str, &'static str)],
    comment: Option<&'static str>,
    /// What the input box is for.
    input: &'static str,
    /// The further questions: each has its flag's name, a label, and its choices if it is not any text.
    settings: &'static [(&'static str, &'static str, &'static [&'static str])],
    report: Solver,
}

pub const ALL: &[Exercise] = &[
    Exercise {
        name: "regex",
        title: "regular expression",
        extensions: &["regex"],
        examples: &[("abb.regex", "(a|b)*abb")],
        comment: None,
        input: "A text to match",
        settings: &[("equals", "Compare with", &[])],
        report: regex,
    },
    Exercise {
        name: "scan",
        title: "flex scanner",
        extensions: &["l", "ll", "lex", "flex"],
        examples: &[("tokens.l", include_str!("../examples/tokens.l"))],
        comment: None,
        input: "A text to cut into tokens",
        settings: &[("state", "Start condition", &[])],
        report: scan,
    },
    Exercise {
        name: "grammar",
        title: "grammar",
        extensions: &["bnf", "ebnf", "y", "yy"],
        examples: &[
            ("arithmetic.bnf", include_str!("../examples/arithmetic.bnf")),
            ("dangling-else.bnf", include_str!("../examples/dangling-else.bnf")),
        ],
        comment: Some("#"),
        input: "Terminals to parse, with spaces between them",
        settings: &[
            ("method", "Table", &["ll1", "lr0", "slr", "lalr", "lr1"]),
            ("transform", "Transform", &["reduce", "left-recursion", "left-factor"]),
        ],
        report: grammar,
    },
];

pub fn named(name: &str) -> Option<&'static Exercise> {
    ALL.iter().find(|exercise| exercise.name == name)
}

/// An empty box asks nothing.
fn filled(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

fn setting<'w>(work: &'w Work, name: &str) -> Option<&'w str> {
    filled(work.settings.get(name)?)
}

fn regex(work: &Work, format: Format) -> Result<(Report, Sources), Error> {
    let pattern = work.file(0)?.text.trim_end_matches('\n');
    commands::regex(pattern, filled(&work.input), setting(work, "equals"), format)
}

fn scan(work: &Work, format: Format) -> Result<(Report, Sources), Error> {
    let sources = work.sources()?;
    let state = setting(work, "state").unwrap_or("INITIAL");
    Ok((commands::scan(&sources, filled(&work.input).map(str::as_bytes), state, format)?, sources))
}

fn grammar(work: &Work, format: Format) -> Result<(Report, Sources), Error> {
    let sources = work.sources()?;
    let mut asked = AboutGrammar::default();
    asked.notation = (!work.file(0)?.name.contains('.')).then_some("bnf");
    asked.method = setting(work, "method");
    asked.transform = setting(work, "transform");
    asked.parse = filled(work.input.trim());
    Ok((commands::grammar(&sources, &asked, format)?, sources))
}

impl Exercise {
    pub fn describe(&self) -> Value {
        let mut language = Language::new(self.name, self.extensions).examples(self.examples);
        language.line_comment = self.comment;
        let mut described = kind("exercise", self.title, &language);
        described["input"] = self.input.into();
        described["settings"] = json!(self.settings);
        described
    }

    /// The page's data, with the report's if there is one.
    pub fn explain(&self, work: &Work) -> Result<Value, Error> {
        let data = |sources: &Sources, diagnostics: &Diagnostics| {
            page_data(self.name, sources, diagnostics, &by_offset(sources))
        };
        match (self.report)(work, Format::Html) {
            Ok((report, sources)) => {
                let mut data = data(&sources, &report.diagnostics);
                data["report"] = report.page_data(&sources);
                Ok(data)
            }
            Err(Error::Rejected(errors, sources) | Error::DoesNotFit(errors, sources)) => Ok(data(&sources, &errors)),
            Err(other) => Err(other),
        }
    }

    /// Writes what the command line would.
    pub fn print(&self, work: &Work, output: &mut dyn Write) -> Result<(), Error> {
        let (report, sources) = (self.report)(work, Format::Text)?;
        output.write_all(report.written(&sources).as_bytes()).map_err(|error| Error::Usage(error.to_string()))
    }
}
