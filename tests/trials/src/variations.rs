//! Ways of compiling a program that must make no difference to what it does, or the same difference everywhere.

use std::sync::Arc;

use hourglass::host::{Console, Observer, Outcome};
use hourglass::ir::{Privilege, Program, verify};
use hourglass::passes::{Optimiser, PASSES, Pass, rewrite};
use hourglass::plugin::{Backend, BuildError, Frontend, Job, Language, Level, Settings, Stopped, Target};
use hourglass::source::{Sources, Span};

use crate::ir::UNPLACED;

/// A back end that first runs passes in a random order, as `--passes` can.
pub struct Shuffled<'s> {
    backend: &'s dyn Backend,
    /// What the passes take the target to be. The interpreter can check the claims that they make for any other.
    optimised_for: Target,
    passes: Vec<&'static Pass>,
    level: Level,
}

impl<'s> Shuffled<'s> {
    pub fn new(backend: &'s dyn Backend, optimised_for: Target, random: &mut fastrand::Rng) -> Self {
        let passes = (0..random.usize(1..16)).map(|_| &PASSES[random.usize(..PASSES.len())]).collect();
        Shuffled { backend, optimised_for, passes, level: Level::ALL[random.usize(..Level::ALL.len())] }
    }

    /// The flags that do the same on the command line.
    pub fn name(&self) -> String {
        let passes: Vec<_> = self.passes.iter().map(|pass| pass.name).collect();
        let name = self.backend.target().name;
        let level = self.level;
        format!("{name} -{level:?} --passes {} (as for {})", passes.join(","), self.optimised_for.name)
    }
}

impl Backend for Shuffled<'_> {
    fn target(&self) -> Target {
        self.backend.target()
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        let optimiser = Optimiser::new(&self.optimised_for);
        for pass in &self.passes {
            optimiser.run(pass, &program);
        }
        verify(&program, Privilege::Ordinary).map_err(|fault| BuildError::Internal(fault.into()))?;
        let mut settings = settings.clone();
        settings.level = self.level;
        self.backend.run(program, sources, &settings, console, observer)
    }
}

/// IR text as a front end. Where the text asks for it, a third of the nodes get no span, as a plugin's may not.
pub struct PartlyPlaced(pub Arc<dyn Frontend>);

impl Frontend for PartlyPlaced {
    fn language(&self) -> Language {
        self.0.language()
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let program = self.0.compile(job)?;
        if job.sources.files()[0].text().starts_with(UNPLACED) {
            rewrite::everywhere(&program, |node| match node.span.start % 3 {
                0 => program.at(Span::NONE).typed(node.op, node.ty, node.operands),
                _ => node,
            });
        }
        Ok(program)
    }
}
