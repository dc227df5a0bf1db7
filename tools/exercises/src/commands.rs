//! Each exercise as a function of text: from what the user has written and asked, to a report or a refusal.

use std::path::Path;

use hourglass_automata::{Pattern, flex};
use hourglass_driver::Error;
use hourglass_grammars::transform::Transform;
use hourglass_grammars::{Grammar, Method, Notation, Symbol};
use hourglass_source::{Diagnostics, Sources};

use crate::other_tools::{self, Tool};
use crate::{Format, Report, TOO_LARGE, grammar, regex, scan, too_large};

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

fn unknown_notation(extension: &str, sources: &Sources) -> Error {
    let by_content = || other_tools::recognise(&sources.files()[0]).map(|(tool, _)| tool);
    Error::Usage(match Tool::of_extension(extension).or_else(by_content) {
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

/// Reports on a pattern. It may also match a `text`, and be compared with a pattern that it perhaps `equals`.
///
/// # Errors
/// If a pattern is malformed or too large.
pub fn regex(
    pattern: &str,
    text: Option<&str>,
    equals: Option<&str>,
    format: Format,
) -> Result<(Report, Sources), Error> {
    let mut sources = Sources::default();
    let mut parse = |name: &str, text: &str| {
        let pattern = sources.add_generated(name, text.to_owned()).and_then(Pattern::parse);
        pattern.map_err(|error| refusal(error.into(), &sources))
    };
    let parsed = parse("<pattern>", pattern)?;
    let other = equals.map(|other| parse("<--equals>", other)).transpose()?;
    let report = regex::report(pattern, &parsed, &regex::Questions { text, other }, format);
    Ok((report.map_err(|reason| refusal(too_large(reason), &sources))?, sources))
}

/// Reports on the flex file in `sources`, and cuts an `input` into tokens from a start condition, `state`.
///
/// # Errors
/// If the file is malformed or too large, or has no such condition.
pub fn scan(sources: &Sources, input: Option<&[u8]>, state: &str, format: Format) -> Result<Report, Error> {
    let specification = flex::read(&sources.files()[0]).map_err(|errors| unreadable(errors, sources))?;
    let names = specification.conditions.iter().map(|condition| &*condition.name);
    let condition = names.clone().position(|name| name == state);
    let condition = condition.ok_or_else(|| Error::unknown("start condition", state, names))?;
    scan::report(sources, &specification, condition, input, format)
        .map_err(|reason| refusal(too_large(reason), sources))
}

/// What is asked about a grammar, in the words of the command line's flags.
#[derive(Default)]
#[non_exhaustive]
pub struct AboutGrammar<'q> {
    /// The notation, whatever the file's extension.
    pub notation: Option<&'q str>,
    /// Whose table to give.
    pub method: Option<&'q str>,
    /// Terminals to parse, with spaces between them.
    pub parse: Option<&'q str>,
    /// How to transform it, in place of those two.
    pub transform: Option<&'q str>,
}

/// Reports on the grammar in `sources`.
///
/// # Errors
/// If the grammar is malformed or too large, or a question makes no sense.
pub fn grammar(sources: &Sources, asked: &AboutGrammar, format: Format) -> Result<Report, Error> {
    let method = asked.method.map(|name| named("method", name, &Method::ALL)).transpose()?;
    let transform = asked.transform.map(|name| named("transformation", name, &TRANSFORMS)).transpose()?;
    let file = &sources.files()[0];
    let extension = Path::new(file.name()).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let notation = Notation::of_extension(asked.notation.unwrap_or(&extension));
    let notation = notation.ok_or_else(|| unknown_notation(&extension, sources))?;
    let grammar = hourglass_grammars::read(file, notation).map_err(|errors| unreadable(errors, sources))?;
    let report = match transform {
        Some(transform) => grammar::transformed(sources, &grammar, transform, format),
        None => {
            let input = asked.parse.map(|text| tokens(&grammar, text)).transpose()?;
            grammar::report(sources, &grammar, &grammar::Questions { method, input }, format)
        }
    };
    report.map_err(|reason| refusal(too_large(reason), sources))
}
