//! The test kit. A [`Suite`] runs a folder of programs on every target, and compares each with its snapshot.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

use std::fs;
use std::path::{Path, PathBuf};

use hourglass_driver::show::{self, Format, Shown};
use hourglass_driver::{Comparison, Error, Project, Registry, Verdict};
use hourglass_host::Ending;
use hourglass_ir::{Arena, text};
use hourglass_plugin::view::Views;
use hourglass_plugin::{Backend, Settings};
use hourglass_source::{Diagnostic, MessageFormat, render};

/// A run that takes more steps than this is taken to be endless.
const MOST_STEPS: u64 = 2_000_000_000;

/// The environment variable that names the only program to test.
const ONLY: &str = "PROGRAM";

/// Checks that each word that a language's grammar and its brackets spell is one of its tokens.
///
/// # Panics
/// At the line of the grammar that has one that is not; or if the registry has no such language.
pub fn check_spelling(registry: &Registry, language: &str) {
    let frontend = registry.frontend(language).unwrap_or_else(|error| panic!("{error}"));
    // Any text has the whole grammar built, but only one with an error has the brackets looked up for recovery.
    for text in ["", ") \u{1} ( ("] {
        codes_of_compiling(&Project::new(frontend.clone(), [("example", text)]).expect("it is one small file"), None);
    }
}

/// Checks that each of a language's examples of an error code gets that code.
///
/// # Panics
/// If one does not, or the registry has no such language.
pub fn check_error_codes(registry: &Registry, language: &str) {
    let frontend = registry.frontend(language).unwrap_or_else(|error| panic!("{error}"));
    let project = |text| Project::new(frontend.clone(), [("example", text)]).expect("an example is one small file");
    for entry in frontend.language().codes {
        let codes = codes_of_compiling(&project(entry.example), entry.option);
        assert!(codes.iter().any(|code| code == entry.code), "the example for {} gets {codes:?}", entry.code);
    }
    for &(wanted, example) in frontend.language().shared_examples {
        let mut codes = codes_of_compiling(&project(example), None);
        codes.extend(registry.backends().filter_map(|backend| code_of_running(&project(example), backend)));
        assert!(codes.iter().any(|code| code == wanted), "the example for {wanted} gets {codes:?}");
    }
}

fn codes_of_compiling(project: &Project, option: Option<&str>) -> Vec<String> {
    let arena = Arena::new();
    let mut job = project.job(&arena);
    job.options.extend(option.map(str::to_owned));
    _ = project.compile(&mut job);
    job.diagnostics.shown().iter().map(|diagnostic| diagnostic.code.to_string()).collect()
}

fn code_of_running(project: &Project, backend: &dyn Backend) -> Option<String> {
    let mut settings = Settings::default();
    settings.limits.steps = 100_000;
    match project.run(backend, &settings, b"") {
        Ok(run) => Some(run.outcome.ending.diagnostic()?.code.to_string()),
        Err(Error::DoesNotFit(diagnostics, _)) => Some(diagnostics.shown().first()?.code.to_string()),
        Err(_) => None,
    }
}

/// A folder of programs to test.
///
/// Each file with a language's extension is a program, and `NAME.in` beside it is its input. It runs on every target
/// at every level, with and without `--gc-stress`; all runs must agree, and none may run out of a resource. Its source,
/// diagnostics and output then make one [`insta`] snapshot. A program that is rejected is a test too.
///
/// `PROGRAM=area cargo test` tests only the program of that name, with or without its extension.
pub struct Suite<'r> {
    registry: &'r Registry,
    folder: PathBuf,
    snapshots: PathBuf,
    stages: bool,
    gc_stress: bool,
    option: Option<&'r str>,
    only: Option<String>,
}

impl<'r> Suite<'r> {
    /// The programs in a folder, with their snapshots in `snapshots`. Paths are from the package's root.
    pub fn new(registry: &'r Registry, folder: impl Into<PathBuf>) -> Self {
        Suite {
            registry,
            folder: folder.into(),
            snapshots: "snapshots".into(),
            stages: false,
            gc_stress: true,
            option: None,
            only: std::env::var(ONLY).ok().filter(|name| !name.is_empty()),
        }
    }

    /// With the snapshots in another folder.
    pub fn snapshots(self, folder: impl Into<PathBuf>) -> Self {
        Suite { snapshots: folder.into(), ..self }
    }

    /// With each program's tokens, tree, attributes, IR and code in its snapshot too.
    pub fn with_stages(self) -> Self {
        Suite { stages: true, ..self }
    }

    /// With one of the language's `-X` options.
    pub fn with_option(self, option: &'r str) -> Self {
        Suite { option: Some(option), ..self }
    }

    /// Without the runs that collect at every allocation, for programs that allocate too much for that.
    pub fn without_gc_stress(self) -> Self {
        Suite { gc_stress: false, ..self }
    }

    /// With only the program of a name, with or without its extension.
    pub fn only(self, name: &str) -> Self {
        Suite { only: Some(name.to_owned()), ..self }
    }

    /// Tests every program.
    ///
    /// # Panics
    /// If the folder has no program, two runs disagree, or a snapshot differs.
    pub fn run(&self) {
        let entries =
            fs::read_dir(&self.folder).unwrap_or_else(|error| panic!("cannot read {}: {error}", self.folder.display()));
        let mut programs: Vec<_> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| self.registry.frontend_for(path).is_ok())
            .collect();
        programs.sort();
        assert!(!programs.is_empty(), "{} has no program in a registered language", self.folder.display());
        if let Some(name) = &self.only {
            programs.retain(|path| [path.file_name(), path.file_stem()].contains(&Some(name.as_ref())));
            assert!(!programs.is_empty(), "{} has no program called `{name}`", self.folder.display());
        }
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(std::path::absolute(&self.snapshots).expect("the current folder is known"));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        for path in programs {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let report = self.report(&name, &path).unwrap_or_else(|fault| panic!("{}: {fault}", path.display()));
            settings.bind(|| insta::assert_snapshot!(&*name, report));
        }
    }

    fn report(&self, name: &str, path: &Path) -> Result<String, Box<dyn std::error::Error>> {
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let project = self.registry.project(name, fs::read(path)?)?;
        let project = self.option.into_iter().try_fold(project, Project::with_option)?;
        let sources = project.sources();
        let mut report = String::new();
        let mut section = |title: &str, text: &str| {
            if !text.is_empty() {
                report += &format!("----- {title}\n{}\n\n", text.strip_suffix('\n').unwrap_or(text));
            }
        };
        let shown = |diagnostics: &[Diagnostic]| {
            diagnostics
                .iter()
                .map(|one| render(one, sources, MessageFormat::Human { color: false }))
                .collect::<String>()
        };
        section("source", sources.files()[0].text());

        let arena = Arena::new();
        let mut job = project.job(&arena);
        job.views = self.stages.then(Views::default);
        let compiled = project.compile(&mut job);
        section("diagnostics", &shown(job.diagnostics.shown()));
        let program = match compiled {
            Err(Error::Rejected(..)) => return Ok(report),
            compiled => compiled?.expect("the goal was the IR"),
        };
        if let Some(views) = &job.views {
            section("tokens", &show::front(Shown::Tokens, Format::Text, views, sources));
            section("attributes", &show::front(Shown::Attributes, Format::Text, views, sources));
            section("ir", &text::print(&program));
            let mut settings = Settings::default();
            settings.keep_listing = true;
            for backend in self.registry.backends().filter(|backend| backend.target().extension.is_some()) {
                let own: Vec<_> =
                    project.build(backend, &settings)?.lines().into_iter().filter(|line| !line.library).collect();
                section(
                    &format!("{} -O0, without the library", backend.target().name),
                    &show::lines(Format::Text, &own, sources),
                );
            }
        }

        let comparison = self.compare(&project, &input)?;
        let (_, run) = comparison.reference().ok_or("the registry has no target that runs programs")?;
        section("input", &String::from_utf8_lossy(&input));
        section("output", &String::from_utf8_lossy(&run.output));
        section("failure", &shown(run.outcome.ending.diagnostic().cloned().as_slice()));
        if let Ending::Exited(status) = run.outcome.ending {
            section("status", &status.to_string());
        }
        Ok(report)
    }

    fn compare(&self, project: &Project, input: &[u8]) -> Result<Comparison, Box<dyn std::error::Error>> {
        let mut settings = Settings::default();
        settings.limits.steps = MOST_STEPS;
        settings.check_claims = true;
        let comparison = match self.gc_stress {
            true => Comparison::thorough(project, self.registry, &settings, input)?,
            false => Comparison::of(project, self.registry.backends(), &settings, input)?,
        };
        match comparison.verdict(project.sources()) {
            Verdict::Agree => Ok(comparison),
            Verdict::Disagree(difference) => Err(difference.into()),
            _ => Err(unfinished(&comparison).into()),
        }
    }
}

/// Which run of a comparison did not get to its end, and why.
fn unfinished(comparison: &Comparison) -> String {
    for (name, run) in &comparison.runs {
        let reason = match run.as_ref().map(|run| &run.outcome.ending) {
            Ok(Ending::Exhausted(resource)) => resource.message.to_string(),
            Ok(_) => continue,
            Err(error) => error.to_string(),
        };
        let remedy = if name.contains("--gc-stress") {
            "That run collects at every allocation; shorten the program, or put it in a suite `.without_gc_stress()`."
        } else {
            "A test must fit every target; shorten the program."
        };
        return format!("{name} did not finish: {reason}. A run may take {MOST_STEPS} steps. {remedy}");
    }
    "the registry has no target that runs programs".into()
}
