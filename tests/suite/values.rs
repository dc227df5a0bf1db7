//! The variables and the heap that an observer is shown, on each target.

use std::collections::BTreeSet;

use hourglass::Registry;
use hourglass::host::values::{Named, Value};
use hourglass::host::{Console, Step};
use hourglass::ir::Arena;
use hourglass::plugin::{Level, Settings};

const LIST: &str = include_str!("../../examples/cool/list.cl");

fn steps(name: &str, text: &str, target: &str, level: Level, gc_stress: bool) -> Vec<Step> {
    let registry = Registry::builtin();
    let arena = Arena::new();
    let mut settings = Settings::default();
    let mut steps = Vec::new();
    let project = registry.project(name, text).unwrap();
    let backend = registry.backend(target).unwrap();
    settings.shows_values = true;
    settings.level = level;
    settings.gc_stress = gc_stress;
    let program = project.lower(&arena).unwrap();
    hourglass::passes::optimise(&program, level, &backend.target());
    let mut observe = |step| {
        steps.push(step);
        true
    };
    let mut input = &b"7"[..];
    let mut output = Vec::new();
    backend
        .run(program, project.sources(), &settings, &mut Console::new(&mut input, &mut output), Some(&mut observe))
        .unwrap();
    steps
}

fn written(value: &Value) -> String {
    match value {
        Value::Plain(text) | Value::Pointer(_, text) => text.clone(),
        Value::Alias(_, content) => format!("&{}", written(content)),
        Value::Parts(parts) => {
            format!("{:?}", Vec::from_iter(parts.iter().map(|(_, part)| written(part)))).replace(['"', '\\'], "")
        }
        _ => unreachable!(),
    }
}

/// Every `name=value` of a run.
fn seen(steps: &[Step]) -> BTreeSet<String> {
    let variables =
        steps.iter().flat_map(|step| step.frames.iter().flat_map(|frame| &frame.variables).chain(&step.globals));
    variables
        .filter(|variable| variable.name.starts_with(char::is_alphabetic))
        .map(|Named { name, value, .. }| format!("{name}={}", written(value)))
        .collect()
}

#[test]
fn every_kind_of_value_reads_the_same_on_every_target() {
    let triangle = "let var p: record x: Integer, c: Char, flags: array 2 of Boolean end;
        proc outer(var n: Integer) ~ let var shared: Integer; proc inner() ~ shared := n + 1 in begin inner(); n := shared end
        in begin p.x := 0 - 5; p.c := 'q'; p.flags[1] := true; outer(var p.x); putint(p.x) end";
    let ir = r#"(hir 2) (literals int32) (entry main)
        (function show ((wide int32) (ratio float64) (text string) (row (vector int32))) unit
          (block (let copy ratio) (write wide) (write text) (write (element row 1)) (write (to_string copy))))
        (function main () unit
          (block (let row (new_vector : (vector int32) 2)) (assign 70000 (element row 1)) (call show -2000000000 -0.375 (concat "a" "b") row)))"#;
    for target in ["interp", "mips", "tam"] {
        let found = seen(&steps("a.tri", triangle, target, Level::O0, false));
        for wanted in ["p=[-4, 'q', [false, true]]", "n=&-5", "shared=-4"] {
            assert!(found.contains(wanted), "{target} has no {wanted}: {found:?}");
        }
        let steps = steps("a.hir", ir, target, Level::O0, false);
        for wanted in ["wide=-2000000000", "copy=-0.375", "text=\"ab\"", "row=array of 2"] {
            assert!(seen(&steps).contains(wanted), "{target} has no {wanted}: {:?}", seen(&steps));
        }
        let mut objects = steps.iter().flat_map(|step| &step.heap);
        assert!(objects.any(|object| written(&Value::Parts(object.parts.clone())) == "[0, 70000]"), "{target}");
    }
}

#[test]
fn a_machine_shows_no_value_that_the_program_never_had() {
    let allowed = seen(&steps("a.cl", LIST, "interp", Level::O0, false));
    for (target, level) in ["mips", "tam"].into_iter().flat_map(|target| Level::ALL.map(|level| (target, level))) {
        let mut found = seen(&steps("a.cl", LIST, target, level, true));
        // On TAM, a reference that will not be used again stays in its frame, and the collector leaves it behind.
        found.retain(|shown| target != "tam" || !shown.ends_with("=stale"));
        assert!(
            found.contains("list=Node") && found.is_subset(&allowed),
            "{target} {level:?}: {:?}",
            &found - &allowed
        );
    }
}

#[test]
fn a_word_has_no_name_until_it_holds_the_variable() {
    let swap = "let var a: Integer; var b: Integer in begin getint(var a); b := a + 18;
        let var t: Integer in begin t := a; a := b; b := t end; putint(a); putint(b) end";
    let shared = "let var n: Integer; proc outer(k: Integer) ~ let proc inner() ~ putint(k) in inner()
        in begin getint(var n); outer(n); outer(n + 1) end";
    for (target, level) in ["mips", "tam"].into_iter().flat_map(|target| Level::ALL.map(|level| (target, level))) {
        let found =
            &seen(&steps("a.tri", swap, target, level, false)) | &seen(&steps("a.tri", shared, target, level, false));
        let is_true = |shown: &&String| ["t=0", "t=7", "k=7", "k=8"].contains(&shown.as_str());
        let mut watched = found.iter().filter(|shown| shown.starts_with(['t', 'k']));
        assert_eq!(watched.find(|shown| !is_true(shown)), None, "{target} {level:?}");
    }
}

#[test]
fn a_collection_is_seen_to_move_what_is_live_and_no_more() {
    for target in ["mips", "tam"] {
        let steps = steps("a.cl", LIST, target, Level::O0, true);
        let labels: BTreeSet<_> = steps.iter().flat_map(|step| &step.heap).map(|object| &*object.label).collect();
        assert_eq!(labels, ["Main", "Node"].into(), "{target}");
        let last = steps.iter().rfind(|step| step.heap.iter().any(|object| object.is_old)).unwrap();
        let (old, new): (Vec<_>, Vec<_>) = last.heap.iter().partition(|object| object.is_old);
        let moved: BTreeSet<_> = old.iter().filter_map(|object| object.moved_to).collect();
        // `self` and the reversed list are live, and some of the first list is still there.
        assert!(moved.len() == 4 && old.len() > 4, "{target}: {old:?}");
        assert!(moved.iter().all(|address| new.iter().any(|object| object.address == *address)), "{target}");
    }
}

#[test]
fn the_interpreter_steps_by_phrase() {
    let text = "let func double(n: Integer): Integer ~ n + n; var x: Integer in while x < 1 do x := double(3)";
    let phrase = |step: &Step| match &step.result {
        Some(result) => format!("returns {}", written(result)),
        None if step.is_return => "returns".into(),
        None => text[step.span.start as usize - 1..step.span.end as usize - 1].to_owned(),
    };
    let phrases: Vec<_> = steps("a.tri", text, "interp", Level::O0, false).iter().map(phrase).collect();
    assert_eq!(phrases, ["x < 1", "x := double(3)", "double(3)", "n + n", "returns 6", "x < 1", "returns"]);
}

#[test]
fn a_failure_says_where_tail_calls_were() {
    let text = r#"(hir 3) (entry main)
        (function last ((n int32)) unit (fail "no"))
        (function first () unit (tail_call last 2))
        (function main () unit (call first))"#;
    let registry = Registry::builtin();
    let project = registry.project("a.hir", text).unwrap();
    let run = project.run(registry.backend("interp").unwrap(), &Settings::default(), b"").unwrap();
    let expected = ["in `last`, at a.hir:2:41", "    n = 2", "reached by tail calls from the program, at a.hir:4:32"];
    assert_eq!(run.outcome.ending.diagnostic().unwrap().notes, expected);
}
