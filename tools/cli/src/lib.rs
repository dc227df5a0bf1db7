//! The command line, as a function of a registry.
//!
//! [`run_command_line`] parses the arguments, and each command is a method of the session, in the module of its name.
//! A command reads its files, asks the driver or a tool, and prints the answer.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

mod arguments;
mod build;
mod codes;
mod compare;
#[cfg(feature = "cool")]
mod cs143;
#[cfg(all(feature = "joos", feature = "i386"))]
mod cs444;
mod exec;
#[cfg(feature = "exercises")]
mod exercises;
#[cfg(feature = "page")]
mod explain;
mod external;
mod folder;
mod help;
#[cfg(feature = "page")]
mod lessons;
#[cfg(feature = "editor")]
mod lsp;
mod machine_code;
#[cfg(feature = "template")]
mod new_language;
mod reference;
mod report;
mod run;
#[cfg(feature = "page")]
mod serve;
mod show;
#[cfg(feature = "page")]
mod site;

use std::ffi::OsString;
use std::sync::Arc;

use clap::{CommandFactory, FromArgMatches};
use hourglass_driver::{Error, Plan, Project, Registry, Timer, panics};
use hourglass_files as files;
use hourglass_host::Stopwatch;
use hourglass_ir::{Arena, Program};
use hourglass_plugin::{Backend, Job, Level, Settings};

use crate::arguments::{Arguments, Command, Optimisation, ProgramFiles};
use crate::external::External;
use crate::report::Reporter;

/// Runs the command that some arguments ask for, of which the first is the program's name. Gives the exit status.
///
/// `home` is the folder that Hourglass was built from, which has its lessons, and on which a new language depends.
pub fn run_command_line(
    registry: &Registry,
    home: &str,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let parse = |command: clap::Command| Arguments::from_arg_matches(&command.try_get_matches_from(&arguments)?);
    // The help is put together only when it may be shown.
    let parsed = parse(Arguments::command()).or_else(|_| parse(help::command(registry)));
    let Arguments { command, messages } = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            // There is nowhere left to say that this failed.
            _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let name =
        arguments.first().and_then(|path| std::path::Path::new(path).file_stem()).unwrap_or("hourglass".as_ref());
    let reporter = &Reporter::new(messages);
    let session = Session {
        registry,
        home: std::path::Path::new(home),
        reporter,
        timer: &|stage, time| reporter.timing(stage, time),
    };
    let result = panics::as_internal_error(|| match command {
        Command::Run(arguments) => session.run(&arguments),
        Command::Build(arguments) => session.build(&arguments),
        Command::Compare(arguments) => session.compare(&arguments),
        Command::Check(files) => session.check(&files),
        Command::Exec(arguments) => session.exec(&arguments),
        Command::Show(arguments) => session.show(&arguments),
        #[cfg(feature = "page")]
        Command::Explain(arguments) => session.explain(&arguments),
        #[cfg(feature = "page")]
        Command::Serve(arguments) => session.serve(&arguments),
        #[cfg(feature = "page")]
        Command::Site { output } => session.site(&name.to_string_lossy(), &output),
        #[cfg(feature = "editor")]
        Command::Lsp(arguments) => session.lsp(&arguments),
        #[cfg(feature = "exercises")]
        Command::Regex(arguments) => session.regex(&arguments),
        #[cfg(feature = "exercises")]
        Command::Scan(arguments) => session.scan(&arguments),
        #[cfg(feature = "exercises")]
        Command::Grammar(arguments) => session.grammar(&arguments),
        #[cfg(feature = "cool")]
        Command::Cs143(arguments) => session.cs143(&arguments),
        #[cfg(all(feature = "joos", feature = "i386"))]
        Command::Cs444 { files } => session.cs444(&files),
        #[cfg(feature = "template")]
        Command::NewLanguage { name, hourglass } => session.new_language(&name, hourglass.as_deref().unwrap_or(home)),
        Command::List => session.list(),
        Command::Error { code } => session.error(code.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut help::command(registry), name.to_string_lossy(), &mut script);
            print(script)
        }
    });
    result.unwrap_or_else(|error| session.reporter.error(&error))
}

/// Keeps Rust's own report of a panic off the terminal, unless `RUST_BACKTRACE` asks for it.
pub fn silence_panics() {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        panics::note_place(panic);
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            usual_hook(panic);
        }
    }));
}

/// Each file's name and content.
fn read_all(paths: &[std::path::PathBuf]) -> Result<Vec<(String, Vec<u8>)>, Error> {
    paths.iter().map(|path| Ok((files::name(path), files::read(path)?))).collect()
}

/// An exit status, or an error that is still to be reported.
type Status = Result<u8, Error>;

struct Session<'r> {
    registry: &'r Registry,
    #[cfg_attr(not(feature = "page"), expect(dead_code))]
    home: &'r std::path::Path,
    reporter: &'r Reporter,
    timer: Timer<'r>,
}

impl Session<'_> {
    /// Reads a program's files and finds their language.
    fn project(&self, arguments: &ProgramFiles) -> Result<Project, Error> {
        let paths = &arguments.files;
        if arguments.lang.is_none() && paths.iter().any(|path| files::is_standard_stream(path)) {
            return Err(Error::Usage("standard input has no extension, so name its language with --lang".into()));
        }
        let contents = read_all(paths)?;
        let frontend = match &arguments.lang {
            Some(name) => self.registry.frontend(name).or_else(|error| match External::find(name) {
                Some(external) => Ok(Arc::new(external) as _),
                None => Err(Error::Usage(format!("{error} (and the PATH has no `hourglass-lang-{name}`)"))),
            })?,
            None => self.registry.frontend_for(&paths[0])?,
        };
        for path in paths.iter().skip(1).filter(|_| arguments.lang.is_none()) {
            let [first, other] = [frontend.language().name, self.registry.frontend_for(path)?.language().name];
            if first != other {
                return Err(Error::Usage(format!(
                    "a program is in one language, but `{}` is {first} and `{}` is {other}",
                    paths[0].display(),
                    path.display()
                )));
            }
        }
        self.registry.project_in(frontend, contents)?.with_options(&arguments.options)
    }

    /// Runs a job, and reports its warnings and timings.
    fn compile<'a>(&self, project: &Project, job: &mut Job<'a>) -> Result<Option<Program<'a>>, Error> {
        let program = project.compile(job);
        for (stage, time) in &job.timings {
            self.reporter.timing(&format!("{stage:?}").to_lowercase(), *time);
        }
        program.inspect(|_| self.reporter.diagnostics(&job.diagnostics, project.sources()))
    }

    fn lower<'a>(&self, project: &'a Project, arena: &'a Arena) -> Result<Program<'a>, Error> {
        Ok(self.compile(project, &mut project.job(arena))?.expect("the goal was the IR"))
    }

    /// The registry, with the targets that were named as its usual ones, if any were.
    fn on_targets(&self, names: &[String]) -> Result<Registry, Error> {
        if names.is_empty() { Ok(self.registry.clone()) } else { self.registry.clone().on_targets(names) }
    }

    fn timed<T>(&self, stage: &str, work: impl FnOnce() -> T) -> T {
        let stopwatch = Stopwatch::start();
        let result = work();
        self.reporter.timing(stage, stopwatch.elapsed());
        result
    }

    /// The plan that some flags ask for. Without `-O`, the level is `usual`.
    fn plan<'p>(&'p self, backend: &'p dyn Backend, flags: &Optimisation, usual: Level) -> Result<Plan<'p>, Error> {
        let mut settings = Settings::default();
        settings.level = flags.level.unwrap_or(usual);
        settings.gc_stress = flags.gc_stress;
        let mut plan = Plan::new(backend, settings);
        plan.timer = self.timer;
        plan.passes = match &flags.passes {
            Some(names) => {
                let names = names.iter().filter(|name| !name.is_empty());
                names.map(|name| self.registry.pass(name)).collect::<Result<_, _>>()?
            }
            None => self.registry.pipeline().at(plan.settings.level),
        };
        Ok(plan)
    }

    fn check(&self, arguments: &ProgramFiles) -> Status {
        let project = self.project(arguments)?;
        let arena = Arena::new();
        let mut job = project.job(&arena);
        // Someone who is writing a language runs a debug build, and wants its lowering checked too.
        if !cfg!(debug_assertions) {
            job.goal = hourglass_plugin::Stage::Analysis;
        }
        self.compile(&project, &mut job).map(|_| 0)
    }
}

/// Ends a command by printing its result.
fn print(result: impl AsRef<[u8]>) -> Status {
    files::print(result.as_ref()).map(|()| 0)
}
