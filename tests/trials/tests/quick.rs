//! A quick, seeded batch of each trial. In a debug build the verifier also runs after every pass.

use clap::ValueEnum;
use hourglass::host::Console;
use hourglass::ir::{Arena, text};
use hourglass::plugin::{Level, Settings};
use hourglass::{Project, Registry, passes};
use hourglass_trials::fuzz::{Fuzzer, Reader};
use hourglass_trials::{Language, agreement};

fn agree(language: Language, count: u64) {
    let counts = agreement::trial(language, 0..count, None).unwrap_or_else(|fault| panic!("{fault}"));
    assert!(counts.finished > count / 2, "too few programs run to their end: {counts}");
}

#[test]
fn generated_triangle_agrees_on_every_target_and_level() {
    agree(Language::Triangle, 40);
}

fn generated(registry: &Registry, language: Language, seed: u64) -> Project {
    let project = registry.project(language.file_name(), language.program(seed)).unwrap();
    language.option().into_iter().try_fold(project, Project::with_option).unwrap()
}

#[test]
fn generated_triangle_with_extensions_agrees_on_every_target_and_level() {
    agree(Language::ExtendedTriangle, 15);
}

#[test]
fn generated_cool_agrees_on_every_target_and_level_and_under_gc_stress() {
    agree(Language::Cool, 15);
}

#[test]
fn generated_ir_agrees_on_every_target_and_level_and_under_gc_stress() {
    agree(Language::Ir, 25);
}

#[test]
fn the_librarys_floats_agree_with_f64() {
    agree(Language::Floats, 6);
}

#[test]
fn damaged_input_never_panics_a_parser_the_renderer_or_a_machine() {
    for &subject in Reader::value_variants() {
        let mut fuzzer = Fuzzer::of(subject, 1);
        (0..120).try_for_each(|_| fuzzer.step()).unwrap_or_else(|fault| panic!("{subject:?}, {fault}"));
        assert!(
            0 < fuzzer.accepted && fuzzer.accepted < fuzzer.tried,
            "{subject:?} accepted {} inputs",
            fuzzer.accepted
        );
    }
}

#[test]
fn a_syntax_error_leads_to_no_error_of_meaning() {
    for language in [Language::Cool, Language::Triangle, Language::ExtendedTriangle] {
        let (errors, reports) = hourglass_trials::slips::in_generated(language, 0..4, 25);
        assert!(errors > 50 && reports.is_empty(), "{language:?}, {errors} errors:\n{}", reports.join("\n"));
    }
}

#[test]
fn ir_text_round_trips_with_its_positions_before_and_after_optimisation() {
    let registry = Registry::builtin();
    for (language, seed) in
        Language::value_variants().iter().flat_map(|&language| (0..12).map(move |seed| (language, seed)))
    {
        let project = generated(&registry, language, seed);
        let arena = Arena::new();
        let program = project.lower(&arena).unwrap();
        passes::optimise(&program, Level::ALL[seed as usize % 3], &registry.backend("mips").unwrap().target());
        let printed = text::print_with_positions(&program, project.sources());
        let file = registry.project("printed.hir", &printed).unwrap();
        let parsed = text::parse(&arena, &file.sources().files()[0], Some(project.sources())).unwrap();
        hourglass::ir::verify(&parsed, hourglass::ir::Privilege::Ordinary).unwrap();
        assert_eq!(text::print_with_positions(&parsed, project.sources()), printed, "{language:?} {seed}");
    }
}

#[test]
fn every_pass_on_its_own_keeps_a_program_valid() {
    let registry = Registry::builtin();
    let target = registry.backend("tam").unwrap().target();
    for (language, seed) in
        Language::value_variants().iter().flat_map(|&language| (100..110).map(move |seed| (language, seed)))
    {
        let project = generated(&registry, language, seed);
        let arena = Arena::new();
        let original = project.lower(&arena).unwrap();
        for pass in passes::PASSES {
            let program = original.clone();
            passes::Optimiser::new(&target).run(pass, &program);
            let verdict = hourglass::ir::verify(&program, hourglass::ir::Privilege::Ordinary);
            assert!(verdict.is_ok(), "{} on {language:?} {seed}: {verdict:?}", pass.name);
        }
    }
}

#[test]
fn showing_values_changes_no_run() {
    let registry = Registry::builtin();
    for (language, seed) in
        Language::value_variants().iter().flat_map(|&language| (0..3).map(move |seed| (language, seed)))
    {
        let project = generated(&registry, language, seed);
        let mut settings = Settings::default();
        settings.level = Level::ALL[seed as usize];
        settings.gc_stress = true;
        settings.limits.steps = 1_500;
        for backend in registry.backends() {
            let plain = project.run(backend, &settings, hourglass_trials::INPUT);
            let plain =
                plain.unwrap_or_else(|error| panic!("{language:?} {seed} on {}: {error}", backend.target().name));
            let arena = Arena::new();
            let mut shown = settings.clone();
            let mut input = hourglass_trials::INPUT;
            let mut output = Vec::new();
            let mut steps = 0;
            let program = project.lower(&arena).unwrap();
            passes::optimise(&program, settings.level, &backend.target());
            shown.shows_values = true;
            let mut observe = |_| {
                steps += 1;
                steps < 1_500
            };
            backend
                .run(program, project.sources(), &shown, &mut Console::new(&mut input, &mut output), Some(&mut observe))
                .unwrap();
            assert!(output == plain.output && steps > 0, "{language:?} {seed} on {}", backend.target().name);
        }
    }
}
