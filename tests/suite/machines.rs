//! The two machines, on code that no Hourglass back end wrote.

use crate::sandbox::Sandbox;

#[test]
fn pseudo_instructions_compute_what_they_do_in_spim() {
    let sandbox = Sandbox::with("pseudo.s", include_str!("../programs/machines/pseudo.s"));
    let numbers = "7 -14285 5 1410065408 0 1 1778384920 84148994 -120 -30713 255 -69995".replace(' ', "\n");
    sandbox.run_on("exec pseudo.s", "5\n").prints(&format!("{numbers}\ntab\tquote\"\n"));
}

/// `.ci/peers` holds SPIM to the same output.
#[test]
fn floating_point_instructions_compute_what_they_do_in_spim() {
    let sandbox = Sandbox::with("floats.s", include_str!("../programs/machines/floats.s"));
    let run = sandbox.run_on("exec floats.s", include_str!("../programs/machines/floats.in"));
    run.prints(include_str!("../programs/machines/floats.out"));
}

#[test]
fn an_operand_may_be_a_sum() {
    Sandbox::with("a.s", "main: li $a0, 3+4\nli $v0, 1\nsyscall\njr $ra").run("exec a.s").prints("7");
}

#[test]
fn wild_assembly_gets_a_message_with_its_line() {
    for (line, status) in [("lw $t0, 1($zero)", 3), ("sw $t0, 4($zero)", 3), ("j nowhere", 1), ("add $t0, $t99, 1", 1)]
    {
        Sandbox::with("a.s", format!("main: nop\n{line}\n")).run("exec a.s").says(status, "a.s:2:");
    }
    Sandbox::with("a.s", "main: b main").run("exec a.s --max-steps 100").says(4, "step");
}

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
