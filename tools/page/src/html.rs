//! Puts the pages together. Their own source is beside this crate's, in `script/`, `page.html` and `page.css`.

use serde_json::{Value, json};

/// Some modules of the script, each with its name.
macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$((concat!($name, ".js"), include_str!(concat!("../script/", $name, ".js")))),*]
    };
}

type Modules = &'static [(&'static str, &'static str)];

/// Within these lists, each module comes after those that it imports.
const SHARED: Modules = modules!["dom", "splitters", "frame"];
#[rustfmt::skip]
const STAGES: Modules = modules![
    "links", "panes", "source", "tree", "attributes", "optimiser", "interference", "flow", "memory", "machine", "tape",
    "run", "views",
];
const EXERCISE: Modules = modules!["picture", "theory"];
#[rustfmt::skip]
const LIVE: Modules = modules![
    "live/text", "live/link", "live/works", "live/state", "live/files", "live/choosers", "live/actions", "live/editing",
    "live/output", "live/debugger", "live/stages", "live/playground", "serve/history", "serve/ink", "serve/popup",
    "serve/editor", "serve/post", "serve/saving", "serve/main",
];

/// The page that `serve` sends. It asks for its script module by module.
pub fn live_page(start: &Value) -> String {
    let page = include_str!("../page.html")
        .replace("script-src 'unsafe-inline';", "script-src 'self'; connect-src 'self';")
        .replace("<script type=\"module\">", "<script type=\"module\" src=\"script/serve/main.js\">");
    fill(&page, &[include_str!("../page.css"), include_str!("../live.css")].concat(), "", &json!({ "start": start }))
}

/// A module of that page's script, such as `serve/main.js`.
pub fn live_script(name: &str) -> Option<&'static str> {
    let mut all = [SHARED, STAGES, EXERCISE, LIVE].into_iter().flatten();
    all.find(|(known, _)| *known == name).map(|&(_, text)| text)
}

/// The page of a compilation's stages.
pub(crate) fn still_page(data: &Value) -> String {
    offline_page(&[SHARED, STAGES, modules!["explain"]], data)
}

/// The page of an exercise's tables and pictures.
pub fn exercise_page(data: &Value) -> String {
    offline_page(&[SHARED, EXERCISE, modules!["exercise"]], &json!({ "report": data }))
}

/// A page that is one file. Its modules are joined into one, so no two of them may declare the same name.
fn offline_page(modules: &[Modules], data: &Value) -> String {
    let lines = modules.iter().copied().flatten().flat_map(|(_, text)| text.lines());
    let kept = lines.filter(|line| !line.starts_with("import "));
    let script: String = kept.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect();
    fill(include_str!("../page.html"), include_str!("../page.css"), &script, data)
}

/// The data goes in a script element with every `<` escaped, so no text of the user's can end that element.
fn fill(page: &str, style: &str, script: &str, data: &Value) -> String {
    let page = page.replace("/* STYLE */", style).replace("/* SCRIPT */", script);
    page.replacen("\"DATA\"", &data.to_string().replace('<', "\\u003c"), 1)
}
