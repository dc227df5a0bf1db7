//! What goes wrong at a command line.

use std::io::{Read, Write};

use crate::sandbox::Sandbox;

const DIVIDE: &str = "let var n: Integer in begin\n  put('?'); getint(var n);\n  putint(84 / n) end\n";

fn sandbox() -> Sandbox {
    Sandbox::with("a.tri", DIVIDE)
}

#[test]
fn files_that_are_no_program() {
    let sandbox = sandbox();
    std::fs::create_dir(sandbox.path("folder.tri")).unwrap();
    sandbox.write("notes.txt", "");
    sandbox.write("b.cl", "");
    sandbox.run("run missing.tri").says(2, "missing.tri");
    sandbox.run("run folder.tri").says(2, "directory");
    sandbox.run("run notes.txt").says(2, "--lang");
    sandbox.run("run a.tri b.cl").says(2, "one language");
    sandbox.run("run -").says(2, "--lang");
    sandbox.run("run a.tri --target mpis").says(2, "mips");
    sandbox.run_on("run - --lang triangle", "putint(7)").prints("7");
}

#[test]
fn build_without_a_target_lists_them() {
    Sandbox::with("a.tri", "puteol()").run("build a.tri").says(2, "`mips` (MIPS32 assembly for SPIM), `tam` (");
}

#[test]
fn an_output_never_replaces_an_input_and_survives_a_failed_build() {
    let sandbox = sandbox();
    sandbox.run("build a.tri --target mips -o ./a.tri").says(2, "a.tri");
    sandbox.run("explain a.tri -o a.tri").says(2, "a.tri");
    assert_eq!(sandbox.read("a.tri"), DIVIDE.as_bytes());
    sandbox.run("build a.tri --target mips -o nowhere/a.s").says(2, "nowhere");
    sandbox.write("bad.tri", "putint(");
    sandbox.write("bad.s", "earlier");
    sandbox.run("build bad.tri --target mips").says(1, "expected");
    assert_eq!(sandbox.read("bad.s"), b"earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    for command in ["run a.tri", "run a.tri --target mips", "run a.tri --target tam", "show ir a.tri"] {
        let sandbox = sandbox();
        let full = std::fs::File::create("/dev/full").unwrap();
        crate::sandbox::finish(sandbox.command(command).stdout(full), "2\n").says(2, "space");
    }
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let sandbox = Sandbox::with("yes.tri", "while true do put('y')");
    for target in ["interp", "mips", "tam"] {
        let mut child = sandbox.command(&format!("run yes.tri --target {target}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &*done.stderr), (Some(0), &b""[..]), "{target}");
    }
}

#[test]
fn a_prompt_appears_before_its_read() {
    let sandbox = sandbox();
    for target in ["interp", "mips", "tam"] {
        let mut child = sandbox.command(&format!("run a.tri --target {target}")).spawn().unwrap();
        let mut prompt = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        child.stdin.take().unwrap().write_all(b"2\n").unwrap();
        assert_eq!((&prompt, &*child.wait_with_output().unwrap().stdout), (b"?", &b"42"[..]), "{target}");
    }
}

#[test]
fn a_line_table_is_used_only_with_its_own_object_file() {
    let sandbox = sandbox();
    sandbox.write("b.tri", "let var n: Integer in begin getint(var n); putint(1 // n) end");
    sandbox.run("build a.tri --target tam").prints("");
    sandbox.run_on("exec a.tam", "0\n").says(3, "a.tri:3:");
    sandbox.run("build b.tri --target tam").prints("");
    sandbox.write("a.tam", sandbox.read("b.tam"));
    let stale = sandbox.run_on("exec a.tam", "0\n");
    stale.says(3, "A0004");
    assert!(!stale.errors.contains("a.tri:"), "{stale:?}");
}

#[test]
fn users_text_stays_text() {
    let text = r#"</script> \" \\ # ; <!-- $a0"#;
    let sandbox =
        Sandbox::with("a.cl", format!("class Main inherits IO {{ main() : IO {{ out_string(\"{text}\") }}; }};"));
    sandbox.run("build a.cl --target mips,tam").prints("");
    for built in ["exec a.s", "exec a.tam"] {
        sandbox.run(built).prints(r#"</script> " \ # ; <!-- $a0"#);
    }
    for stage in ["tokens", "ast", "typed", "attributes", "ir", "cfg", "asm"] {
        let shown = sandbox.run(&format!("show {stage} a.cl --format json"));
        assert!(serde_json::from_str::<serde_json::Value>(&shown.output).is_ok(), "{stage}: {shown:?}");
    }
    let page = sandbox.run("explain a.cl -o -").output;
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
}
