//! Telling a program which `-X` option it needs.

use hourglass_attributes::Tree;
use hourglass_plugin::Job;
use hourglass_source::{Diagnostic, Diagnostics};

use crate::extensions::{ALL, EXTENDED, is_on};

/// After syntax errors: if the text is good with every extension, replaces them with the first use of each that is off.
/// Otherwise adds advice to each error that comes soon after such an extension's keyword. Says whether it replaced them.
pub fn blame_extensions(job: &mut Job) -> bool {
    if !job.diagnostics.has_errors() {
        return false;
    }
    let off: Vec<_> = ALL.into_iter().filter(|extension| !is_on(extension.name(), &job.options)).collect();
    let mut blamed = Diagnostics::default();
    let with = |options: &[&str]| {
        let mut again = Job::new(job.sources, job.arena);
        again.options =
            job.options.iter().map(String::as_str).chain(options.iter().copied()).map(str::to_owned).collect();
        crate::parse(&mut again).ok().map(|root| (Tree::new(root), again.options))
    };
    if let Some((tree, options)) = with(&[EXTENDED]).or_else(|| with(&[EXTENDED, "fixed-strings"])) {
        for extension in off.iter().filter(|extension| is_on(extension.name(), &options)) {
            if let Some(node) = tree.nodes().iter().find(|node| extension.owns(node.phrase)) {
                let first_word = job.sources.text(node.span).split_whitespace().next().unwrap_or_default();
                let start = hourglass_source::Span { end: node.span.start + first_word.len() as u32, ..node.span };
                let message = format!("this is an extension of Triangle, and needs `-X {}`", extension.name());
                blamed.push(
                    Diagnostic::error("T0002", message, start).help("`-X extended` gives all but `fixed-strings`"),
                );
            }
        }
    }
    let is_replaced = blamed.has_errors();
    if !is_replaced && job.diagnostics.omitted(hourglass_source::Severity::Error) == 0 {
        for error in job.diagnostics.shown() {
            let place = job.sources.locate(error.span);
            let line = place.and_then(|place| {
                Some(&place.file.text()[place.file.line_range(place.line)?.start..place.file.range(error.span).end])
            });
            let mut words = line.unwrap_or_default().split(|mark: char| !mark.is_alphanumeric());
            blamed.push(match words.find_map(|word| advice(word, &job.options)) {
                Some(help) => error.clone().help(help),
                None => error.clone(),
            });
        }
    }
    if blamed.has_errors() {
        job.diagnostics = blamed;
    }
    is_replaced
}

/// The advice for a word of an extension that is off.
pub fn advice(word: &str, options: &[String]) -> Option<String> {
    let extension = ALL.into_iter().find(|extension| extension.words().contains(&word))?;
    (!is_on(extension.name(), options)).then(|| format!("`{word}` is part of the extension `-X {}`", extension.name()))
}
