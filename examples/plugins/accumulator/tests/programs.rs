//! The project's own programs do on this target what they do in the interpreter.

use hourglass::Registry;
use hourglass::plugin::{Level, Settings};
use hourglass::testing::Suite;

fn registry() -> Registry {
    let registry =
        Registry::builtin().with_frontend(hourglass_simple::Simple).with_backend(hourglass_accumulator::Accumulator);
    registry.on_targets(["interp", "accumulator"]).unwrap()
}

fn run_folder(folder: &str, snapshots: &str) {
    Suite::new(&registry(), format!("../../../{folder}")).snapshots(format!("../../../snapshots/{snapshots}")).run();
}

/// The instructions that are not the library's.
fn instructions(name: &str, program: &str, level: Level) -> Vec<String> {
    let registry = registry();
    let mut settings = Settings::default();
    settings.level = level;
    settings.keep_listing = true;
    let built =
        registry.project(name, program).unwrap().build(registry.backend("accumulator").unwrap(), &settings).unwrap();
    let lines = built.lines().into_iter().filter(|line| !line.library).map(|line| line.text.trim().to_owned());
    lines.filter(|line| line.starts_with(char::is_alphabetic) && !line.ends_with(':')).collect()
}

#[test]
fn examples() {
    for language in ["cool", "joos", "triangle", "mini-triangle", "micro-english"] {
        run_folder(&format!("examples/{language}"), "examples");
    }
}

#[test]
fn corners_and_failures() {
    run_folder("tests/programs/corners", "corners");
    run_folder("tests/programs/failures", "failures");
}

const SUMTO: &str = "def sumto(x) = if x = 0 then 0 else x + sumto(x - 1)";

/// The mnemonics of `sumto`, which comes after the entry.
fn sumto(level: Level) -> Vec<String> {
    let all = instructions("a.simple", SUMTO, level);
    let start = all.iter().rposition(|line| line == "move $fp $sp").unwrap();
    all[start..].iter().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn sumto_has_the_34_instructions_of_the_notes() {
    let expected = "move sw addiu lw sw addiu li lw addiu beq lw sw addiu sw addiu lw sw addiu li lw subu addiu \
        sw addiu jal lw addu addiu b li lw addiu lw jr";
    assert_eq!(sumto(Level::O0).join(" "), expected);
}

#[test]
fn with_temporaries_in_the_frame_only_a_call_moves_the_stack_pointer() {
    // Once for the frame, twice for the call, and once to leave.
    assert_eq!(sumto(Level::O1).iter().filter(|mnemonic| *mnemonic == "addiu").count(), 4);
}
