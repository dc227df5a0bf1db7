//! Gathers every stage of one compilation, as the JSON that the page shows.

use hourglass_driver::show::json::{self, Place};
use hourglass_driver::show::{Decorated, Shown};
use hourglass_driver::{Error, Optimised, Plan, Project, Registry};
use hourglass_ir::{Arena, Program, text};
use hourglass_passes::Optimiser;
use hourglass_passes::analysis::describe_with;
use hourglass_plugin::view::{FlowGraph, Views};
use hourglass_plugin::{Backend, Settings, Target};
use serde_json::{Value, json};

use crate::data::{by_offset, page_data};
use crate::html::still_page;
use crate::passes;
use crate::recording::{Window, record};

/// A run by phrases is recorded for this many times fewer steps than one by instructions.
const INSTRUCTIONS_PER_PHRASE: u64 = 5;

/// A program that is to be explained.
pub struct Explanation<'e> {
    registry: &'e Registry,
    project: &'e Project,
    input: &'e [u8],
    /// For the code that is shown and run. The optimiser's own view is always of `-O2`, and the run by phrases of `-O0`.
    /// The limit on steps is how many are recorded.
    pub settings: Settings,
    /// Whether it is run, which is most of the work.
    pub has_runs: bool,
    /// Whether it has what each pass changes.
    pub has_passes: bool,
    /// Whether it has the flow graphs.
    pub has_graphs: bool,
    /// Whether it has the IR's attributes.
    pub has_analysis: bool,
}

impl<'e> Explanation<'e> {
    /// An explanation of a project on a registry's usual targets. Its runs read `input`.
    pub fn new(registry: &'e Registry, project: &'e Project, input: &'e [u8]) -> Self {
        let mut settings = Settings::default();
        settings.keep_listing = true;
        Explanation {
            registry,
            project,
            input,
            settings,
            has_runs: true,
            has_passes: true,
            has_graphs: true,
            has_analysis: true,
        }
    }

    /// The page, and whether the program was accepted.
    pub fn page(&self) -> (String, Result<(), Error>) {
        let (data, verdict) = self.data();
        (still_page(&data), verdict)
    }

    /// What the page shows, and whether the program was accepted.
    pub fn data(&self) -> (Value, Result<(), Error>) {
        let arena = Arena::new();
        let sources = self.project.sources();
        let place = by_offset(sources);
        let mut job = self.project.job(&arena);
        job.views = Some(Views::default());
        let compiled = self.project.compile(&mut job);
        let views = job.views.take().unwrap_or_default();

        let mut data = page_data(&self.project.frontend().language().name, sources, &job.diagnostics, &place);
        data["level"] = format!("-{:?}", self.settings.level).into();
        data["tokens"] = json::tokens(&views, &place);
        data["tree"] = json::tree(&Decorated::new(Shown::Attributes, &views), &place);
        if let Ok(Some(program)) = &compiled {
            self.add_lowered_stages(&mut data, program, &place);
        }
        (data, compiled.map(drop))
    }

    /// Fills in the stages from the IR on.
    fn add_lowered_stages(&self, data: &mut Value, program: &Program, place: Place) {
        let shown = program.clone();
        let pipeline = self.registry.pipeline();
        let any_target = Target::new("", "");
        let optimiser = Optimiser::new(&any_target);
        // If a pass breaks the program, that is what is shown, and each target says so.
        let is_valid = pipeline.at(self.settings.level).iter().all(|pass| optimiser.try_run(pass, &shown).is_ok());
        data["ir"] = json::lines(&text::print_lines(&shown), place);
        if self.has_analysis && is_valid {
            data["irTree"] =
                json::tree(&Decorated::new(Shown::Attributes, &describe_with(&shown, pipeline.passes())), place);
        }
        if self.has_passes {
            data["passes"] = passes::changes(pipeline, program, place);
        }
        if self.has_graphs {
            let graphs = self.registry.backends().find_map(|backend| self.optimised(program, backend).flow_graphs());
            let own_graphs: Vec<_> = graphs.iter().flatten().filter(|graph| self.is_users(graph)).collect();
            data["graphs"] = json::flow_graphs(&own_graphs, place);
        }

        let compiling = self.registry.backends().filter(|backend| backend.target().extension.is_some());
        data["targets"] = compiling.map(|backend| self.target(program, backend, place)).collect();
        if self.has_runs
            && let Some(backend) = self.registry.all_backends().find(|backend| backend.target().follows_phrases)
        {
            let mut plan = Plan::new(backend, self.settings.clone());
            plan.passes.clear();
            plan.settings.gc_stress = false;
            data["phrases"] = self.record(plan.optimise(self.project, program.clone()), Some(place));
        }
    }

    /// Whether a graph has any code that the user wrote.
    fn is_users(&self, graph: &FlowGraph) -> bool {
        let mut spans = graph.blocks.iter().flat_map(|block| &block.instructions).map(|(_, span)| *span);
        !graph.library && spans.any(|span| !span.is_none() && !self.project.sources().is_in_library(span))
    }

    /// A copy of the program that is ready for a back end.
    fn optimised<'a>(&self, program: &Program<'a>, backend: &'e dyn Backend) -> Optimised<'e, 'a> {
        self.project.plan(backend, self.settings.clone()).optimise(self.project, program.clone())
    }

    /// The run is by phrases if there is a way to `place` those.
    fn record(&self, mut optimised: Optimised, place: Option<Place>) -> Value {
        optimised.plan.settings.shows_values = true;
        let steps = self.settings.limits.steps.div_ceil(if place.is_some() { INSTRUCTIONS_PER_PHRASE } else { 1 });
        let window = Window { first: 0, steps, place };
        record(self.project.sources(), window, &mut &*self.input, &mut std::io::sink(), |console, observer| {
            optimised.run(console, Some(observer)).ok()
        })
    }

    fn target(&self, program: &Program, backend: &'e dyn Backend, place: Place) -> Value {
        let target = backend.target();
        let optimised = self.optimised(program, backend);
        match optimised.clone().build() {
            Ok(artefact) => {
                let run = (target.traces && self.has_runs).then(|| self.record(optimised, None));
                json!({ "name": target.name, "lines": json::lines(&artefact.lines(), place), "traces": target.traces, "run": run })
            }
            Err(error) => json!({ "name": target.name, "lines": [], "absent": error.to_string() }),
        }
    }
}
