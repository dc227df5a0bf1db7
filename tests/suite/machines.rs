//! The TAM machine, on code that no Hourglass back end wrote.

use crate::sandbox::Sandbox;

#[test]
fn a_listing_runs_and_is_traced() {
    let sandbox = Sandbox::with("a.tasm", include_str!("../programs/machines/countdown.tasm"));
    let run = sandbox.run_on("exec a.tasm --stats", "3\n");
    run.prints("321");
    run.says(0, "instructions: 32");
    let trace = sandbox.run_on("exec a.tasm --trace", "3\n").errors;
    assert_eq!(trace.lines().filter(|line| !line.starts_with("--")).count(), 32);
}

#[test]
fn each_dialect_runs_as_an_object_and_as_a_listing() {
    let sandbox = Sandbox::with("a.tri", "let func f(n: Integer): Integer ~ n * 6 in putint(f(7))");
    for dialect in ["book", "stirling", "tools-2022"] {
        for (emit, file) in [("object", "a.tam"), ("asm", "a.tasm")] {
            sandbox.run(&format!("build a.tri --target tam -O0 --dialect {dialect} --emit {emit}")).prints("");
            std::fs::remove_file(sandbox.path(&format!("{file}.lines"))).unwrap();
            sandbox.run(&format!("exec {file}")).prints("42");
        }
    }
}

#[test]
fn an_object_file_is_disassembled_to_a_listing_that_runs() {
    let sandbox = Sandbox::with("a.tri", "let func times(n: Integer): Integer ~ n * 6\nin putint(times(7))");
    sandbox.run("build a.tri --target tam -O0 --dialect stirling").prints("");
    let listing = sandbox.run("show asm a.tam").output;
    assert!(listing.contains("\ntimes_1:\n") && listing.contains("from a.tri:2"), "{listing}");
    sandbox.write("again.tasm", listing);
    sandbox.run("exec again.tasm").prints("42");

    std::fs::remove_file(sandbox.path("a.tam.lines")).unwrap();
    assert!(sandbox.run("show asm a.tam --dialect stirling").output.contains("CALL       putint"));
    sandbox.run("show ir a.tam").says(2, "no stage but `asm`");
    for file in ["a.tam", "again.tasm"] {
        assert!(sandbox.run(&format!("explain {file} -o -")).output.contains(r#""output":[52,50]"#), "{file}");
    }
    sandbox.write("wild.tasm", "LOADL 900\nJUMPI");
    assert!(sandbox.run("explain wild.tasm -o -").output.contains(r#""failed":true"#));
}
