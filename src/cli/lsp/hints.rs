//! What is shown at the cursor: a phrase's attributes, and the names that could be written there.

use std::collections::BTreeMap;

use hourglass_attributes::Direction;
use hourglass_source::Sources;
use serde_json::{Value, json};

use super::colours::Sort;
use super::places::Position;
use super::survey::Program;

/// The smallest phrase at a position, with its type and then its other attributes.
pub fn hover(program: &Program, position: Position) -> Value {
    let survey = program.survey(Some(position));
    let (views, offset) = (&survey.views, survey.offset(position));
    let is_blank =
        survey.file().text()[position.index_in(survey.file())..].chars().next().is_none_or(char::is_whitespace);
    let around = views.tree.iter().filter(|node| (node.span.start..node.span.end).contains(&offset));
    let Some(node) = around.max_by_key(|node| node.depth).filter(|_| !is_blank) else { return Value::Null };
    let (mut heading, mut lines) = (node.label.clone(), Vec::new());
    for (instance, value) in
        views.values.iter().filter(|(instance, value)| instance.node == node.id && !value.is_empty())
    {
        match views.record.attributes.get(instance.attribute as usize) {
            Some(("type", _)) => heading = format!("{} : {value}", node.label),
            Some((name, Direction::Inherited)) => lines.push(format!("↓ {name} = {value}")),
            Some((name, Direction::Synthesised)) => lines.push(format!("↑ {name} = {value}")),
            None => {}
        }
    }
    // Indented lines are code in Markdown, whatever they hold.
    let text = [heading].into_iter().chain(lines).map(|line| format!("    {}\n", hourglass_source::printable(&line)));
    json!({ "contents": { "kind": "markdown", "value": text.collect::<String>() }, "range": survey.range(node.span) })
}

/// The names in scope. A half-written phrase is first finished in the copy that is analysed, since what follows a dot is
/// known only if it parses.
pub fn completions(program: &Program, position: Position) -> Value {
    let mut sources = Sources::default();
    let Ok(file) = sources.add("", &*program.files[program.current].text) else { return Value::Null };
    let (before, after) = file.text().split_at(position.index_in(file));
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let (stem, rest) = (before.trim_end_matches(is_letter), after.trim_start_matches(is_letter));
    let (word, whole_word) = (&before[stem.len()..], &file.text()[stem.len()..file.text().len() - rest.len()]);
    let written = if whole_word.is_empty() { "x" } else { whole_word };
    let ending_with = |ending: &str| program.with_text(format!("{stem}{written}{ending}{rest}"));
    let endings: &[&str] = if stem.ends_with('.') { &["", "()", "();", ";"] } else { &[] };
    let finished =
        endings.iter().map(|ending| ending_with(ending)).find(Program::parses).unwrap_or_else(|| ending_with(""));

    let inside = Position { character: position.character.saturating_add(word.is_empty().into()), ..position };
    let mut names = BTreeMap::new();
    for (name, kind) in finished.survey(Some(inside)).editing.visible {
        names.entry(name).or_insert(kind);
    }
    let item =
        |(name, kind): (String, String)| json!({ "label": name, "kind": Sort::of(&kind).numbers()[1], "detail": kind });
    names.into_iter().map(item).collect()
}
