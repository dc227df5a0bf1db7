//! Files that each version of our formats has written. They are never rebuilt, and must always open.

use crate::sandbox::{Sandbox, files_below};

fn with_files_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for path in files_below(folder) {
        sandbox.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    sandbox
}

#[test]
fn version_1() {
    let sandbox = with_files_of("tests/formats/1");
    for command in ["run divide.hir", "exec divide.tam", "exec divide.tasm"] {
        sandbox.run_on(command, "4\n").prints("21");
        sandbox.run_on(command, "0\n").says(3, "division by zero");
    }
    for command in ["exec divide.tam", "exec divide.tasm"] {
        sandbox.run_on(command, "0\n").says(3, "divide.tri:3:");
    }
}

#[test]
fn version_2() {
    let sandbox = with_files_of("tests/formats/2");
    sandbox.run("run forms.hir").prints("0.75 b");
    for command in ["run halt.hir", "exec halt.tam"] {
        assert_eq!(sandbox.run_on(command, "\r\n").status, 13);
    }
}

#[test]
fn version_3() {
    let sandbox = with_files_of("tests/formats/3");
    sandbox.run_on("run forms.hir", "0").prints("5\n");
    sandbox.run_on("run forms.hir", "2").says(3, "no such byte");
}

#[test]
fn a_later_version_is_refused_by_name() {
    Sandbox::with("a.hir", "(hir 4)").run("run a.hir").says(1, "version");
    Sandbox::with("a.tasm", ".tasm 2\nHALT").run("exec a.tasm").says(1, "version");
}
