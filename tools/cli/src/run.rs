//! `run`.

use hourglass_driver::Error;
use hourglass_host::{Console, Observer};
use hourglass_ir::Arena;
use hourglass_source::Sources;

use crate::arguments::RunArguments;
use crate::report::Tracer;
use crate::{Session, Status};

/// Gives `work` the process's console, and a tracer if one is wanted.
pub(crate) fn on_console<T>(
    trace: bool,
    sources: &Sources,
    work: impl FnOnce(&mut Console, Option<Observer>) -> T,
) -> T {
    let mut input = std::io::stdin().lock();
    let mut output = std::io::stdout().lock();
    let mut tracer = Tracer::new(sources);
    let mut observe = |step| tracer.step(Some(step));
    work(&mut Console::new(&mut input, &mut output), trace.then_some(&mut observe as Observer))
}

impl Session<'_> {
    pub(crate) fn run(&self, arguments: &RunArguments) -> Status {
        let usual = if arguments.trace { "tam" } else { "interp" };
        let backend = self.registry.backend(arguments.target.as_deref().unwrap_or(usual))?;
        let target = backend.target();
        if arguments.trace && !target.traces {
            return Err(Error::Usage(format!(
                "the target `{}` cannot be traced; use --target mips or --target tam",
                target.name
            )));
        }
        let mut plan = self.plan(backend, &arguments.optimisation, target.level)?;
        plan.settings.limits = arguments.running.limits();
        let project = self.project(&arguments.program)?;
        let arena = Arena::new();
        let optimised = plan.optimise(&project, self.lower(&project, &arena)?);
        let sources = project.sources();
        let outcome = on_console(arguments.trace, sources, |console, observer| optimised.run(console, observer))?;
        Ok(self.reporter.outcome(&outcome, sources, arguments.running.stats))
    }
}
