//! From IR to a back end. Every command, test and page goes this one way.

use std::time::Duration;

use hourglass_host::{Console, Observer, Outcome, Stopwatch};
use hourglass_ir::Program;
use hourglass_passes::{Optimiser, Pass, pipeline};
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Artefact, Backend, BuildError, Settings};
use hourglass_source::Diagnostic;

use crate::{Error, Project};

/// Is told how long a pass or a back end took, by its name.
pub type Timer<'t> = &'t dyn Fn(&str, Duration);

/// What is to be done with a program's IR: which passes rewrite it, and which back end then takes it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Plan<'p> {
    /// The target.
    pub backend: &'p dyn Backend,
    /// What the back end is told.
    pub settings: Settings,
    /// The passes, in order.
    pub passes: Vec<&'static Pass>,
    /// Who is told the times.
    pub timer: Timer<'p>,
}

impl<'p> Plan<'p> {
    /// A plan with the built-in passes of the settings' level.
    pub fn new(backend: &'p dyn Backend, settings: Settings) -> Self {
        Plan { backend, passes: pipeline(settings.level), settings, timer: &|_, _| {} }
    }

    /// Runs the passes on a project's IR. One that leaves it invalid is the last; see [`Optimised::verified`].
    pub fn optimise<'a>(self, project: &'p Project, program: Program<'a>) -> Optimised<'p, 'a> {
        let target = self.backend.target();
        let optimiser = Optimiser::new(&target);
        let mut fault = None;
        for pass in &self.passes {
            let stopwatch = Stopwatch::start();
            fault = optimiser.try_run(pass, &program).err();
            (self.timer)(pass.name, stopwatch.elapsed());
            if fault.is_some() {
                break;
            }
        }
        Optimised { project, plan: self, program, fault }
    }
}

/// A program that is ready for its back end. That takes the program, so make a clone for a second use.
#[derive(Clone)]
#[non_exhaustive]
pub struct Optimised<'p, 'a> {
    project: &'p Project,
    /// The plan, whose passes have run.
    pub plan: Plan<'p>,
    /// The IR, as they left it.
    pub program: Program<'a>,
    fault: Option<Diagnostic>,
}

impl<'a> Optimised<'_, 'a> {
    /// The same program, if no pass has broken it. No back end is given one that has been.
    ///
    /// # Errors
    /// What the verifier said of the pass that did.
    pub fn verified(self) -> Result<Self, Error> {
        match self.fault {
            Some(fault) => Err(Error::Internal(fault.into(), self.project.shared_sources())),
            None => Ok(self),
        }
    }

    /// Compiles the program.
    ///
    /// # Errors
    /// If it does not fit, or the target writes no file.
    pub fn build(self) -> Result<Artefact, Error> {
        let sources = self.project.sources();
        self.verified()?.hand_over(|plan, program| plan.backend.build(program, sources, &plan.settings))
    }

    /// Runs the program.
    ///
    /// # Errors
    /// If it does not fit, or the target runs nothing. A failure at run time is an [`Outcome`].
    pub fn run(self, console: &mut Console, observer: Option<Observer>) -> Result<Outcome, Error> {
        let sources = self.project.sources();
        self.verified()?
            .hand_over(|plan, program| plan.backend.run(program, sources, &plan.settings, console, observer))
    }

    /// The program's control-flow graphs, if the back end makes any.
    pub fn flow_graphs(self) -> Option<Vec<FlowGraph>> {
        let Optimised { plan, program, .. } = self.verified().ok()?;
        plan.backend.flow_graphs(program, &plan.settings)
    }

    /// Times the back end's work, and gives its error the sources that it speaks of.
    fn hand_over<T>(self, work: impl FnOnce(&Plan, Program<'a>) -> Result<T, BuildError>) -> Result<T, Error> {
        let stopwatch = Stopwatch::start();
        let result = work(&self.plan, self.program);
        (self.plan.timer)(self.plan.backend.target().name, stopwatch.elapsed());
        result.map_err(|error| match error {
            BuildError::DoesNotFit(diagnostic) => Error::DoesNotFit(diagnostic.into(), self.project.shared_sources()),
            BuildError::Internal(diagnostic) => Error::Internal((*diagnostic).into(), self.project.shared_sources()),
            BuildError::Unsupported(message) => Error::Usage(message),
            other => Error::Usage(format!("{other:?}")),
        })
    }
}
