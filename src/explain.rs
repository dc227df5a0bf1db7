//! One HTML page that links every stage. This gathers the stages as JSON; the page's own source is in `tools/page/`.

pub mod assembly;
mod recording;

use hourglass_driver::show::json::{self, Place};
use hourglass_driver::show::{Decorated, Shown};
use hourglass_driver::{Error, Project, Registry};
use hourglass_driver::{Optimised, Plan};
use hourglass_ir::{Arena, Program, text};
use hourglass_passes::analysis::describe;
use hourglass_passes::{Optimiser, PHASES, optimise};
use hourglass_plugin::view::{FlowGraph, Views};
use hourglass_plugin::{Backend, Settings, Target};
use hourglass_source::{Diagnostics, Sources, Span};
use serde_json::{Value, json};
use similar::TextDiff;

use crate::page;

/// The modules of the page's script.
const SCRIPT: [&str; 12] = [
    include_str!("../tools/page/script/links.js"),
    include_str!("../tools/page/script/panes.js"),
    include_str!("../tools/page/script/source.js"),
    include_str!("../tools/page/script/tree.js"),
    include_str!("../tools/page/script/attributes.js"),
    include_str!("../tools/page/script/optimiser.js"),
    include_str!("../tools/page/script/interference.js"),
    include_str!("../tools/page/script/flow.js"),
    include_str!("../tools/page/script/memory.js"),
    include_str!("../tools/page/script/machine.js"),
    include_str!("../tools/page/script/run.js"),
    include_str!("../tools/page/script/views.js"),
];
/// The further modules of the page that can be edited.
const LIVE: [&str; 4] = [
    include_str!("../tools/page/script/editor.js"),
    include_str!("../tools/page/script/post.js"),
    include_str!("../tools/page/script/saving.js"),
    include_str!("../tools/page/script/live.js"),
];
/// The last module of the page that stands still.
const STILL: &str = include_str!("../tools/page/script/main.js");

/// A run by phrases is recorded for this many times fewer steps than one by instructions.
const INSTRUCTIONS_PER_PHRASE: u64 = 5;

/// The page whose source can be edited, which asks `serve` for its data.
pub fn live_page(start: &Value) -> String {
    let modules = [&SCRIPT[..], &LIVE].concat();
    page::assemble(&modules, &json!({ "start": start })).replacen(
        "default-src 'none';",
        "default-src 'none'; connect-src 'self';",
        1,
    )
}

fn still_page(data: &Value) -> String {
    page::assemble(&[&SCRIPT[..], &[STILL]].concat(), data)
}

pub struct Explanation<'e> {
    registry: &'e Registry,
    project: &'e Project,
    input: &'e [u8],
    /// For the code that is shown and run. The optimiser's own view is always of `-O2`, and the run by phrases of `-O0`.
    /// The limit on steps is how many are recorded.
    pub settings: Settings,
    pub has_runs: bool,
}

/// Spans as the page counts: in UTF-16 units, through all the files with one unit between them.
fn by_offset(sources: &Sources) -> impl Fn(Span) -> Value {
    let (mut offsets, mut units) = (vec![0u32], 0);
    for character in sources.files().iter().flat_map(|file| file.text().chars().chain(['\n'])) {
        offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
        units += character.len_utf16() as u32;
    }
    move |span| {
        if span.is_none() {
            Value::Null
        } else {
            json!([span.start, span.end].map(|at| offsets.get(at as usize).unwrap_or(&units)))
        }
    }
}

/// What every page has, with each stage still empty.
fn page_data(language: &str, sources: &Sources, diagnostics: &Diagnostics, place: Place) -> Value {
    let files = sources.files().iter();
    let files = files.map(|file| json!({ "name": file.name(), "text": file.text(), "library": file.is_library() }));
    let diagnostics = diagnostics.shown().iter().map(|diagnostic| {
        let text = hourglass_source::short_message(diagnostic, sources);
        json!({ "severity": diagnostic.severity.name(), "text": text, "span": place(diagnostic.span) })
    });
    json!({
        "language": language, "files": files.collect::<Value>(), "diagnostics": diagnostics.collect::<Value>(),
        "tokens": [], "tree": [], "ir": [], "irTree": [], "passes": [], "graphs": [], "targets": [], "phrases": null,
    })
}

impl<'e> Explanation<'e> {
    pub fn new(registry: &'e Registry, project: &'e Project, input: &'e [u8]) -> Self {
        let mut settings = Settings::default();
        settings.keep_listing = true;
        Explanation { registry, project, input, settings, has_runs: true }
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
        optimise(&shown, self.settings.level, &Target::new("", ""));
        data["ir"] = json::lines(&text::print_lines(&shown), place);
        data["irTree"] = json::tree(&Decorated::new(Shown::Attributes, &describe(&shown)), place);
        data["passes"] = passes(program, place);

        let graphs = self.registry.backends().find_map(|backend| self.optimised(program, backend).flow_graphs());
        let own_graphs: Vec<_> = graphs.iter().flatten().filter(|graph| self.is_users(graph)).collect();
        data["graphs"] = json::flow_graphs(&own_graphs, place);

        let compiling = self.registry.backends().filter(|backend| backend.target().extension.is_some());
        data["targets"] = compiling.map(|backend| self.target(program, backend, place)).collect();
        if self.has_runs
            && let Some(backend) = self.registry.backends().find(|backend| backend.target().follows_phrases)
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
        Plan::new(backend, self.settings.clone()).optimise(self.project, program.clone())
    }

    /// The run is by phrases if there is a way to `place` those.
    fn record(&self, mut optimised: Optimised, place: Option<Place>) -> Value {
        optimised.plan.settings.shows_values = true;
        let steps = self.settings.limits.steps.div_ceil(if place.is_some() { INSTRUCTIONS_PER_PHRASE } else { 1 });
        recording::record(self.project.sources(), steps, self.input, place, |console, observer| {
            optimised.run(console, Some(observer)).ok()
        })
    }

    fn target(&self, program: &Program, backend: &'e dyn Backend, place: Place) -> Value {
        let target = backend.target();
        let optimised = self.optimised(program, backend);
        match optimised.clone().build() {
            Ok(artefact) => {
                let run = (target.traces && self.has_runs).then(|| self.record(optimised, None));
                json!({ "name": target.name, "lines": json::lines(&artefact.lines(), place), "run": run })
            }
            Err(error) => json!({ "name": target.name, "lines": [], "absent": error.to_string() }),
        }
    }
}

/// What each pass of `-O2` changes: runs of lines, each line with its mark.
fn passes(program: &Program, place: Place) -> Value {
    const CONTEXT: usize = 2;
    let (program, target) = (program.clone(), Target::new("", ""));
    let (optimiser, mut before) = (Optimiser::new(&target), text::print_lines(&program));
    let in_order = PHASES.iter().flat_map(|phase| phase.passes.iter().map(|pass| (pass, phase.reason)));
    let changes = in_order.map(|(pass, reason)| {
        optimiser.run(pass, &program);
        let after = text::print_lines(&program);
        // A change of indentation alone is no change.
        let [old, new] =
            [&before, &after].map(|lines| lines.iter().map(|line| line.text.trim_start()).collect::<Vec<_>>());
        let diff = TextDiff::configure().timeout(std::time::Duration::from_secs(1)).diff_slices(&old, &new);
        let hunks = diff.grouped_ops(CONTEXT).into_iter().map(|hunk| {
            let lines = hunk.iter().flat_map(|run| diff.iter_changes(run)).filter_map(|change| {
                let line = change.new_index().map(|at| &after[at]).or(change.old_index().map(|at| &before[at]))?;
                Some(json!({ "mark": change.tag().to_string(), "text": line.text, "span": place(line.span) }))
            });
            lines.collect::<Value>()
        });
        let changed = json!({
            "name": pass.name, "description": pass.description, "reason": reason, "hunks": hunks.collect::<Value>(),
        });
        before = after;
        changed
    });
    changes.collect()
}
