//! The hourglass's shape: what may depend on what, and that nothing below the waist knows a source language.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::sandbox::files_below;

/// The top folder of a package, such as `middle`; it is empty for the root.
fn layer(folder: &str) -> String {
    let inside = Path::new(folder).strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap();
    inside.iter().next().unwrap_or_default().to_string_lossy().into_owned()
}

#[test]
fn crates_depend_only_towards_the_waist() {
    let listed = Command::new(env!("CARGO")).args(["metadata", "--no-deps", "--format-version=1"]).output().unwrap();
    let metadata: Value = serde_json::from_slice(&listed.stdout).unwrap();
    let mut edges = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let folder = Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap();
        let name = package["name"].as_str().unwrap();
        let from = layer(folder.to_str().unwrap());
        for dependency in package["dependencies"].as_array().unwrap() {
            let Some(to) = dependency["path"].as_str().map(layer) else { continue };
            let used = dependency["name"].as_str().unwrap();
            let allowed = match (&*from, &*to) {
                ("" | "tests", _) | ("examples", "" | "examples") => true,
                ("middle" | "frontends" | "backends" | "runtime", "middle") | ("backends", "runtime") => true,
                ("middle" | "runtime", "runtime") => used == "hourglass-host",
                ("tools", "tools" | "middle" | "runtime") => true,
                ("backends", "backends") => used == "hourglass-codegen",
                ("tools", "backends") if name == "hourglass-native" => used == "hourglass-i386",
                // For `cs143` and `cs444`, and for the collector's figures in `exec`.
                ("tools", "frontends" | "backends") => name == "hourglass-cli" && dependency["optional"] == true,
                // Mini-Triangle is a subset of Triangle, and shares its rules and its lowering.
                ("frontends", "frontends") => {
                    used == "hourglass-kit"
                        || (name, used) == ("hourglass-kit", "hourglass-derive")
                        || (name, used) == ("hourglass-mini-triangle", "hourglass-triangle")
                }
                _ => false,
            };
            assert!(allowed, "{name} must not depend on {used}");
            edges += 1;
        }
    }
    assert!(edges > 40, "only {edges} dependencies were found");
}

#[test]
fn nothing_below_the_waist_names_a_source_language() {
    for path in ["middle", "backends", "runtime"].into_iter().flat_map(files_below) {
        let text = std::fs::read_to_string(&path).unwrap().to_lowercase().replace("triangle abstract machine", "");
        let mut words = text.split(|c: char| !c.is_alphanumeric());
        let found = words.find(|word| ["cool", "triangle", "english", "joos"].contains(word));
        assert_eq!(found, None, "in {}", path.display());
    }
}

#[test]
fn the_manual_describes_every_crate() {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let files = ["frontends", "middle", "backends", "runtime", "tools"].into_iter().flat_map(files_below);
    let crates: Vec<_> = files.filter(|path| path.ends_with("Cargo.toml")).collect();
    assert!(crates.len() > 30, "{crates:?}");
    for manifest in crates {
        let folder = manifest.parent().unwrap().to_string_lossy().replace('\\', "/");
        assert!(page.contains(&format!("| `{folder}` |")), "docs/architecture.md has no row for {folder}");
    }
}
