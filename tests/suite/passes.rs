//! Each pass has a program in `tests/programs/passes`, and a snapshot of its IR before and after.

use hourglass::ir::{Arena, text};
use hourglass::passes::{Optimiser, PASSES, Pass};
use hourglass::{Comparison, Registry, Verdict};

use crate::sandbox::files_below;

#[test]
fn each_pass_rewrites_its_example() {
    let (registry, files) = (Registry::builtin(), files_below("tests/programs/passes"));
    // A target for which every pass has something to do.
    let mut target = registry.backend("tam").unwrap().target();
    target.has_registers = true;
    for pass in PASSES {
        let path = files.iter().find(|path| path.file_stem().unwrap() == pass.name).expect(pass.name);
        let source = std::fs::read_to_string(path).unwrap();
        let project = registry.project(&path.file_name().unwrap().to_string_lossy(), &*source).unwrap();
        let (arena, optimiser) = (Arena::new(), Optimiser::new(&target));
        let program = project.lower(&arena).unwrap();
        // The first line may name passes that prepare the way, as `after: inline fold`.
        let earlier = source.lines().next().and_then(|line| line.split_once("after: ")).map_or("", |(_, names)| names);
        earlier.split_whitespace().for_each(|name| optimiser.run(Pass::named(name).unwrap(), &program));
        let before = text::print(&program);
        optimiser.run(pass, &program);
        let after = text::print(&program);
        assert_ne!(before, after, "{} changes nothing", pass.name);

        let difference = similar::TextDiff::from_lines(&before, &after).unified_diff().to_string();
        insta::with_settings!({ snapshot_path => "../../snapshots/passes", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(pass.name, format!("{source}\n{difference}"));
        });
        let runs = Comparison::of(&project, registry.backends(), &Default::default(), b"5\n7\n").unwrap();
        assert!(matches!(runs.verdict(project.sources()), Verdict::Agree), "{}", pass.name);
    }
}
