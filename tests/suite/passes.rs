//! Each pass has a program in `tests/programs/passes`, and a snapshot of its IR before and after.

use hourglass::ir::{Arena, Program, text};
use hourglass::passes::{Optimiser, PASSES, Pass};
use hourglass::{Comparison, Registry, Verdict};

use crate::sandbox::files_below;

#[test]
fn each_pass_rewrites_its_example() {
    let registry = Registry::builtin();
    let files = files_below("tests/programs/passes");
    // A target for which every pass has something to do.
    let mut target = registry.backend("tam").unwrap().target();
    target.has_registers = true;
    for pass in PASSES {
        let path = files.iter().find(|path| path.file_stem().unwrap() == pass.name).expect(pass.name);
        let source = std::fs::read_to_string(path).unwrap();
        let project = registry.project(&path.file_name().unwrap().to_string_lossy(), &*source).unwrap();
        let arena = Arena::new();
        let optimiser = Optimiser::new(&target);
        let program = project.lower(&arena).unwrap();
        // The first line may name passes that prepare the way, as `after: inline fold`.
        let earlier = source.lines().next().and_then(|line| line.split_once("after: ")).map_or("", |(_, names)| names);
        for name in earlier.split_whitespace() {
            optimiser.run(Pass::named(name).unwrap(), &program);
        }
        let before = text::print(&program);
        optimiser.run(pass, &program);
        let after = text::print(&program);
        assert_ne!(before, after, "{} changes nothing", pass.name);

        let difference = similar::TextDiff::from_lines(&before, &after).unified_diff().to_string();
        insta::with_settings!({ snapshot_path => "../../snapshots/passes", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(pass.name, format!("{source}\n{difference}"));
        });
        let runs = Comparison::of(&project, registry.backends(), &Default::default(), b"5\n7\n").unwrap();
        assert_eq!(runs.verdict(project.sources()), Verdict::Agree, "{}", pass.name);
    }
}

/// Runs passes on IR text. Each is followed by the verifier.
fn after<T>(source: &str, passes: &[&str], look: impl FnOnce(&Program) -> T) -> T {
    let registry = Registry::builtin();
    let arena = Arena::new();
    let project = registry.project("a.hir", source).unwrap();
    let target = registry.backend("tam").unwrap().target();
    let program = project.lower(&arena).unwrap();
    let optimiser = Optimiser::new(&target);
    for name in passes {
        optimiser.run(Pass::named(name).unwrap(), &program);
    }
    look(&program)
}

#[test]
fn only_a_function_that_has_changed_is_visited_again() {
    let source = "(hir 1) (entry main)
        (function steady ((n int32)) unit (write n))
        (function main () unit (block (let unused 1) (call steady 2)))";
    let visits = |passes: &[&str]| after(source, passes, |program| program.attributes().evaluations());
    let at_first = visits(&[]);
    assert_eq!(visits(&["dead-code"]), at_first + 1);
    assert_eq!(visits(&["dead-code", "copies", "forward", "dead-code"]), at_first + 1);
}

#[test]
fn a_dead_variable_stays_declared_for_a_function_that_is_not_swept_again() {
    let source = "(hir 1) (entry main)
        (function ignore ((n int32)) unit (write 'x'))
        (function main () unit
          (block
            (let n 0)
            (function set () unit (assign 1 n))
            (call set)
            (call ignore n)))";
    let printed = after(source, &["dead-code", "arguments", "dead-code"], text::print);
    assert!(printed.contains("(call ignore)") && printed.contains("(let n"), "{printed}");
}
