//! One program, and the way from its sources to its IR, its code or its output.

use std::sync::Arc;

use hourglass_host::{Console, Outcome};
use hourglass_ir::{Arena, Privilege, Program, verify};
use hourglass_passes::Pipeline;
use hourglass_plugin::{Artefact, Backend, Frontend, Job, Settings, Stage};
use hourglass_source::{Diagnostics, Sources};

use crate::{Error, Plan};

/// A finished run, with its output.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// What the program wrote.
    pub output: Vec<u8>,
    /// How it ended.
    pub outcome: Outcome,
}

impl Run {
    /// A run that wrote this, and ended so.
    pub fn new(output: Vec<u8>, outcome: Outcome) -> Self {
        Run { output, outcome }
    }
}

/// One program: its sources, its language, its options and the passes that optimise it.
#[derive(Clone)]
pub struct Project {
    frontend: Arc<dyn Frontend>,
    sources: Arc<Sources>,
    options: Vec<String>,
    pub(crate) pipeline: Arc<Pipeline>,
}

impl Project {
    /// A program of the given files, each a name and its content as it was saved. It has the built-in passes;
    /// a [`Registry`](crate::Registry) makes one with its own.
    ///
    /// # Errors
    /// If there is no file, there are more than the language allows, or one is too large.
    pub fn new(
        frontend: Arc<dyn Frontend>,
        files: impl IntoIterator<Item = (impl Into<String>, impl AsRef<[u8]>)>,
    ) -> Result<Self, Error> {
        let mut sources = Sources::default();
        if let Err(too_large) = files.into_iter().try_for_each(|(name, content)| sources.add(name, content).map(drop)) {
            return Err(Error::Rejected(too_large.into(), sources.into()));
        }
        let language = frontend.language();
        match sources.files().len() {
            0 => Err(Error::Usage("a program needs a file".into())),
            count @ 2.. if !language.several_files => {
                Err(Error::Usage(format!("a {} program is one file, not {count}", language.name)))
            }
            _ => {
                for (name, text) in language.library {
                    sources.add_library(name, text);
                }
                Ok(Project { frontend, sources: sources.into(), options: Vec::new(), pipeline: Arc::default() })
            }
        }
    }

    /// With one of the language's `-X` options.
    ///
    /// # Errors
    /// If the language does not declare it.
    pub fn with_option(mut self, option: &str) -> Result<Self, Error> {
        let language = self.frontend.language();
        let known = language.options.iter().map(|&(name, _)| name);
        if !known.clone().any(|name| name == option) {
            return Err(Error::unknown(&format!("{} option", language.name), option, known));
        }
        self.options.push(option.to_owned());
        Ok(self)
    }

    /// With each of some options.
    ///
    /// # Errors
    /// If the language does not declare one of them.
    pub fn with_options(self, options: &[String]) -> Result<Self, Error> {
        options.iter().try_fold(self, |project, option| project.with_option(option))
    }

    /// The sources, against which spans are resolved.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The same, for what outlives the project.
    pub fn shared_sources(&self) -> Arc<Sources> {
        self.sources.clone()
    }

    /// The language.
    pub fn frontend(&self) -> &dyn Frontend {
        &*self.frontend
    }

    /// A job for this program, to adjust and then give to [`compile`](Self::compile).
    pub fn job<'a>(&'a self, arena: &'a Arena) -> Job<'a> {
        let mut job = Job::new(&self.sources, arena);
        job.options.clone_from(&self.options);
        job
    }

    /// Runs the front end as far as the job's goal, and verifies the IR if it gets that far. Warnings stay in the job.
    ///
    /// # Errors
    /// If the program is rejected, or its IR is not valid.
    pub fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Option<Program<'a>>, Error> {
        let program = self.frontend.compile(job).ok();
        if let Some(program) = &program
            && !job.diagnostics.has_errors()
            && let Err(fault) = verify(program, Privilege::Ordinary)
        {
            let name = self.frontend.language().name;
            let help = format!("the {name} front end must reject this program, or lower it differently");
            job.diagnostics.push(if name == crate::ir_text::NAME { fault } else { fault.help(help) });
        }
        if job.goal == Stage::Lowering && job.finish(Stage::Lowering).is_ok() && program.is_none() {
            return Err(Error::Usage(format!(
                "the {} front end stopped without saying why",
                self.frontend.language().name
            )));
        }
        if job.diagnostics.has_errors() {
            Err(Error::Rejected(job.diagnostics.clone(), self.sources.clone()))
        } else {
            Ok(program)
        }
    }

    /// The program's IR, as the front end makes it.
    ///
    /// # Errors
    /// If the program is rejected.
    pub fn lower<'a>(&'a self, arena: &'a Arena) -> Result<Program<'a>, Error> {
        Ok(self.compile(&mut self.job(arena))?.expect("the goal was the IR"))
    }

    /// Checks the program, and gives its warnings.
    ///
    /// # Errors
    /// If it is rejected.
    pub fn check(&self) -> Result<Diagnostics, Error> {
        let arena = Arena::new();
        let mut job = self.job(&arena);
        job.goal = Stage::Analysis;
        self.compile(&mut job).map(|_| job.diagnostics)
    }

    /// A plan with this program's passes of the settings' level.
    pub fn plan<'p>(&self, backend: &'p dyn Backend, settings: Settings) -> Plan<'p> {
        Plan { passes: self.pipeline.at(settings.level), ..Plan::new(backend, settings) }
    }

    /// Compiles the program for a target.
    ///
    /// # Errors
    /// If it is rejected or does not fit, or the target writes no file.
    pub fn build(&self, backend: &dyn Backend, settings: &Settings) -> Result<Artefact, Error> {
        let arena = Arena::new();
        self.plan(backend, settings.clone()).optimise(self, self.lower(&arena)?).build()
    }

    /// Compiles the program and runs it on an input.
    ///
    /// # Errors
    /// If it is rejected or does not fit, or the target runs nothing. A failure at run time is an [`Outcome`].
    pub fn run(&self, backend: &dyn Backend, settings: &Settings, input: &[u8]) -> Result<Run, Error> {
        let arena = Arena::new();
        self.run_lowered(self.lower(&arena)?, backend, settings, input)
    }

    pub(crate) fn run_lowered(
        &self,
        program: Program,
        backend: &dyn Backend,
        settings: &Settings,
        mut input: &[u8],
    ) -> Result<Run, Error> {
        let mut output = Vec::new();
        let optimised = self.plan(backend, settings.clone()).optimise(self, program);
        let outcome = optimised.run(&mut Console::new(&mut input, &mut output), None)?;
        Ok(Run { output, outcome })
    }
}
