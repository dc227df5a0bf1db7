//! The `i386` target, where it can run.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use hourglass::Registry;
use hourglass::testing::Suite;

use crate::sandbox::{Finished, Sandbox, finish};

fn hir(functions: &str) -> Sandbox {
    Sandbox::with("a.hir", format!("(hir 3) (entry main)\n{functions}"))
}

/// What a program does under `run`, and what its executable does alone.
fn both_ways(sandbox: &Sandbox) -> [Finished; 2] {
    sandbox.run("build a.hir --target i386").prints("");
    let mut alone = Command::new(sandbox.path("a"));
    alone.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    [sandbox.run("run a.hir --target i386"), finish(&mut alone, "")]
}

#[test]
fn the_project_s_programs_do_on_i386_what_they_do_on_eval() {
    let registry = Registry::builtin().on_targets(["interp", "eval", "i386"]).unwrap();
    for (folder, snapshots) in [("examples/joos", "examples"), ("tests/programs/corners", "corners")] {
        Suite::new(&registry, folder).snapshots(format!("snapshots/{snapshots}")).run();
    }
    Suite::new(&registry, "tests/programs/failures").snapshots("snapshots/failures").run();
}

#[test]
fn a_failure_has_its_place_and_loses_no_output() {
    for run in both_ways(&hir(r#"(function main () unit (block (write "so far") (fail "no " "more")))"#)) {
        run.says(3, "a.hir:2:48: error[R0001]: no more\n");
        assert_eq!(run.output, "so far");
    }
}

#[test]
fn a_full_stack_is_status_4_and_loses_no_output() {
    for variables in ["", "(let big : (array 5000000 int32)) (assign n (index big (remainder n 9)))"] {
        let result = if variables.is_empty() { "1" } else { "(index big 0)" };
        let down =
            format!("(function down ((n int32)) int32 (block {variables} (subtract (call down (add n 1)) {result})))");
        for run in
            both_ways(&hir(&format!(r#"{down} (function main () unit (block (write "go") (write (call down 0))))"#)))
        {
            run.says(4, "error[R0002]: the stack is full");
            assert_eq!(run.output, "go");
        }
    }
}

#[test]
fn a_crash_is_an_internal_error_and_loses_no_output() {
    // The claim is false, so the code reads through null.
    let sandbox = hir(r#"(global v (vector int32)) (function main () unit (block (write "go") (write (length! v))))"#);
    for run in both_ways(&sandbox) {
        run.says(70, "error[I0004]: internal error");
        assert_eq!(run.output, "go");
    }
}

#[test]
fn a_status_of_the_program_s_own_is_no_failure() {
    for run in both_ways(&hir(r"(function main () unit (halt '\x46'))")) {
        assert_eq!((run.status, &*run.errors), (70, ""));
    }
}

#[test]
fn steps_and_memory_have_their_limits() {
    let sandbox = hir(r#"(function main () unit (block (let s "ab") (while true (assign (concat s s) s))))"#);
    sandbox.run("run a.hir --target i386 -O0 --max-memory 1M").says(4, "run out of memory");
    sandbox.run("run a.hir --target i386 -O0 --max-steps 5").says(4, "a.hir:2:56: error[R0002]: the step limit");
}

#[test]
fn output_comes_before_a_read_and_during_an_endless_loop() {
    let sandbox = hir(r#"(function main () unit (block (write "n?") (write (read_int32)) (while true (block))))"#);
    let mut child = sandbox.command("run a.hir --target i386").spawn().unwrap();
    let mut seen = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut seen).unwrap();
    assert_eq!(&seen, b"n?");
    child.stdin.as_mut().unwrap().write_all(b"42\n").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut seen).unwrap();
    assert_eq!(&seen, b"42");
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_quoted_line_cannot_swallow_an_instruction() {
    let listed = hir("(function main () unit (write 1)) ; \\\n").run("build a.hir --target i386 --emit asm -o -");
    assert!(listed.output.contains("; \\ .\n"), "{}", listed.output);
}

#[test]
fn compare_takes_the_targets_that_are_named() {
    let sandbox = hir("(function main () unit (write 1))");
    sandbox.run("compare a.hir").says(0, "All 3 targets agree");
    sandbox.run("compare a.hir --target eval,i386").says(0, "All 2 targets agree");
    sandbox.run("compare a.hir --target interp,i368").says(2, "did you mean `i386`?");
}

#[test]
fn cs444_has_the_course_s_statuses() {
    for (body, status) in [("return 1;", 0), ("int n = 0; n = 2; return 1;", 43), ("return true;", 42)] {
        let sandbox = Sandbox::with(
            "A.java",
            format!("public class A {{ public A() {{}} public static int test() {{ {body} }} }}"),
        );
        assert_eq!(sandbox.run("cs444 A.java").status, status, "{body}");
        assert_eq!(sandbox.path("output/program.s").exists(), status != 42, "{body}");
    }
}

#[test]
fn an_executable_replaces_only_an_executable_unless_it_is_named() {
    let sandbox = Sandbox::with("v1.2.tri", "putint(1)");
    sandbox.write("v1", "mine");
    sandbox.write("v1.tri", "putint(1)");
    for _ in 0..2 {
        sandbox.run("build v1.2.tri --target i386,mips").prints("");
    }
    assert!(sandbox.read("v1.2").starts_with(b"\x7FELF"));
    sandbox.run("build v1.tri --target i386").says(2, "would replace `v1`");
    assert_eq!(sandbox.read("v1"), b"mine");
    sandbox.run("build v1.tri --target i386 -o v1").prints("");
}

#[test]
fn an_executable_says_when_its_input_or_output_fails() {
    let sandbox = hir("(function main () unit (write (concat (read_line) \"!\")))");
    sandbox.run("build a.hir --target i386").prints("");
    for (redirection, status) in [("< .", 2), ("> /dev/full", 2), ("<&- >&-", 0)] {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("./a {redirection}")]).current_dir(sandbox.path("."));
        let run = finish(shell.stdin(Stdio::piped()).stderr(Stdio::piped()), "");
        run.says(status, if status == 0 { "" } else { "input or output failed" });
    }
}

#[test]
fn a_step_is_a_call_or_a_turn_as_in_the_interpreter() {
    let sandbox = hir(
        "(function f () unit (block)) (function main () unit (block (let i 0) (while (lt i 5) (block (call f) (assign (add i 1) i)))))",
    );
    for target in ["interp", "eval", "i386"] {
        sandbox.run(&format!("run a.hir --target {target} -O0 --max-steps 10")).prints("");
        sandbox.run(&format!("run a.hir --target {target} -O0 --max-steps 9")).says(4, "step limit");
    }
}
