//! Fuzzing by mutation. The seeds are generated programs, the examples, and what the compiler makes of those. An input
//! that is accepted becomes a seed in its turn, and goes on through the rest of the compiler and the machines.

use std::time::{Duration, Instant};

use hourglass::host::Console;
use hourglass::ir::{Arena, text};
use hourglass::plugin::view::Views;
use hourglass::plugin::{Level, Settings};
use hourglass::source::{Diagnostics, MessageFormat, Sources, render};
use hourglass::{Comparison, Project, Registry, Verdict};
use hourglass_tam_machine::{Dialect, Executable, InputRules, LineTable, listing, recognise};

#[expect(deprecated, reason = "this is where they were released")]
pub use crate::compat::{LaterLanguage, Subject};
use crate::theory::readers;
use crate::{INPUT, Language, catching, mutate};

const MOST_SEEDS: usize = 400;
const LARGEST_SEED: usize = 40_000;
/// An input that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(30);

/// What reads the damaged input.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named for what it reads")]
pub enum Reader {
    Cool,
    Joos,
    Triangle,
    ExtendedTriangle,
    MiniTriangle,
    MicroEnglish,
    Ir,
    Mips,
    TamListing,
    TamObject,
    LineTable,
    Pattern,
    Flex,
    Grammar,
}

impl Reader {
    /// What the names of its files end in.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Reader::Cool => &[".cl"],
            Reader::Joos => &[".java"],
            Reader::Triangle | Reader::ExtendedTriangle => &[".tri"],
            Reader::MiniTriangle => &[".mt"],
            Reader::MicroEnglish => &[".me"],
            Reader::Ir => &[".hir"],
            Reader::Mips => &[".s"],
            Reader::TamListing => &[".tasm"],
            Reader::TamObject => &[".tam"],
            Reader::LineTable => &[".lines"],
            Reader::Pattern => &[],
            Reader::Flex => &[".l"],
            Reader::Grammar => &[".bnf", ".ebnf", ".y"],
        }
    }

    /// The function that reads it, if it is an exercise.
    fn of_exercise(self) -> Option<readers::Reader> {
        match self {
            Reader::Pattern => Some(readers::pattern),
            Reader::Flex => Some(readers::scanner),
            Reader::Grammar => Some(readers::grammar),
            _ => None,
        }
    }
}

/// Tries one damaged input after another.
pub struct Fuzzer {
    reader: Reader,
    registry: Registry,
    random: fastrand::Rng,
    seeds: Vec<Vec<u8>>,
    /// How many of the seeds are the original ones, which are never replaced.
    originals: usize,
    /// The code that the line tables describe.
    code: Executable,
    /// How many inputs have been tried.
    pub tried: u64,
    /// How many of them the parser accepted.
    pub accepted: u64,
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.limits.steps = 20_000;
    settings.limits.memory = 4 << 20;
    settings
}

/// The programs in the examples and the tests.
fn written_programs() -> Vec<(String, Vec<u8>)> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries =
        |folder: std::path::PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<_> =
        ["examples", "tests/programs"].into_iter().flat_map(|top| entries(root.join(top))).flat_map(entries).collect();
    paths.sort();
    paths
        .into_iter()
        .filter_map(|path| Some((path.file_name()?.to_string_lossy().into(), std::fs::read(&path).ok()?)))
        .collect()
}

fn render_all(diagnostics: &Diagnostics, sources: &Sources) -> Result<(), String> {
    let formats = [MessageFormat::Human { color: false }, MessageFormat::Short, MessageFormat::Json];
    let rendered: String = diagnostics
        .shown()
        .iter()
        .flat_map(|diagnostic| formats.map(|format| render(diagnostic, sources, format)))
        .collect();
    if rendered.contains(|c: char| c < ' ' && c != '\n') {
        Err("a control character reaches the terminal".into())
    } else {
        Ok(())
    }
}

impl Fuzzer {
    /// A fuzzer with its first seeds.
    ///
    /// # Panics
    /// If the examples have none for the reader.
    pub fn of(reader: Reader, seed: u64) -> Self {
        let registry = Registry::builtin();
        let mut settings = settings();
        let mut code = Executable::default();
        let generated = [Language::Triangle, Language::Cool, Language::Ir].into_iter().flat_map(|language| {
            (0..4).map(move |at| (language.file_name().to_owned(), language.program(seed + at).into()))
        });
        let mut seeds = Vec::new();
        for (name, content) in written_programs().into_iter().chain(generated) {
            settings.level = [Level::O0, Level::O2][seeds.len() % 2];
            settings.emit_listing = reader == Reader::TamListing;
            let project = registry.project(&name, &content);
            let build = |target| project.as_ref().ok()?.build(registry.backend(target).ok()?, &settings).ok();
            seeds.extend(match reader {
                _ if reader.extensions().iter().any(|extension| name.ends_with(extension)) => Some(content.clone()),
                Reader::Ir => project.as_ref().ok().and_then(|project| {
                    Some(text::print_with_positions(&project.lower(&Arena::new()).ok()?, project.sources()).into())
                }),
                Reader::Mips => build("mips").map(|artefact| artefact.bytes),
                Reader::TamListing | Reader::TamObject => build("tam").map(|artefact| artefact.bytes),
                Reader::LineTable if name == "abort.cl" => build("tam").map(|mut artefact| {
                    code.code = recognise(&artefact.bytes, Dialect::Book).expect("our own object file is sound").0;
                    artefact.companions.remove(0).1
                }),
                _ => None,
            });
        }
        match reader {
            Reader::ExtendedTriangle => {
                seeds.extend((seed..seed + 12).map(|at| Language::ExtendedTriangle.program(at).into()))
            }
            Reader::Pattern => seeds.extend(readers::PATTERNS.map(Vec::from)),
            _ => {}
        }
        seeds.retain(|seed| seed.len() <= LARGEST_SEED);
        assert!(!seeds.is_empty(), "there is no seed for {reader:?}");
        Fuzzer {
            reader,
            registry,
            random: fastrand::Rng::with_seed(seed),
            originals: seeds.len(),
            seeds,
            code,
            tried: 0,
            accepted: 0,
        }
    }

    /// Tries one more input.
    ///
    /// # Errors
    /// What went wrong, and the input.
    pub fn step(&mut self) -> Result<(), String> {
        let [seed, other] = [(); 2].map(|()| {
            let among = if self.random.bool() { self.originals } else { self.seeds.len() };
            &self.seeds[self.random.usize(..among)]
        });
        let input = if self.reader == Reader::TamObject {
            mutate::object(&mut self.random, seed)
        } else {
            mutate::text(&mut self.random, seed, other)
        };
        let start = Instant::now();
        let result = catching(|| self.feed(&input)).and_then(|accepted| {
            if start.elapsed() < PATIENCE { Ok(accepted) } else { Err("it takes too long".into()) }
        });
        self.tried += 1;
        let accepted = result.map_err(|fault| format!("input {}: {fault}\n{}", self.tried, input.escape_ascii()))?;
        self.accepted += u64::from(accepted);
        if accepted && input.len() <= LARGEST_SEED {
            self.seeds.push(input);
        }
        if self.seeds.len() > self.originals + MOST_SEEDS {
            self.seeds.swap_remove(self.random.usize(self.originals..self.seeds.len()));
        }
        Ok(())
    }

    /// Whether the parser accepts an input.
    fn feed(&self, input: &[u8]) -> Result<bool, String> {
        let mut sources = Sources::default();
        let mut program_input = INPUT;
        let mut output = std::io::sink();
        sources.add("input", input).map_err(|fault| fault.message)?;
        let mut diagnostics = Diagnostics::default();
        if let Some(read) = self.reader.of_exercise() {
            // To be refused as too large is no fault.
            let accepted = read(&sources.files()[0], &mut diagnostics).unwrap_or(false);
            return render_all(&diagnostics, &sources).map(|()| accepted);
        }
        let mut console = Console::new(&mut program_input, &mut output);
        let mut executable = self.code.clone();
        let mut steps = 0;
        let mut observe = |_| std::mem::replace(&mut steps, 1) == 0 || self.tried.is_multiple_of(64);
        match self.reader {
            Reader::Mips => {
                let image = hourglass_mips_machine::load(sources.files(), &mut diagnostics);
                render_all(&diagnostics, &sources)?;
                let Some(image) = image else { return Ok(false) };
                let run = hourglass_mips_machine::execute(
                    &image,
                    &sources,
                    settings().limits,
                    &mut console,
                    &mut std::io::sink(),
                    Some(&mut observe),
                );
                return run
                    .outcome
                    .ending
                    .diagnostic()
                    .map_or(Ok(()), |failure| render_all(&failure.clone().into(), &sources))
                    .map(|()| true);
            }
            Reader::TamListing => match listing::parse(&sources.files()[0]) {
                Ok((code, spans)) => (executable.code, executable.spans) = (code, spans),
                Err(faults) => return render_all(&faults, &sources).map(|()| false),
            },
            Reader::TamObject => match recognise(input, Dialect::ALL[self.tried as usize % 3]) {
                Ok((code, _)) => executable.code = code,
                Err(_) => return Ok(false),
            },
            Reader::LineTable => match LineTable::from_bytes(input, |_| Some(executable.code.clone())) {
                Ok((table, _)) => executable.table = table,
                Err(_) => return Ok(false),
            },
            _ => return self.compile(input),
        }
        let rules = if self.tried.is_multiple_of(2) { InputRules::Book } else { InputRules::Java };
        let outcome = hourglass_tam::run(&executable, rules, &settings(), &mut console, Some(&mut observe));
        outcome
            .ending
            .diagnostic()
            .map_or(Ok(()), |failure| render_all(&failure.clone().into(), &sources))
            .map(|()| true)
    }

    fn compile(&self, input: &[u8]) -> Result<bool, String> {
        // A file without an extension need not bear the name of a Joos class.
        let frontend = self.registry.frontend_for(format!("a{}", self.reader.extensions()[0]));
        let mut project = frontend.and_then(|frontend| Project::new(frontend, [("input", input)]));
        if self.reader == Reader::ExtendedTriangle {
            project = project.and_then(|project| project.with_option("extended"));
        }
        let project = project.map_err(|error| error.to_string())?;
        let arena = Arena::new();
        let mut job = project.job(&arena);
        job.views = self.tried.is_multiple_of(8).then(Views::default);
        let accepted = project.compile(&mut job).is_ok();
        render_all(&job.diagnostics, project.sources())?;
        if let Some(fault) =
            job.diagnostics.shown().iter().find(|fault| fault.code.starts_with('I') && self.reader != Reader::Ir)
        {
            return Err(format!("the front end is at fault: {}", fault.message));
        }
        if !accepted {
            return Ok(false);
        }
        let comparison = Comparison::of(&project, self.registry.backends(), &settings(), INPUT)
            .map_err(|error| error.to_string())?;
        // In damaged IR, a claim may be false, and then the result is unspecified.
        match comparison.verdict(project.sources()) {
            Verdict::Disagree(difference) if self.reader != Reader::Ir || !input.contains(&b'!') => Err(difference),
            _ => Ok(true),
        }
    }
}
