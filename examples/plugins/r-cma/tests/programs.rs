//! The project's own programs do on this target what they do in the interpreter.

use hourglass::Registry;
use hourglass::plugin::{Level, Settings};
use hourglass::testing::Suite;

fn registry() -> Registry {
    let registry = Registry::builtin().with_frontend(hourglass_simple::Simple).with_backend(hourglass_r_cma::RCma);
    registry.on_targets(["interp", "r-cma"]).unwrap()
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
    let built = registry.project(name, program).unwrap().build(registry.backend("r-cma").unwrap(), &settings).unwrap();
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

fn code_of(body: &str) -> String {
    instructions("a.hir", &format!("(hir 2) (entry main) (function main () unit {body})"), Level::O0).join("; ")
}

#[test]
fn temporary_registers_are_used_again() {
    let code = code_of("(write (add (multiply 3 4) (multiply 3 4)))");
    let expected = "loadc R1 3; loadc R2 4; mul R1 R1 R2; loadc R2 3; loadc R3 4; mul R2 R2 R3; add R1 R1 R2";
    assert!(code.contains(expected), "{code}");
}

#[test]
fn a_loop_tests_at_its_top() {
    let code = code_of("(block (let a 9) (while (gt a 0) (assign (subtract a 2) a)))");
    let shape: Vec<_> = code.split("; ").map(|line| line.split(' ').next().unwrap()).collect();
    assert!(shape.join(" ").contains("move loadc gr jumpz move loadc sub move jump"), "{code}");
}

#[test]
fn dense_cases_have_a_jump_table() {
    let code = code_of("(write (switch (read_int32) (case 0 5) (case 1 6) (case 2 7) (case 3 8) 9))");
    let table = code.split("; ").skip_while(|line| !line.starts_with("jumpi")).skip(1);
    assert!(table.take_while(|line| line.starts_with("jump ")).count() >= 4, "{code}");
}
