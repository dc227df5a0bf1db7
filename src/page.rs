//! Puts an offline HTML page together. Its own source is in `tools/page/`.

use serde_json::Value;

/// The modules that every page's script starts with.
const SHARED: [&str; 2] = [include_str!("../tools/page/script/dom.js"), include_str!("../tools/page/script/frame.js")];

/// The page whose script ends with these modules, each after those that it imports. The data goes in a script element with
/// every `<` escaped, so no text of the user's can end that element.
pub fn assemble(modules: &[&str], data: &Value) -> String {
    let lines =
        SHARED.iter().chain(modules).flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let script: String = lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect();
    let page = include_str!("../tools/page/page.html")
        .replace("/* STYLE */", include_str!("../tools/page/page.css"))
        .replace("/* SCRIPT */", &script);
    page.replacen("\"DATA\"", &data.to_string().replace('<', "\\u003c"), 1)
}
