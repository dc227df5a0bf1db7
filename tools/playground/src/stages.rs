//! The stages of a compilation, and the files that it makes.

use hourglass_driver::{Error, Registry, panics};
use hourglass_page::Explanation;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::editing;
use crate::work::{File, Subject, Work};

/// Only what the `view` shows is worked out, since this is asked at each key.
pub fn explain(registry: &Registry, work: &Work, view: &str, file: usize) -> Result<Value, Error> {
    match work.subject(registry)? {
        Subject::Program(project) => {
            let registry = with_chosen_target(registry, work)?;
            let mut explanation = Explanation::new(&registry, &project, b"");
            explanation.settings.level = work.settings()?.level;
            explanation.settings.gc_stress = work.gc_stress;
            explanation.has_runs = false;
            explanation.has_passes = view == "Optimiser";
            explanation.has_graphs = view == "Registers";
            explanation.has_analysis = view == "Analysis";
            let (mut data, _) = explanation.data();
            data["colours"] = editing::colours(&registry, work, file)?;
            Ok(data)
        }
        Subject::MachineCode(code) => Ok(code.data()),
        #[cfg(feature = "exercises")]
        Subject::Exercise(exercise) => exercise.explain(work),
    }
}

/// An optional target's code is shown only when it is chosen. It then comes first, so that the registers are its.
fn with_chosen_target(registry: &Registry, work: &Work) -> Result<Registry, Error> {
    let chosen = registry.backend(&work.target).ok().filter(|backend| backend.target().is_optional);
    registry.clone().on_targets(chosen.into_iter().chain(registry.backends()).map(|backend| backend.target().name))
}

/// Each file that `build` would write, by what follows the source's stem in its name.
pub fn build(registry: &Registry, work: &Work, target: &str) -> Result<Value, Error> {
    let Subject::Program(project) = work.subject(registry)? else {
        return Err(Error::Usage("only a program can be built".into()));
    };
    let backend = registry.backend(target)?;
    let artefact = project.build(backend, &work.settings()?)?;
    let ending = match backend.target().extension.unwrap_or("out") {
        "" => String::new(),
        extension => format!(".{extension}"),
    };
    let mut files = vec![json!({ "ending": ending, "bytes": artefact.bytes })];
    for (suffix, bytes) in artefact.companions {
        files.push(json!({ "ending": format!("{ending}{suffix}"), "bytes": bytes }));
    }
    Ok(files.into())
}

/// The request of `serve`'s route `/explain`, which asks for every stage of one file at once.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Choices {
    language: String,
    name: String,
    text: String,
    level: usize,
    options: Vec<String>,
    input: String,
    gc_stress: bool,
    /// Whether to record the start of a run on each target.
    runs: bool,
}

impl Choices {
    /// Every stage of the chosen program, with at most `steps` of each run.
    ///
    /// # Errors
    /// If a choice makes no sense, or the compiler has a fault. A program's own errors are part of the answer.
    pub fn explain(self, registry: &Registry, steps: u64) -> Result<Value, Error> {
        const MEMORY: u64 = 16 << 20;
        let Choices { language, name, text, level, options, input, gc_stress, runs } = self;
        let work = Work { language, files: vec![File { name, text }], options, level, gc_stress, ..Work::default() };
        let Subject::Program(project) = work.subject(registry)? else {
            return Err(Error::Usage(format!("there is no language `{}`", work.language)));
        };
        let mut explanation = Explanation::new(registry, &project, input.as_bytes());
        explanation.has_runs = runs;
        explanation.settings.level = work.settings()?.level;
        explanation.settings.gc_stress = gc_stress;
        explanation.settings.limits.steps = steps;
        explanation.settings.limits.memory = MEMORY;
        panics::as_internal_error(|| Ok(explanation.data().0))
    }
}
