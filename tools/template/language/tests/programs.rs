//! Runs each program on every target and level, and compares it with its snapshot.

#[test]
fn programs() {
    hourglass::testing::Suite::new(&language::registry(), "programs").run();
}

#[test]
fn error_codes() {
    hourglass::testing::check_error_codes(&language::registry(), "{{name}}");
}

#[test]
fn spelling() {
    hourglass::testing::check_spelling(&language::registry(), "{{name}}");
}
