//! Programs do with the pass what they do without it, on every target and level.

use hourglass::testing::Suite;

#[test]
fn programs() {
    let registry = hourglass_shifts::registry();
    Suite::new(&registry, "programs").snapshots("../../../snapshots/shifts").run();
    Suite::new(&registry, "../../lessons").snapshots("../../../snapshots/examples").only("ones").run();
}
