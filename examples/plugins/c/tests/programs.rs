//! The project's own programs must do through C what they do in the interpreter. The snapshots are the same ones that
//! the built-in targets are compared with.

use hourglass::Registry;
use hourglass::testing::Suite;

fn through_c(folder: &str, snapshots: &str) {
    let registry = Registry::builtin().without_backend("mips").without_backend("tam").with_backend(hourglass_c::C);
    Suite::new(&registry, format!("../../../{folder}")).snapshots(format!("../../../snapshots/{snapshots}")).run();
}

#[test]
fn examples() {
    for language in ["cool", "triangle", "mini-triangle", "micro-english"] {
        through_c(&format!("examples/{language}"), "examples");
    }
}

#[test]
fn corners_and_failures() {
    through_c("tests/programs/corners", "corners");
    through_c("tests/programs/failures", "failures");
}
