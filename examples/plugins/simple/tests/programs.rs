//! Runs each program on every target and level, and compares it with its snapshot.

#[test]
fn programs() {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_simple::Simple);
    hourglass::testing::check_spelling(&registry, "simple");
    hourglass::testing::Suite::new(&registry, "programs").snapshots("../../../snapshots/simple").run();
    hourglass::testing::check_error_codes(&registry, "simple");
}
