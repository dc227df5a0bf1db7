//! `regex`, `scan` and `grammar`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hourglass_automata::{Pattern, flex};
use hourglass_driver::Error;
use hourglass_exercises::other_tools::{self, Tool};
use hourglass_exercises::{Report, TOO_LARGE, grammar, regex, scan, too_large};
use hourglass_files as files;
use hourglass_grammars::transform::Transform;
use hourglass_grammars::{Grammar, Method, Notation, Symbol};
use hourglass_source::limits::TooLarge;
use hourglass_source::{Diagnostics, Sources};

use crate::{Session, Status};

#[derive(Args)]
pub struct Writing {
    /// What to write
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(ValueEnum, Clone, Copy)]
enum ReportFormat {
    /// Tables, cut short if they are large
    Text,
    /// The facts
    Json,
    /// The pictures, for Graphviz
    Dot,
    /// One offline page, with each construction drawn and stepped through
    Html,
}

impl Writing {
    pub fn format(&self) -> hourglass_exercises::Format {
        use hourglass_exercises::Format;
        match self.format {
            ReportFormat::Text => Format::Text,
            ReportFormat::Json => Format::Json,
            ReportFormat::Dot => Format::Dot,
            ReportFormat::Html => Format::Html,
        }
    }
}

#[derive(Args)]
pub struct RegexArguments {
    /// With | * + ? ( ) [ ] . and ε
    #[arg(allow_hyphen_values = true)]
    pub pattern: String,
    /// Trace the automaton on the whole of this text
    #[arg(long = "match", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Decide whether this matches the same texts
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub equals: Option<String>,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub struct ScanArguments {
    /// A flex file
    pub rules: PathBuf,
    /// A file to cut into tokens; `-` is standard input
    pub input: Option<PathBuf>,
    /// The start condition to begin in
    #[arg(long, value_name = "NAME", default_value = "INITIAL")]
    pub state: String,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub struct GrammarArguments {
    /// A .bnf, .ebnf, .y or .yy file; `-` is standard input
    pub file: PathBuf,
    /// bnf, ebnf or y, whatever the extension
    #[arg(long, value_name = "NAME")]
    pub notation: Option<String>,
    /// Give the table of ll1, lr0, slr, lalr or lr1
    #[arg(long)]
    pub method: Option<String>,
    /// Trace a parse of these terminals, with spaces between them
    #[arg(long, value_name = "TOKENS", allow_hyphen_values = true)]
    pub parse: Option<String>,
    /// Print an equivalent grammar: reduce, left-recursion or left-factor
    #[arg(long, value_name = "HOW", conflicts_with_all = ["method", "parse"])]
    pub transform: Option<String>,
    #[command(flatten)]
    pub writing: Writing,
}

const TRANSFORMS: [(&str, Transform); 3] = [
    ("reduce", Transform::Reduce),
    ("left-recursion", Transform::LeftRecursion),
    ("left-factor", Transform::LeftFactor),
];

fn refusal(errors: Diagnostics, sources: &Sources) -> Error {
    match errors.shown().iter().any(|error| &*error.code == TOO_LARGE) {
        true => Error::DoesNotFit(errors, sources.clone().into()),
        false => Error::Rejected(errors, sources.clone().into()),
    }
}

fn unreadable(errors: Diagnostics, sources: &Sources) -> Error {
    refusal(other_tools::explain_errors(&sources.files()[0], errors), sources)
}

fn named<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> Result<T, Error> {
    let found = known.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(name));
    found
        .map(|&(_, value)| value)
        .ok_or_else(|| Error::unknown(what, name, known.iter().map(|&(spelling, _)| spelling)))
}

fn unknown_notation(path: &Path, sources: &Sources) -> Error {
    let by_content = || other_tools::recognise(&sources.files()[0]).map(|(tool, _)| tool);
    Error::Usage(match Tool::of_extension(&files::extension(path)).or_else(by_content) {
        Some(tool) => format!("{}; {}", tool.message(), tool.help()),
        None => "a grammar's file ends in .bnf, .ebnf, .y or .yy; or give --notation bnf, ebnf or y".into(),
    })
}

/// The terminals that some words name.
fn tokens(grammar: &Grammar, text: &str) -> Result<Vec<Symbol>, Error> {
    let token = |word| {
        let known: Vec<_> = grammar.terminals().skip(1).map(|terminal| grammar.name(terminal)).collect();
        grammar.terminal(word).ok_or_else(|| {
            Error::Usage(format!(
                "{}; write spaces between the tokens",
                Error::unknown("terminal", word, known.iter().copied())
            ))
        })
    };
    let mut tokens = text.split_whitespace().map(token).collect::<Result<Vec<_>, _>>()?;
    tokens.pop_if(|last| *last == Symbol::END);
    match tokens.contains(&Symbol::END) {
        true => Err(Error::Usage("`$` is the end of the input, so nothing can follow it".into())),
        false => Ok(tokens),
    }
}

impl Session<'_> {
    pub(crate) fn regex(&self, arguments: &RegexArguments) -> Status {
        let mut sources = Sources::default();
        let mut parse = |name: &str, text: &str| {
            let pattern = sources.add_generated(name, text.to_owned()).and_then(Pattern::parse);
            pattern.map_err(|error| refusal(error.into(), &sources))
        };
        let pattern = parse("<pattern>", &arguments.pattern)?;
        let other = arguments.equals.as_deref().map(|other| parse("<--equals>", other)).transpose()?;
        let questions = regex::Questions { text: arguments.text.as_deref(), other };
        let report = regex::report(&arguments.pattern, &pattern, &questions, arguments.writing.format());
        self.write(report, &sources, &arguments.writing, &[])
    }

    pub(crate) fn scan(&self, arguments: &ScanArguments) -> Status {
        let sources = files::read_sources(Sources::default(), [&*arguments.rules])?;
        let input = arguments.input.as_deref().map(files::read).transpose()?;
        let specification = flex::read(&sources.files()[0]).map_err(|errors| unreadable(errors, &sources))?;
        let names = specification.conditions.iter().map(|condition| &*condition.name);
        let wanted = &arguments.state;
        let condition = names
            .clone()
            .position(|name| name == wanted)
            .ok_or_else(|| Error::unknown("start condition", wanted, names))?;
        let report = scan::report(&sources, &specification, condition, input.as_deref(), arguments.writing.format());
        let inputs: Vec<_> = [&arguments.rules].into_iter().chain(&arguments.input).cloned().collect();
        self.write(report, &sources, &arguments.writing, &inputs)
    }

    pub(crate) fn grammar(&self, arguments: &GrammarArguments) -> Status {
        let method = arguments.method.as_deref().map(|name| named("method", name, &Method::ALL)).transpose()?;
        let transform =
            arguments.transform.as_deref().map(|name| named("transformation", name, &TRANSFORMS)).transpose()?;
        let sources = files::read_sources(Sources::default(), [&*arguments.file])?;
        let notation =
            Notation::of_extension(&arguments.notation.clone().unwrap_or_else(|| files::extension(&arguments.file)));
        let notation = notation.ok_or_else(|| unknown_notation(&arguments.file, &sources))?;
        let grammar =
            hourglass_grammars::read(&sources.files()[0], notation).map_err(|errors| unreadable(errors, &sources))?;
        let report = match transform {
            Some(transform) => grammar::transformed(&sources, &grammar, transform, arguments.writing.format()),
            None => {
                let input = arguments.parse.as_deref().map(|text| tokens(&grammar, text)).transpose()?;
                grammar::report(&sources, &grammar, &grammar::Questions { method, input }, arguments.writing.format())
            }
        };
        self.write(report, &sources, &arguments.writing, std::slice::from_ref(&arguments.file))
    }

    /// The warnings come last, so that they are what is left on the screen.
    fn write(
        &self,
        report: Result<Report, TooLarge>,
        sources: &Sources,
        writing: &Writing,
        inputs: &[PathBuf],
    ) -> Status {
        let report = report.map_err(|reason| refusal(too_large(reason), sources))?;
        let path = writing.output.as_deref().unwrap_or(Path::new("-"));
        files::write_all(&[(path.to_owned(), report.written(sources).into())], inputs)?;
        self.reporter.diagnostics(&report.diagnostics, sources);
        Ok(0)
    }
}
