//! The optimiser's view: the lines of IR that each pass changes.

use hourglass_driver::show::json::Place;
use hourglass_ir::{Program, text};
use hourglass_passes::{Optimiser, PHASES};
use hourglass_plugin::Target;
use serde_json::{Value, json};
use similar::TextDiff;

/// What each pass of `-O2` changes: runs of lines, each line with its mark.
pub fn changes(program: &Program, place: Place) -> Value {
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
