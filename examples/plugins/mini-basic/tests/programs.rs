//! Runs each program on every target and level, and compares it with its snapshot.

#[test]
fn programs() {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_mini_basic::MiniBasic);
    hourglass::testing::Suite::new(&registry, "programs").snapshots("../../../snapshots/mini-basic").run();
    hourglass::testing::check_error_codes(&registry, "mini-basic");
}
