//! Folders of programs, through the test kit that plugins use.

use hourglass::Registry;
use hourglass::testing::Suite;

use crate::sandbox::Sandbox;

fn suite<'r>(registry: &'r Registry, folder: &str) -> Suite<'r> {
    Suite::new(registry, format!("tests/programs/{folder}")).snapshots(format!("snapshots/{folder}"))
}

#[test]
fn examples() {
    for folder in ["cool", "triangle", "mini-triangle", "micro-english", "joos", "ir", "lessons"] {
        Suite::new(&Registry::builtin(), format!("examples/{folder}")).snapshots("snapshots/examples").run();
    }
}

#[test]
fn examples_with_extensions() {
    let registry = Registry::builtin();
    Suite::new(&registry, "examples/triangle-extended").with_option("extended").snapshots("snapshots/examples").run();
    suite(&registry, "extensions").with_option("extended").run();
    suite(&registry, "fixed-strings").with_option("fixed-strings").run();
}

#[test]
fn joos() {
    suite(&Registry::builtin(), "joos").run();
}

#[test]
fn stages() {
    suite(&Registry::builtin(), "stages").with_stages().run();
}

#[test]
fn corners() {
    suite(&Registry::builtin(), "corners").run();
}

#[test]
fn failures() {
    suite(&Registry::builtin(), "failures").run();
}

#[test]
fn errors() {
    suite(&Registry::builtin(), "errors").run();
}

#[test]
fn garbage_cycles_included_is_freed_on_every_target() {
    let sandbox = Sandbox::with("rings.cl", include_str!("../programs/garbage/rings.cl"));
    for target in ["interp", "mips", "tam"] {
        let run = sandbox.run(&format!("run rings.cl --target {target} --max-memory 512K --stats"));
        run.prints("40000 ring 39999\n");
        assert!(run.errors.contains("collections: ") && !run.errors.contains("collections: 0"), "{run:?}");
    }
}

#[test]
fn the_step_limit_bounds_the_work_of_forced_collections() {
    let endless = "class Main { next : Main; link(m : Main) : Main { { next <- m; self; } };
        main() : Object { while true loop next <- (new Main).link(next) pool }; };";
    let run = Sandbox::with("chain.cl", endless).run("run chain.cl --gc-stress --max-steps 20000 --stats");
    run.says(4, "step");
    let collections = run.errors.lines().find_map(|line| line.strip_prefix("collections: ")).unwrap();
    assert!(collections.parse::<u32>().unwrap() < 300, "{run:?}");
}

#[test]
#[should_panic(expected = "has no program called `primse`")]
fn a_name_that_no_program_has() {
    Suite::new(&Registry::builtin(), "examples/triangle").only("primse").run();
}

#[test]
fn one_program_by_name() {
    // Any other program would fail, since its snapshot is not there.
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy("snapshots/examples/primes.tri.snap", folder.path().join("primes.tri.snap")).unwrap();
    Suite::new(&Registry::builtin(), "examples/triangle").snapshots(folder.path()).only("primes").run();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
