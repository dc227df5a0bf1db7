//! A plugin's pass gets all that a built-in one does.

use hourglass::ir::Op;
use hourglass::passes::{Context, Pass, Pipeline, Position, rewrite};
use hourglass::plugin::{Level, Settings};
use hourglass::prelude::*;
use hourglass::{Comparison, Verdict};

static IDLE: Pass = Pass::new("idle", "does nothing", |_| {});
static WRONG: Pass = Pass::new("wrong", "writes 0 for every number", |context| replace_written(context, Type::INT32));
static INVALID: Pass = Pass::new("invalid", "writes a truth value", |context| replace_written(context, Type::BOOL));

fn replace_written(context: &Context, ty: Type) {
    rewrite::everywhere(context.program, |node| {
        let b = context.program.at(node.span);
        if node.op == Op::Write { b.write(b.zero(ty)) } else { node }
    });
}

fn names(pipeline: &Pipeline, level: Level) -> String {
    pipeline.at(level).iter().map(|pass| pass.name).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_pass_runs_where_it_is_put_and_at_its_neighbour_s_levels() {
    let with = |position| Pipeline::default().with_pass(&IDLE, position);
    assert!(names(&with(Position::After("ranges")), Level::O1).contains("ranges idle dead-code"));
    assert!(names(&with(Position::Last), Level::O1).ends_with("narrow idle"));
    assert_eq!(names(&with(Position::Last), Level::O0), "");
    let before_inlining = with(Position::Before("inline"));
    assert!(names(&before_inlining, Level::O2).contains("constants idle inline unreachable"));
    assert!(!names(&before_inlining, Level::O1).contains("idle"));
}

#[test]
fn every_pass_that_is_listed_is_a_position() {
    for listed in Pipeline::default().passes() {
        for position in [Position::Before(listed.name), Position::After(listed.name)] {
            assert!(names(&Pipeline::default().with_pass(&IDLE, position), Level::O2).contains("idle"));
        }
    }
}

#[test]
fn a_pass_replaces_one_of_its_name() {
    static OURS: Pass = Pass::new("dead-code", "ours", |_| {});
    let pipeline = Pipeline::default().with_pass(&OURS, Position::After("dead-code"));
    assert_eq!(names(&pipeline, Level::O2), names(&Pipeline::default(), Level::O2));
    assert!(pipeline.at(Level::O2).iter().any(|pass| pass.description == "ours"));
}

#[test]
#[should_panic(expected = "did you mean `ranges`?")]
fn a_position_must_name_a_pass() {
    _ = Registry::builtin().with_pass(&IDLE, Position::After("range"));
}

#[test]
fn the_verifier_names_a_pass_that_breaks_the_program() {
    let registry = Registry::builtin().with_pass(&INVALID, Position::Before("ranges"));
    let mut settings = Settings::default();
    settings.level = Level::O1;
    let project = registry.project("a.tri", "putint(7)").unwrap();
    let error = project.run(registry.backend("mips").unwrap(), &settings, b"").unwrap_err();
    assert_eq!(error.status(), 70);
    assert!(error.to_string().starts_with("a.tri:1:1: error[I0002]: after the pass `invalid`"), "{error}");
}

#[test]
fn a_comparison_finds_a_pass_that_changes_the_output() {
    let registry = Registry::builtin().with_pass(&WRONG, Position::Last);
    let project = registry.project("a.tri", "putint(7)").unwrap();
    let verdict =
        Comparison::thorough(&project, &registry, &Settings::default(), b"").unwrap().verdict(project.sources());
    assert!(matches!(verdict, Verdict::Disagree(how) if how.contains(r#"interp -O1 wrote "0""#)));
}
