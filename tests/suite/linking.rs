//! Whatever code refers to is in the file, at an address of its own, however much there is.

use hourglass::plugin::Settings;
use hourglass::{Comparison, Registry, Verdict};

/// The output of IR text, on which every level of the registry's targets must agree.
fn output(registry: &Registry, declarations: &str, main: &str) -> String {
    let text = format!("(hir 1) (entry main) {declarations} (function main () unit (block {main}))");
    let project = registry.project("linked.hir", text).unwrap();
    let runs = Comparison::of(&project, registry.backends(), &Settings::default(), b"").unwrap();
    assert_eq!(runs.verdict(project.sources()), Verdict::Agree);
    String::from_utf8(runs.reference().unwrap().1.output.clone()).unwrap()
}

#[test]
fn a_failure_that_only_a_closure_leads_to() {
    let declarations = "(function halve ((n int32)) int32 (divide 84 n))
        (function keep ((f (closure (int32) int32)) (n int32)) unit (if (eq n 0) (write 5) (call keep f 0)))";
    assert_eq!(output(&Registry::builtin(), declarations, "(call keep (closure halve) 1)"), "5");
}

#[test]
fn an_allocation_that_is_never_reached() {
    let main = "(label out (while true (block (write 7) (return)))) (write (length (read_line)))";
    assert_eq!(output(&Registry::builtin(), "", main), "7");
}

#[test]
fn more_globals_than_one_register_reaches() {
    const COUNT: i32 = 17_000;
    let globals: String = (0..COUNT).map(|n| format!("(global g{n} int32)")).collect();
    let stores: String = (0..COUNT).map(|n| format!("(assign {n} g{n})")).collect();
    let allocate = r#"(let n 0) (while (lt n 9000) (block (assign (concat "long enough " (slice "abc" (remainder n 3) 1)) text) (assign (add n 1) n)))"#;
    let main = format!("{stores} {allocate} (write g0) (write g8192) (write g{}) (write text)", COUNT - 1);
    let registry = Registry::builtin().without_backend("tam");
    assert_eq!(output(&registry, &format!("{globals} (global text string)"), &main), "0819216999long enough c");
}

/// A record of two records, and so on, around a number and a string.
fn doubled(times: usize) -> String {
    let doublings = (1..=times).map(|n| format!("(type d{n} (record (left d{0}) (right d{0})))", n - 1));
    format!("(type d0 (record (number int32) (text string))) {}", doublings.collect::<String>())
}

#[test]
fn the_code_for_a_type_grows_with_its_text_and_not_with_its_values() {
    let declarations = "(global whole d21) (function f () unit (block (let part : d21) (assign part whole)))";
    let text = format!(
        "(hir 1) (entry main) {} {declarations} (function main () unit (block (call f) (write (read_line))))",
        doubled(21)
    );
    let registry = Registry::builtin();
    let project = registry.project("doubled.hir", text).unwrap();
    let built = project.build(registry.backend("mips").unwrap(), &Settings::default()).unwrap();
    assert!(built.bytes.len() < 100_000, "{} bytes", built.bytes.len());
    assert_eq!(project.build(registry.backend("tam").unwrap(), &Settings::default()).unwrap_err().status(), 4);
}

#[test]
fn the_collector_finds_the_strings_in_large_values() {
    let last = |whole: &str| format!("(field 1 {}(index {whole} 2){})", "(field 1 ".repeat(5), ")".repeat(5));
    let (local, global) = (last("local"), last("global"));
    let declarations = format!(
        r#"{} (type rows (array 3 d5)) (global global rows)
        (function fill ((seed string)) unit (block
          (let local : rows)
          (write (length {local}))
          (assign (concat seed "local") {local})
          (assign (concat seed "global") {global})
          (let n 0)
          (while (lt n 30000) (block (assign (concat seed "garbage") (field 1 (field 0 (field 0 (field 0 (field 0 (field 0 (index local 0)))))))) (assign (add n 1) n)))
          (write {local})
          (write {global})))"#,
        doubled(5)
    );
    assert_eq!(
        output(&Registry::builtin(), &declarations, r#"(call fill " a ") (call fill " b ")"#),
        "0 a local a global0 b local b global"
    );
}
