//! The back end for the Triangle Abstract Machine.
//!
//! TAM has static links, closures and values of many words, so most of the IR is compiled as it stands, by the book's
//! code templates in `templates`. Objects and strings go through the runtime library, and `int32` through `wide`.

mod code;
mod link;
mod peephole;
mod templates;
mod update;
mod variables;
mod wide;

use hourglass_host::{Console, Examiner, Observer, Outcome, Step, Words};
use hourglass_ir::Program;
use hourglass_library::{Inspector, Machine, Runtime, Whereabouts, heap_statistics};
use hourglass_passes::lowering::{Layout, convert_function_values};
use hourglass_passes::{Findings, prove, remove_unreachable};
use hourglass_plugin::{Artefact, Backend, BuildError, Level, Settings, Target};
use hourglass_source::Sources;
use hourglass_tam_machine::{Dialect, Executable, InputRules, LineTable, Run, encode, examine, execute};

use self::code::Item;
use self::variables::{Scope, Scopes};

const LAYOUT: Layout = Layout::new(1, wide::WORDS as u32, 2);
const MACHINE: Machine =
    Machine::new(LAYOUT, concat!(include_str!("../hir/primitives.hir"), include_str!("../hir/wide.hir")))
        .with_console()
        .with_jump_tables()
        .with_tail_calls()
        .with_bit_and(include_str!("../hir/bit_and.hir"));

/// The code store of the Java interpreters.
const JAVA_CODE_WORDS: usize = 1024;

/// The `tam` target.
#[derive(Clone, Copy, Debug)]
pub struct Tam;

/// What it takes to show the values in a run.
struct Values<'p, 'a> {
    inspector: Inspector<'p, 'a>,
    scopes: Scopes,
    /// By code address.
    scope_at: Vec<Scope>,
}

fn compile<'p, 'a>(
    program: &'p Program<'a>,
    sources: &Sources,
    settings: &Settings,
) -> Result<(Executable, Option<Values<'p, 'a>>), BuildError> {
    convert_function_values(program);
    remove_unreachable(program);
    let optimise = settings.level > Level::O0;
    let findings = if optimise { prove(program) } else { Findings::default() };
    let runtime = Runtime::link(program, MACHINE, settings);
    runtime.lower_objects();
    wide::lower(program, &runtime, optimise);
    remove_unreachable(program);
    let roots = runtime.move_roots();
    let templates::Compiled { mut code, globals, scopes } = templates::compile(program, &roots, &findings, optimise)?;
    if optimise {
        peephole::improve(&mut code);
    }
    let counters = runtime
        .counters()
        .into_iter()
        .filter_map(|(name, global)| Some((name.into(), *globals.get(&global)? as usize)));
    let mut executable = link::link(program, sources, &code, counters.collect())?;
    executable.table.exact_input = runtime.needs_exact_input();
    let values = settings.shows_values.then(|| {
        let join = |words: &[i32]| wide::join(std::array::from_fn(|index| words[index] as i16));
        let inspector =
            runtime.inspector(sources, |global| globals.get(&global).copied().map(Whereabouts::Memory), join);
        let instructions =
            code.iter().filter(|entry| matches!(entry.item, Item::Instruction(..) | Item::TableEntry(_)));
        Values { inspector, scopes, scope_at: instructions.map(|entry| entry.scope).collect() }
    });
    Ok((executable, values))
}

impl Backend for Tam {
    fn target(&self) -> Target {
        let mut target = Target::new("tam", "the Triangle Abstract Machine").builds("tam").runs();
        target.listing_extension = Some("tasm");
        target.traces = true;
        target.has_registers = false;
        target.is_narrow = true;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let dialect =
            settings.dialect.as_deref().map_or(Ok(Dialect::Book), Dialect::named).map_err(BuildError::Unsupported)?;
        let (executable, _) = compile(&program, sources, settings)?;
        let mut artefact = Artefact::new(encode(&executable.code, dialect));
        if settings.emit_listing || settings.keep_listing {
            artefact.listing = link::listing(&executable, sources).0;
        }
        if settings.emit_listing {
            artefact.bytes = artefact.listing.iter().flat_map(|line| [&line.text, "\n"]).collect::<String>().into();
        }
        artefact.companions.push((LineTable::SUFFIX, executable.table.to_bytes(&executable.code, dialect)));
        if executable.code.len() > JAVA_CODE_WORDS {
            let length = executable.code.len();
            artefact.notes.push(format!("the code has {length} instructions, and the Java interpreters hold only {JAVA_CODE_WORDS} unless their stores are enlarged"));
        }
        Ok(artefact)
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let (executable, mut values) = compile(&program, sources, settings)?;
        let Some(observe) = observer else { return run_own(&executable, settings, console, None) };
        let (_, lines) = link::listing(&executable, sources);
        let mut in_listing = |mut step: Step, words: Words| {
            if let Some(Values { inspector, scopes, scope_at }) = &mut values {
                let top = step.registers.iter().find(|register| register.0 == "ST").map_or(0, |register| register.1);
                let variables: Vec<_> =
                    step.frames.iter().map(|frame| scopes.in_frame(scope_at[frame.line], frame.base, top)).collect();
                inspector.fill(&mut step, words, &variables);
            }
            step.line = lines[step.line];
            for frame in &mut step.frames {
                frame.line = lines[frame.line];
            }
            observe(step)
        };
        run_own(&executable, settings, console, Some(&mut in_listing))
    }
}

/// Runs code that has just been compiled, so that if it goes wild the fault is the compiler's.
fn run_own(
    executable: &Executable,
    settings: &Settings,
    console: &mut Console,
    observer: Option<Examiner>,
) -> Result<Outcome, BuildError> {
    let run = examine(executable, InputRules::Book, settings.limits, console, observer);
    match run.outcome.ending.diagnostic() {
        Some(fault) if run.went_wild => {
            Err(BuildError::internal(&format!("the TAM code went wild: {}", fault.message), fault.span))
        }
        _ => Ok(with_heap_statistics(executable, run)),
    }
}

/// Runs code on the built-in machine. If this back end compiled it, the figures include the collector's.
pub fn run(
    executable: &Executable,
    rules: InputRules,
    settings: &Settings,
    console: &mut Console,
    observer: Option<Observer>,
) -> Outcome {
    with_heap_statistics(executable, execute(executable, rules, settings.limits, console, observer))
}

fn with_heap_statistics(executable: &Executable, mut run: Run) -> Outcome {
    let counter = |name: &str| {
        let words =
            executable.table.counters.get(name).and_then(|&address| run.data.get(address..)).unwrap_or_default();
        match (name, words) {
            ("allocated" | "collections", &[low, middle, high, ..]) => wide::join([low, middle, high]),
            (_, words) => words.first().map_or(0, |&word| word.into()),
        }
    };
    if !executable.table.sites.is_empty() {
        run.outcome.statistics.extend(heap_statistics(2, counter));
    }
    run.outcome
}
