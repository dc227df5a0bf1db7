//! Diagnostics, and the quick fix that a "did you mean" is.

use hourglass_source::{Diagnostic, Severity};
use serde_json::{Value, json};

use super::survey::{Program, Survey};

/// The diagnostics of each of a program's files. One that is in none of them goes to the top of the current file.
pub fn by_file(program: &Program) -> Vec<(&str, Vec<Value>)> {
    let survey = program.check();
    let mut files: Vec<_> = program.files.iter().map(|file| (&*file.uri, Vec::new())).collect();
    for diagnostic in survey.diagnostics.shown() {
        files[survey.file_of(diagnostic.span).unwrap_or(program.current)].1.push(for_editor(&survey, diagnostic));
    }
    files
}

fn for_editor(survey: &Survey, diagnostic: &Diagnostic) -> Value {
    let span = survey.file_of(diagnostic.span).map(|_| diagnostic.span);
    let labels = diagnostic.labels.iter().filter(|label| label.span != diagnostic.span);
    let related =
        labels.filter_map(|label| Some(json!({ "location": survey.location(label.span)?, "message": label.text })));
    let lines = [&*diagnostic.message].into_iter().chain(diagnostic.help.as_deref());
    let meant = diagnostic.help.as_deref().and_then(|help| help.split_once("did you mean `")?.1.strip_suffix("`?"));
    json!({
        "range": survey.range(span.unwrap_or_default()),
        "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "hourglass",
        "message": lines.collect::<Vec<_>>().join("; "),
        "relatedInformation": related.collect::<Value>(),
        "data": { "meant": meant.filter(|_| span.is_some()) },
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
