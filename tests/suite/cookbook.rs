//! The recipes of `docs/cookbook.md`. Each is run on every target at every level, and under `--gc-stress`.

mod arrays;
mod closures;
mod dynamic_types;
mod goto;
mod inheritance;
mod layout;
mod library;
mod lists;
mod loops;
mod operators;
mod tail_calls;
mod types;

use hourglass::plugin::{Level, Settings};
use hourglass::prelude::*;

type Compile = dyn for<'a> Fn(&mut Job<'a>) -> Result<Program<'a>, Stopped> + Send + Sync;

struct Recipe(Box<Compile>);

impl Frontend for Recipe {
    fn language(&self) -> Language {
        Language::new("recipe", &["recipe"])
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        self.0(job)
    }
}

/// What a source prints, and then the line and the words of its failure, if it fails; or those of its first error.
fn run_source(
    compile: impl for<'a> Fn(&mut Job<'a>) -> Result<Program<'a>, Stopped> + Send + Sync + 'static,
    source: &str,
) -> String {
    let registry = Registry::builtin().with_frontend(Recipe(Box::new(compile)));
    let project = registry.project("a.recipe", source).unwrap();
    let mut results = Vec::new();
    let placed =
        |error: &Diagnostic| format!("line {}: {}", project.sources().locate(error.span).unwrap().line, error.message);
    if let Err(hourglass::Error::Rejected(errors, _)) = project.check() {
        return placed(&errors.shown()[0]);
    }
    for backend in registry.backends() {
        for (level, gc_stress) in [(Level::O0, false), (Level::O1, false), (Level::O2, false), (Level::O2, true)] {
            let mut settings = Settings::default();
            settings.level = level;
            settings.gc_stress = gc_stress;
            let run = project.run(backend, &settings, b"").unwrap();
            let failure = run.outcome.ending.diagnostic().map(placed);
            results.push(String::from_utf8(run.output).unwrap() + &failure.unwrap_or_default());
        }
    }
    results.dedup();
    assert_eq!(results.len(), 1, "{results:?}");
    results.remove(0)
}

/// A recipe that gives the body of the entry, as if it were all on line 1.
type Body = for<'a> fn(&Program<'a>, Builder<'_, 'a>) -> Expr<'a>;

fn lower<'a>(job: &mut Job<'a>, body: Body) -> Result<Program<'a>, Stopped> {
    let program = Program::new(job.arena);
    program.set_body(program.entry(), body(&program, program.at(job.sources.files()[0].span(0..6))));
    Ok(program)
}

/// As [`run_source`], for such a recipe.
fn run(body: Body) -> String {
    run_source(move |job| lower(job, body), "recipe")
}

/// The variables that the interpreter's report of a recipe's failure lists.
fn variables_at_failure(body: Body) -> String {
    let registry = Registry::builtin().with_frontend(Recipe(Box::new(move |job| lower(job, body))));
    let project = registry.project("a.recipe", "recipe").unwrap();
    let run = project.run(registry.backend("interp").unwrap(), &Settings::default(), b"").unwrap();
    run.outcome.ending.diagnostic().unwrap().notes[1..].concat().trim().to_owned()
}
