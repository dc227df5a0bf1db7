//! Makes one slip in a correct program, such as a lost or a stray word. If that is a syntax error, the analysis that
//! follows must find nothing, since any other error could only be the slip's doing.

use fastrand::Rng;
use hourglass::ir::Arena;
use hourglass::plugin::Stage;
use hourglass::plugin::view::Views;
use hourglass::source::{Diagnostic, Diagnostics, short_message};
use hourglass::{Project, Registry};

use crate::Language;

/// The diagnostics of a program as far as a stage, and where its tokens are.
fn examine(project: &Project, goal: Stage) -> (Diagnostics, Views) {
    let arena = Arena::new();
    let mut job = project.job(&arena);
    job.goal = goal;
    job.views = (goal == Stage::Tokens).then(Views::default);
    _ = project.compile(&mut job);
    (job.diagnostics, job.views.unwrap_or_default())
}

/// Tries `count` slips in a program. Gives how many were syntax errors, and a report of each that led to more.
pub fn in_program(name: &str, text: &str, option: Option<&str>, seed: u64, count: usize) -> (usize, Vec<String>) {
    let registry = Registry::builtin();
    let project = |text: &str| {
        let project = registry.project(name, text).expect("the language is built in");
        option.into_iter().try_fold(project, Project::with_option).expect("the option is its own")
    };
    let original = project(text);
    let file = &original.sources().files()[0];
    let tokens: Vec<_> = examine(&original, Stage::Tokens).1.tokens.iter().map(|&(_, span)| file.range(span)).collect();
    let mut random = Rng::with_seed(seed);
    let mut errors = 0;
    let mut reports = Vec::new();
    for _ in 0..count {
        let [place, other] = [(); 2].map(|()| tokens[random.usize(..tokens.len())].clone());
        let before = &file.text()[..place.start];
        let word = &file.text()[place.clone()];
        let after = &file.text()[place.end..];
        let slipped = match random.u8(..3) {
            0 => String::new(),
            1 => format!("{} {word}", &file.text()[other]),
            _ => file.text()[other].to_owned(),
        };
        let damaged = project(&format!("{before} {slipped} {after}"));
        let of_syntax = examine(&damaged, Stage::Syntax).0;
        if !of_syntax.has_errors() {
            continue;
        }
        errors += 1;
        let all = examine(&damaged, Stage::Analysis).0;
        // If the slip has taken the name out of its declaration, it really is not declared.
        let is_true = |error: &Diagnostic| {
            [format!("`{word}`"), format!("`{word}()`")].iter().any(|name| error.message.contains(name))
        };
        if let Some(extra) = all.shown().iter().find(|error| !of_syntax.shown().contains(error) && !is_true(error)) {
            let line = |error| short_message(error, damaged.sources());
            let tail =
                |text: &str| text.chars().rev().take(40).collect::<Vec<_>>().into_iter().rev().collect::<String>();
            reports.push(format!(
                "`{word}` as `{slipped}` after {:?}\n  {}\n  {}",
                tail(before),
                line(&of_syntax.shown()[0]),
                line(extra)
            ));
        }
    }
    (errors, reports)
}

/// The same, in each of some generated programs.
pub fn in_generated(language: Language, seeds: std::ops::Range<u64>, count: usize) -> (usize, Vec<String>) {
    let results =
        seeds.map(|seed| in_program(language.file_name(), &language.program(seed), language.option(), seed, count));
    results.fold((0, Vec::new()), |(errors, reports), (more, others)| (errors + more, [reports, others].concat()))
}
