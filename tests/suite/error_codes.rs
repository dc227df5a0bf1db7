//! The example that `hourglass error CODE` shows gets that code.

#[path = "../../src/codes.rs"]
mod codes;

use codes::{Example, SHARED};
use hourglass::Registry;

use crate::sandbox::Sandbox;

#[test]
fn each_language_s_examples() {
    let registry = Registry::builtin();
    for frontend in registry.frontends() {
        assert!(!frontend.language().codes.is_empty());
        hourglass::testing::check_error_codes(&registry, &frontend.language().name);
    }
}

#[cfg(unix)]
#[test]
fn the_shared_examples() {
    // I0003 takes a faulty plugin, which is in `plugins`.
    for shared in SHARED.iter().filter(|shared| shared.code != "I0003") {
        let sandbox = Sandbox::with("example.tasm", "HALT\n");
        sandbox.script("hourglass-lang-crashing", "exit 7");
        match shared.example {
            Example::Text(text) => sandbox.write(shared.file, text),
            Example::Repeated(description, piece, times) => {
                assert!(sandbox.run(&format!("error {}", shared.code)).output.contains(description));
                sandbox.write(shared.file, piece.repeat(times));
            }
        }
        let file = if shared.command.contains("example.") { String::new() } else { format!(" {}", shared.file) };
        let run = sandbox.run(&format!("{}{file}", shared.command));
        assert!(run.errors.contains(&format!("[{}]", shared.code)), "{}: {run:?}", shared.code);
    }
}

#[test]
fn every_code_is_explained() {
    for (code, explanation) in SHARED.iter().map(|shared| (shared.code, shared.explanation)) {
        let shown = Sandbox::new().run(&format!("error {code}")).output.replace('\n', " ");
        assert!(shown.contains(explanation), "{code}: {shown}");
    }
    Sandbox::new().run("error T9999").says(2, "T9999");
}
