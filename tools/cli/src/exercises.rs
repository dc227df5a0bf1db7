//! `regex`, `scan` and `grammar`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hourglass_exercises::commands::{self, AboutGrammar};
use hourglass_exercises::{Format, Report};
use hourglass_files as files;
use hourglass_source::Sources;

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
    pub fn format(&self) -> Format {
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

impl Session<'_> {
    pub(crate) fn regex(&self, arguments: &RegexArguments) -> Status {
        let RegexArguments { pattern, text, equals, writing } = arguments;
        let (report, sources) = commands::regex(pattern, text.as_deref(), equals.as_deref(), writing.format())?;
        self.write(&report, &sources, writing, &[])
    }

    pub(crate) fn scan(&self, arguments: &ScanArguments) -> Status {
        let sources = files::read_sources(Sources::default(), [&*arguments.rules])?;
        let input = arguments.input.as_deref().map(files::read).transpose()?;
        let report = commands::scan(&sources, input.as_deref(), &arguments.state, arguments.writing.format())?;
        let inputs: Vec<_> = [&arguments.rules].into_iter().chain(&arguments.input).cloned().collect();
        self.write(&report, &sources, &arguments.writing, &inputs)
    }

    pub(crate) fn grammar(&self, arguments: &GrammarArguments) -> Status {
        let sources = files::read_sources(Sources::default(), [&*arguments.file])?;
        let mut asked = AboutGrammar::default();
        asked.notation = arguments.notation.as_deref();
        asked.method = arguments.method.as_deref();
        asked.parse = arguments.parse.as_deref();
        asked.transform = arguments.transform.as_deref();
        let report = commands::grammar(&sources, &asked, arguments.writing.format())?;
        self.write(&report, &sources, &arguments.writing, std::slice::from_ref(&arguments.file))
    }

    /// The warnings come last, so that they are what is left on the screen.
    fn write(&self, report: &Report, sources: &Sources, writing: &Writing, inputs: &[PathBuf]) -> Status {
        let path = writing.output.as_deref().unwrap_or(Path::new("-"));
        files::write_all(&[(path.to_owned(), report.written(sources).into())], inputs)?;
        self.reporter.diagnostics(&report.diagnostics, sources);
        Ok(0)
    }
}
