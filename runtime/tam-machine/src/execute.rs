//! Runs code to its end, and says in the source's terms why it stopped.

use hourglass_host::{Console, Ending, Examiner, Frame, Limits, Observer, Outcome, Resource, Step, Words};
use hourglass_ir::failure;
use hourglass_source::{Diagnostic, Span};

use crate::listing::Spelt;
use crate::machine::{Machine, Stop};
use crate::{DATA_WORDS, Instruction, LineTable};

/// How the input primitives behave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputRules {
    /// `eol` and `eof` look ahead, and `getint` leaves the next character.
    #[default]
    Book,
    /// As in the Java interpreters.
    Java,
}

/// Code, and whatever is known of where it came from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Executable {
    /// The instructions.
    pub code: Vec<Instruction>,
    /// Positions and messages; empty if there is no table.
    pub table: LineTable,
    /// The span of each instruction in a file that is at hand; empty if there is none.
    pub spans: Vec<Span>,
}

/// A finished run.
#[non_exhaustive]
pub struct Run {
    /// How it went.
    pub outcome: Outcome,
    /// The data store at the end.
    pub data: Vec<i16>,
    /// Whether it failed because the code made no sense: a wild address, or a pop from an empty stack.
    pub went_wild: bool,
}

/// Runs a program in the largest data store that the limits allow.
pub fn execute(
    program: &Executable,
    rules: InputRules,
    limits: Limits,
    console: &mut Console,
    observer: Option<Observer>,
) -> Run {
    let mut examiner = observer.map(|observe| |step, _: Words| observe(step));
    examine(program, rules, limits, console, examiner.as_mut().map(|examine| examine as Examiner))
}

/// As [`execute`], for an observer that reads the data store.
pub fn examine(
    program: &Executable,
    rules: InputRules,
    limits: Limits,
    console: &mut Console,
    mut observer: Option<Examiner>,
) -> Run {
    // The Java interpreters change no byte.
    let rules = if program.table.exact_input { InputRules::Java } else { rules };
    let mut machine = Machine::new(&program.code, (limits.memory / 2).min(DATA_WORDS as u64) as usize, rules);
    let mut stop = Stop::Paused;
    console.watch.settle(program.spans.iter().copied());
    while matches!(stop, Stop::Paused) && machine.executed < limits.steps {
        let address = machine.cp as usize;
        if let Some(observe) = &mut observer
            && let Some(number) = console.watch.pick(address, program.spans.get(address).copied().unwrap_or_default())
        {
            let mut step = step(program, &machine, console);
            step.number = Some(number);
            if !observe(step, &|address| Some((*machine.data.get(address as usize)?).into())) {
                observer = None;
            }
        }
        let budget = if observer.is_some() { 1 } else { (limits.steps - machine.executed).min(Console::SLICE) };
        stop = match console.tick(machine.executed) {
            Ok(()) => machine.run(console, budget),
            Err(error) => Stop::Input(error.into()),
        };
    }
    let statistics = vec![(Outcome::INSTRUCTIONS, machine.executed), (Outcome::CODE_SIZE, program.code.len() as u64)];
    Run {
        went_wild: matches!(stop, Stop::Invalid(_)),
        outcome: Outcome::new(console.finish(ending(program, &machine, stop)), statistics),
        data: machine.data[..DATA_WORDS].to_vec(),
    }
}

/// The base of each frame and the code address that it has reached, newest first.
fn frames<'m>(machine: &'m Machine) -> impl Iterator<Item = (usize, usize)> + 'm {
    let caller = |&(base, _): &(usize, usize)| {
        let (link, resume) =
            (usize::try_from(machine.data[base + 1]).ok()?, usize::try_from(machine.data[base + 2]).ok()?);
        (link < base).then_some((link, resume.checked_sub(1)?))
    };
    std::iter::successors(Some((machine.lb.max(0) as usize, machine.cp as usize)), caller)
}

fn ending(program: &Executable, machine: &Machine, stop: Stop) -> Ending {
    let address = machine.cp as usize;
    // Inside the runtime library, the place to show is the call that led there.
    let known = |&address: &usize| program.table.position(address).is_some();
    let caller = frames(machine).map(|(_, address)| address).find(known).unwrap_or(address);
    // A failure of the program's own is where the table says, even if that is nowhere.
    let is_own = matches!(stop, Stop::Overflow | Stop::ZeroDivide | Stop::Input(_)) && !program.table.sites.is_empty();
    let blamed = if is_own { address } else { caller };
    let report = |code: &str, message: &str| {
        let span = program.spans.get(blamed).copied().unwrap_or_default();
        let position = program.table.position(blamed).map(Box::new);
        let message = if span.is_none() && position.is_none() && !is_own {
            format!("{message}, at code address {address}")
        } else {
            message.to_owned()
        };
        let mut diagnostic = Diagnostic::error(code, message, span);
        diagnostic.position = position;
        diagnostic
    };
    let failure_saying = |otherwise: &str| {
        let site = program.table.site(address);
        let message = site.and_then(|site| site.message.as_deref()).unwrap_or(otherwise);
        let rest = site.filter(|site| site.detail).and_then(|_| detail(machine)).unwrap_or_default();
        report(failure::FAILED, &format!("{message}{rest}"))
    };
    let exhausted = |resource: Resource| Ending::Exhausted(report(failure::EXHAUSTED, resource.message()));
    match stop {
        Stop::Halted => Ending::Finished,
        Stop::Paused => exhausted(Resource::Steps),
        Stop::StackFull if machine.hb - machine.ht > machine.st => exhausted(Resource::Memory),
        Stop::StackFull => exhausted(Resource::Stack),
        Stop::HeapFull => exhausted(Resource::Memory),
        Stop::Overflow if program.table.site(address).is_some_and(|site| site.status) => {
            Ending::halted(machine.data[(machine.st as usize).saturating_sub(2)] as u8)
        }
        Stop::Overflow => Ending::Failed(failure_saying(failure::OVERFLOW)),
        Stop::ZeroDivide => Ending::Failed(failure_saying(failure::DIVISION_BY_ZERO)),
        Stop::Input(error) => error.ending(failure_saying),
        Stop::Invalid(message) => Ending::Failed(report(failure::FAILED, &message)),
    }
}

/// The string whose address is under the top word: a header, a length, and a word for each byte.
fn detail(machine: &Machine) -> Option<String> {
    let word = |address: usize| usize::try_from(*machine.data.get(address)?).ok();
    let string = word((machine.st as usize).checked_sub(2)?)?;
    let bytes: Vec<u8> =
        machine.data.get(string + 2..string + 2 + word(string + 1)?)?.iter().map(|&byte| byte as u8).collect();
    Some(String::from_utf8_lossy(&bytes).into())
}

fn step(program: &Executable, machine: &Machine, console: &Console) -> Step {
    const FRAMES: usize = 14;
    const WORDS_AT_EACH_END: usize = 12;
    let mut step = Step::default();
    let mut top = machine.st as usize;
    step.line = machine.cp as usize;
    step.address = machine.cp.to_string();
    step.instruction =
        program.code.get(step.line).map_or(String::new(), |&instruction| Spelt(instruction, None).to_string());
    step.span = program.spans.get(step.line).copied().unwrap_or_default();
    step.registers = vec![("CP", machine.cp), ("ST", machine.st), ("LB", machine.lb), ("HT", machine.ht)];
    step.output = console.bytes_written();
    for (base, address) in frames(machine).take(FRAMES) {
        let mut frame = Frame::default();
        frame.name = if base == 0 { "globals" } else { program.table.routine(address).unwrap_or("routine") }.to_owned();
        frame.base = base as i32;
        frame.line = address;
        let role = |at: usize| {
            ["static link", "dynamic link", "return address"].get(at - base).filter(|_| base > 0).copied().unwrap_or("")
        };
        let shown = (base..top.min(base + WORDS_AT_EACH_END))
            .chain(top.saturating_sub(WORDS_AT_EACH_END).max(base + WORDS_AT_EACH_END)..top);
        frame.words = shown.map(|at| (at as i32, machine.data[at].into(), role(at))).collect();
        step.frames.push(frame);
        top = base;
    }
    step
}
