//! The kinds of thing that can be written in the page: programs, machine code and exercises.

use hourglass_driver::Registry;
use hourglass_plugin::Language;
use serde_json::{Value, json};

/// What the page must know of a kind. `sort` is `program`, `machine` or `exercise`.
pub fn kind(sort: &str, title: &str, language: &Language) -> Value {
    json!({
        "sort": sort, "title": title, "name": language.name, "extensions": language.extensions,
        "options": language.options, "examples": language.examples, "comment": language.line_comment,
        "severalFiles": language.several_files, "settings": [], "input": "What the program reads",
    })
}

/// The kinds and the targets that a registry gives the page.
pub fn describe(registry: &Registry) -> Value {
    let languages = registry.frontends().map(|frontend| frontend.language());
    let mut kinds: Vec<_> = languages.map(|language| kind("program", &language.name, &language)).collect();

    let mips = Language::new("mips", &hourglass_mips_machine::EXTENSIONS).line_comment("#").several_files();
    let tam = Language::new("tam", &["tasm"]).line_comment(";");
    let mut others = vec![
        kind("machine", "MIPS assembly", &mips.examples(&[("sum.s", include_str!("../examples/sum.s"))])),
        kind("machine", "TAM listing", &tam.examples(&[("powers.tasm", include_str!("../examples/powers.tasm"))])),
    ];
    #[cfg(feature = "exercises")]
    others.extend(crate::exercises::ALL.iter().map(crate::exercises::Exercise::describe));
    others.retain(|other| registry.frontend(other["name"].as_str().unwrap_or_default()).is_err());
    kinds.extend(others);

    let targets = registry.all_backends().map(|backend| backend.target()).map(|target| {
        json!({
            "name": target.name, "level": target.level as usize, "runs": target.runs && !target.is_native, "isOptional": target.is_optional,
            "followsPhrases": target.follows_phrases, "extension": target.extension,
        })
    });
    json!({
        "title": registry.product().map_or("Hourglass", |(name, _)| name),
        "language": registry.main_language().map(|frontend| frontend.language().name),
        "kinds": kinds,
        "targets": targets.collect::<Value>(),
    })
}
