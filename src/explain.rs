//! One HTML page that links every stage. This gathers the stages as JSON; the page's own source is in `tools/page/`.

pub mod assembly;
mod recording;

use hourglass_driver::show::json::{self, Place};
use hourglass_driver::show::{Decorated, Shown};
use hourglass_driver::{Error, Project, Registry};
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
        let (project, arena, place) = (self.project, Arena::new(), by_offset(self.project.sources()));
        let mut job = project.job(&arena);
        job.views = Some(Views::default());
        let (compiled, views) = (project.compile(&mut job), job.views.take().unwrap_or_default());
        let mut data = page_data(&project.frontend().language().name, project.sources(), &job.diagnostics, &place);
        data["level"] = format!("-{:?}", self.settings.level).into();
        data["tokens"] = json::tokens(&views, &place);
        data["tree"] = json::tree(&Decorated::new(Shown::Attributes, &views), &place);
        if let Ok(Some(program)) = &compiled {
            let shown = program.clone();
            optimise(&shown, self.settings.level, &Target::new("", ""));
            (data["ir"], data["passes"]) = (json::lines(&text::print_lines(&shown), &place), passes(program, &place));
            data["irTree"] = json::tree(&Decorated::new(Shown::Attributes, &describe(&shown)), &place);
            let graphs = self
                .registry
                .backends()
                .find_map(|backend| backend.flow_graphs(self.prepare(program, backend), &self.settings));
            let own = |graph: &&FlowGraph| {
                let mut spans = graph.blocks.iter().flat_map(|block| &block.instructions).map(|(_, span)| *span);
                !graph.library && !spans.all(|span| span.is_none() || project.sources().is_in_library(span))
            };
            data["graphs"] = json::flow_graphs(&graphs.iter().flatten().filter(own).collect::<Vec<_>>(), &place);
            let compiling = self.registry.backends().filter(|backend| backend.target().extension.is_some());
            data["targets"] = compiling.map(|backend| self.target(program, backend, &place)).collect();
            if let Some(backend) =
                self.registry.backends().find(|backend| self.has_runs && backend.target().follows_phrases)
            {
                data["phrases"] = self.record(program.clone(), backend, Some(&place));
            }
        }
        (data, compiled.map(drop))
    }

    /// A copy of the program that is ready for a back end.
    fn prepare<'a>(&self, program: &Program<'a>, backend: &dyn Backend) -> Program<'a> {
        let program = program.clone();
        optimise(&program, self.settings.level, &backend.target());
        program
    }

    /// The run is by phrases if there is a way to `place` those.
    fn record(&self, program: Program, backend: &dyn Backend, place: Option<Place>) -> Value {
        let (sources, mut settings) = (self.project.sources(), self.settings.clone());
        (settings.shows_values, settings.gc_stress) = (true, settings.gc_stress && place.is_none());
        let steps = settings.limits.steps.div_ceil(if place.is_some() { INSTRUCTIONS_PER_PHRASE } else { 1 });
        recording::record(sources, steps, self.input, place, |console, observer| {
            backend.run(program, sources, &settings, console, Some(observer)).ok()
        })
    }

    fn target(&self, program: &Program, backend: &dyn Backend, place: Place) -> Value {
        let (target, sources) = (backend.target(), self.project.sources());
        let program = self.prepare(program, backend);
        match backend.build(program.clone(), sources, &self.settings) {
            Ok(artefact) => {
                let run = (target.traces && self.has_runs).then(|| self.record(program, backend, None));
                json!({ "name": target.name, "lines": json::lines(&artefact.lines(), place), "run": run })
            }
            Err(error) => {
                json!({ "name": target.name, "lines": [], "absent": self.project.explain(error).to_string() })
            }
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
