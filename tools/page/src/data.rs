//! What the data of every page begins with.

use hourglass_driver::show::json::Place;
use hourglass_source::{Diagnostics, Sources, Span};
use serde_json::{Value, json};

/// Spans as the page counts: in UTF-16 units, through all the files with one unit between them.
pub fn by_offset(sources: &Sources) -> impl Fn(Span) -> Value {
    let mut offsets = vec![0u32];
    let mut units = 0;
    for character in sources.files().iter().flat_map(|file| file.text().chars().chain(['\n'])) {
        offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
        units += character.len_utf16() as u32;
    }
    move |span| {
        if span.is_none() {
            Value::Null
        } else {
            json!([span.start, span.end].map(|at| offsets.get(at as usize).unwrap_or(&units)))
        }
    }
}

/// What every page has, with each stage still empty.
pub fn page_data(language: &str, sources: &Sources, diagnostics: &Diagnostics, place: Place) -> Value {
    let files = sources.files().iter();
    let files = files.map(|file| json!({ "name": file.name(), "text": file.text(), "library": file.is_library() }));
    let diagnostics = diagnostics.shown().iter().map(|diagnostic| {
        let text = hourglass_source::short_message(diagnostic, sources);
        json!({
            "severity": diagnostic.severity.name(), "text": text, "span": place(diagnostic.span),
            "message": diagnostic.message, "help": diagnostic.help, "meant": diagnostic.meant(),
        })
    });
    json!({
        "language": language, "files": files.collect::<Value>(), "diagnostics": diagnostics.collect::<Value>(),
        "tokens": [], "tree": [], "ir": [], "irTree": [], "passes": [], "graphs": [], "targets": [], "phrases": null,
    })
}
