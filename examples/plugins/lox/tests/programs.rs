//! Runs each program on every target and level, and compares it with its snapshot.

#[test]
fn programs() {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_lox::Lox);
    hourglass::testing::Suite::new(&registry, "programs").snapshots("../../../snapshots/lox").run();
    hourglass::testing::check_error_codes(&registry, "lox");
}
