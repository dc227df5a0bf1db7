//! Diagnostics, and the quick fix that a "did you mean" is.

use std::collections::BTreeMap;

use hourglass_source::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::other_files::Kind;
use super::places::{self, Position};
use super::survey::{File, Program, Survey};

/// The diagnostics of each of a program's open files. One that is in no file goes to the top of the current one. So does a
/// closed file's first error, to the top of every open one, since it may be why they seem to have none.
pub fn by_open_file(program: &Program, is_open: impl Fn(&str) -> bool) -> Vec<(&str, Vec<Value>)> {
    let survey = program.check();
    let mut files: Vec<_> = program.files.iter().map(|file| (&*file.uri, Vec::new())).collect();
    let mut closed = BTreeMap::new();
    for diagnostic in survey.diagnostics.shown() {
        let index = survey.file_of(diagnostic.span).unwrap_or(program.current);
        if is_open(files[index].0) {
            files[index].1.push(for_editor(diagnostic, |span| survey.location(span)));
        } else if diagnostic.severity == Severity::Error {
            closed.entry(index).or_insert_with(|| from_afar(&survey, diagnostic, &program.files[index]));
        }
    }
    files.retain(|(uri, _)| is_open(uri));
    for (_, found) in &mut files {
        found.extend(closed.values().cloned());
    }
    files
}

/// The diagnostics of a file that is in no language.
pub fn of_other_file(file: &File, kind: Kind) -> Vec<Value> {
    let (sources, found) = kind.check(file);
    let location =
        |span| sources.locate(span).map(|_| json!({ "uri": file.uri, "range": places::range(&sources, span) }));
    found.shown().iter().map(|diagnostic| for_editor(diagnostic, location)).collect()
}

fn top_of_file() -> Value {
    json!({ "start": Position::default(), "end": Position::default() })
}

fn from_afar(survey: &Survey, error: &Diagnostic, file: &File) -> Value {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    json!({
        "range": top_of_file(),
        "severity": 1,
        "code": error.code,
        "source": "hourglass",
        "message": format!("in `{name}`, which is part of this program: {}", error.message),
        "relatedInformation": [{ "location": survey.location(error.span), "message": "here" }],
    })
}

/// `location` gives a span's place, if it is in one of the user's files.
fn for_editor(diagnostic: &Diagnostic, location: impl Fn(Span) -> Option<Value>) -> Value {
    let range = location(diagnostic.span).map(|mut place| place["range"].take());
    let labels = diagnostic.labels.iter().filter(|label| label.span != diagnostic.span);
    let related = labels.filter_map(|label| Some(json!({ "location": location(label.span)?, "message": label.text })));
    let lines = [&*diagnostic.message].into_iter().chain(diagnostic.help.as_deref());
    let meant = diagnostic.help.as_deref().and_then(|help| help.split_once("did you mean `")?.1.strip_suffix("`?"));
    json!({
        "range": range.clone().unwrap_or_else(top_of_file),
        "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "hourglass",
        "message": lines.collect::<Vec<_>>().join("; "),
        "relatedInformation": related.collect::<Value>(),
        "data": { "meant": meant.filter(|_| range.is_some()) },
    })
}

/// The fixes for the diagnostics that the editor has sent back.
pub fn fixes(uri: &str, context: &Value) -> Value {
    let fix = |diagnostic: &Value| {
        let meant = diagnostic["data"]["meant"].as_str()?;
        let edit = json!({ "changes": { uri: [{ "range": diagnostic["range"], "newText": meant }] } });
        Some(
            json!({ "title": format!("Write `{meant}`"), "kind": "quickfix", "isPreferred": true, "diagnostics": [diagnostic], "edit": edit }),
        )
    };
    context["diagnostics"].as_array().into_iter().flatten().filter_map(fix).collect()
}
