//! The optimiser's view: the lines of IR that each pass changes.

use hourglass_driver::show::json::Place;
use hourglass_ir::{Program, text};
use hourglass_passes::{Optimiser, Pipeline, Turn};
use hourglass_plugin::Target;
use hourglass_source::Line;
use imara_diff::{Algorithm, Diff, InternedInput};
use serde_json::{Value, json};

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 2;

/// What each pass of `-O2` changes: runs of lines, each line with its mark.
pub fn changes(pipeline: &Pipeline, program: &Program, place: Place) -> Value {
    let program = program.clone();
    let target = Target::new("", "");
    let optimiser = Optimiser::new(&target);
    let mut before = text::print_lines(&program);
    let mut changes = Vec::new();
    for &Turn { pass, reason, .. } in pipeline.turns() {
        let fault = optimiser.try_run(pass, &program).err();
        let after = text::print_lines(&program);
        let hunks = hunks(&marked(&before, &after), place);
        let reason = fault.as_ref().map_or(reason, |fault| &fault.message);
        changes.push(json!({ "name": pass.name, "description": pass.description, "reason": reason, "hunks": hunks }));
        if fault.is_some() {
            break;
        }
        before = after;
    }
    changes.into()
}

/// Every line of both texts, marked `-` if it has gone, `+` if it has come, and otherwise with a space.
fn marked<'l>(before: &'l [Line], after: &'l [Line]) -> Vec<(char, &'l Line)> {
    // A change of indentation alone is no change.
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(|line| line.text.trim_start()));
    input.update_after(after.iter().map(|line| line.text.trim_start()));
    let mut lines = Vec::new();
    let mut done = 0;
    for hunk in Diff::compute(Algorithm::Histogram, &input).hunks() {
        let [gone, come] = [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        lines.extend(after[done..come.start].iter().map(|line| (' ', line)));
        done = come.end;
        lines.extend(before[gone].iter().map(|line| ('-', line)));
        lines.extend(after[come].iter().map(|line| ('+', line)));
    }
    lines.extend(after[done..].iter().map(|line| (' ', line)));
    lines
}

/// The runs of lines that are near a change.
fn hunks(lines: &[(char, &Line)], place: Place) -> Value {
    let is_near_change = |index: &usize| {
        let around = index.saturating_sub(CONTEXT)..lines.len().min(index + CONTEXT + 1);
        lines[around].iter().any(|&(mark, _)| mark != ' ')
    };
    let shown: Vec<_> = (0..lines.len()).filter(is_near_change).collect();
    let as_json = |&index: &usize| {
        let (mark, line) = lines[index];
        json!({ "mark": mark, "text": line.text, "span": place(line.span) })
    };
    shown.chunk_by(|one, next| one + 1 == *next).map(|run| run.iter().map(as_json).collect::<Value>()).collect()
}
