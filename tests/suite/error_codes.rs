//! The example that `hourglass error CODE` shows gets that code.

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

/// The command, the file's name and the file's text, from what `error CODE` prints.
fn example_in(shown: &str) -> Option<(&str, &str, String)> {
    let (command, rest) = shown.split_once("\nFor example, `")?.1.split_once("` gets it when ")?;
    let (file, indented) = rest.split_once(" is:\n\n")?;
    let text: String = indented.lines().flat_map(|line| [&line[4..], "\n"]).collect();
    // A long file is described as `(…: "piece" × count)`.
    let Some((described, count)) = text.rsplit_once("\" × ") else { return Some((command, file, text)) };
    let piece = described.rsplit_once('"')?.1;
    Some((command, file, piece.repeat(count.strip_suffix(")\n")?.parse().ok()?)))
}

#[cfg(unix)]
#[test]
fn the_shared_examples() {
    let registry = Registry::builtin();
    let own: Vec<_> = registry.frontends().flat_map(|each| each.language().codes).map(|entry| entry.code).collect();
    let listed = Sandbox::new().run("error").output;
    // I0003 takes a faulty plugin, which is in `plugins`.
    let shared: Vec<_> =
        listed.lines().map(|line| &line[..5]).filter(|code| !own.contains(code) && *code != "I0003").collect();
    assert!(shared.len() >= 28, "{shared:?}");
    for code in shared {
        let sandbox = Sandbox::with("example.tasm", "HALT\n");
        sandbox.script("hourglass-lang-crashing", "exit 7");
        let shown = sandbox.run(&format!("error {code}")).output;
        let (command, file, text) = example_in(&shown).unwrap_or_else(|| panic!("there is no example in {shown}"));
        sandbox.write(file, text);
        let run = sandbox.run(command);
        assert!(run.errors.contains(&format!("[{code}]")), "{code}: {run:?}");
    }
}

#[test]
fn an_unknown_code_is_refused() {
    Sandbox::new().run("error T9999").says(2, "T9999");
}
