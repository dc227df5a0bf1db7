//! Puts an offline HTML page together. Its own source is beside this crate's, in `script/`, `page.html` and `page.css`.

use serde_json::{Value, json};

/// The modules that every page's script starts with.
const SHARED: [&str; 2] = [include_str!("../script/dom.js"), include_str!("../script/frame.js")];

/// The modules of the page's script.
const STAGES: [&str; 12] = [
    include_str!("../script/links.js"),
    include_str!("../script/panes.js"),
    include_str!("../script/source.js"),
    include_str!("../script/tree.js"),
    include_str!("../script/attributes.js"),
    include_str!("../script/optimiser.js"),
    include_str!("../script/interference.js"),
    include_str!("../script/flow.js"),
    include_str!("../script/memory.js"),
    include_str!("../script/machine.js"),
    include_str!("../script/run.js"),
    include_str!("../script/views.js"),
];
/// The further modules of the page that can be edited.
const LIVE: [&str; 4] = [
    include_str!("../script/editor.js"),
    include_str!("../script/post.js"),
    include_str!("../script/saving.js"),
    include_str!("../script/live.js"),
];
/// The last module of the page that stands still.
const STILL: &str = include_str!("../script/main.js");
/// The modules of an exercise's page.
const EXERCISE: [&str; 2] = [include_str!("../script/picture.js"), include_str!("../script/theory.js")];

/// The page whose source can be edited, which asks `serve` for its data.
pub fn live_page(start: &Value) -> String {
    let page = assemble(&[&STAGES[..], &LIVE].concat(), &json!({ "start": start }));
    page.replacen("default-src 'none';", "default-src 'none'; connect-src 'self';", 1)
}

/// The page of a compilation's stages.
pub(crate) fn still_page(data: &Value) -> String {
    assemble(&[&STAGES[..], &[STILL]].concat(), data)
}

/// The page of an exercise's tables and pictures.
pub fn exercise_page(data: &Value) -> String {
    assemble(&EXERCISE, data)
}

/// The page whose script ends with these modules, each after those that it imports. The data goes in a script element with
/// every `<` escaped, so no text of the user's can end that element.
fn assemble(modules: &[&str], data: &Value) -> String {
    let lines =
        SHARED.iter().chain(modules).flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let script: String = lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect();
    let page = include_str!("../page.html")
        .replace("/* STYLE */", include_str!("../page.css"))
        .replace("/* SCRIPT */", &script);
    page.replacen("\"DATA\"", &data.to_string().replace('<', "\\u003c"), 1)
}
