//! Runs the assembly on the built-in machine, and turns what it says of a failure back into a diagnostic.

mod shown_variables;

use hourglass_codegen::Lowered;
use hourglass_host::{Console, Ending, Examiner, Observer, Outcome, Resource, Step, Words};
use hourglass_ir::failure;
use hourglass_library::{Whereabouts, heap_statistics};
use hourglass_mips_machine::{GLOBAL_POINTER, Host, assemble, examine};
use hourglass_plugin::{BuildError, Settings};
use hourglass_source::{Sources, Span};

use self::shown_variables::{Stored, whereabouts};
use crate::output::Assembly;
use crate::registers::name;

pub fn run(
    lowered: &Lowered,
    assembly: &Assembly,
    sources: &Sources,
    settings: &Settings,
    console: &mut Console,
    observer: Option<Observer>,
) -> Result<Outcome, BuildError> {
    let mut text = Sources::default();
    if text.add_generated("assembly", assembly.file.text.clone()).is_err() {
        return Err(BuildError::does_not_fit(
            &format!("its assembly has {} bytes", assembly.file.text.len()),
            Span::NONE,
        ));
    }
    let source_of = |span: Span| {
        text.locate(span).map_or(Span::NONE, |location| assembly.file.lines[location.line as usize - 1].0.span)
    };

    let image = assemble(text.files()).map_err(|faults| {
        let fault = &faults.shown()[0];
        BuildError::internal(&format!("the MIPS code does not assemble: {}", fault.message), source_of(fault.span))
    })?;

    // Globals that are far from `$gp` are not shown.
    let address_of = |global| assembly.linked.near.offset_of(global).map(|offset| GLOBAL_POINTER as i32 + offset);
    let home_of = |global| match lowered.register_of(global) {
        Some(register) => Some(Whereabouts::Register(name(register))),
        None => address_of(global).map(Whereabouts::Memory),
    };
    let mut inspector =
        settings.shows_values.then(|| lowered.runtime.inspector(sources, home_of, |words| words[0].into()));

    let mut errors = Vec::new();
    let mut stored = Stored::default();
    let mut in_source = observer.map(|observe| {
        |mut step: Step, words: Words| {
            step.span = source_of(step.span);
            if let Some(inspector) = &mut inspector {
                let variables = whereabouts(assembly, &step);
                inspector.fill(&mut step, words, &variables);
                stored.hide_the_rest(&mut step);
            }
            observe(step)
        }
    });
    let mut host = Host::default();
    host.origin = Some(&source_of);
    let mut run = examine(
        host,
        &image,
        &text,
        settings.limits,
        console,
        &mut errors,
        in_source.as_mut().map(|observe| observe as Examiner),
    );

    let mut counters = Vec::new();
    for (name, global) in lowered.runtime.counters() {
        match lowered.register_of(global) {
            Some(register) => counters.push((name, run.register(register.0))),
            None => counters
                .extend(address_of(global).and_then(|address| run.word(address as u32)).map(|word| (name, word))),
        }
    }
    // A program without a collector has no counters, and has allocated nothing.
    let counter =
        |wanted: &str| counters.iter().find(|(name, _)| *name == wanted).map_or(0, |&(_, value)| value.into());
    let figures = heap_statistics(1, counter);
    let caller = run.caller().map_or(Span::NONE, source_of);
    let mut outcome = run.outcome;
    outcome.statistics.extend(figures);
    match &mut outcome.ending {
        // A compiled program reports its own failures and exits, so one that the machine stops is wrong code.
        Ending::Failed(fault) => {
            let span = source_of(fault.span).or(caller);
            return Err(BuildError::internal(&format!("the MIPS code went wild: {}", fault.message), span));
        }
        Ending::Exhausted(diagnostic) => diagnostic.span = source_of(diagnostic.span).or(caller),
        // Without a message, the status is the program's own.
        Ending::Exited(_) if errors.is_empty() => {}
        Ending::Exited(4) => outcome.ending = Resource::Memory.exhausted(Span::NONE),
        Ending::Exited(_) => {
            outcome.ending = Ending::Failed(failure::recognise(
                &String::from_utf8_lossy(&errors),
                lowered.program,
                sources,
                &assembly.linked.failures,
            ))
        }
        _ => {}
    }
    Ok(outcome)
}
