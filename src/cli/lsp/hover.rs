//! What is shown under the pointer: a phrase's attributes.

use hourglass_attributes::Direction;
use serde_json::{Value, json};

use super::navigation::name_at;
use super::places::Position;
use super::survey::Survey;

/// The smallest phrase at a position, with its type and then its other attributes, and what it names.
pub fn hover(whole: &Survey, position: Position, as_markdown: bool) -> Value {
    let survey = whole.program.survey(Some(position));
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
    lines.extend(declaration_line(whole, position));
    // Indented lines are code in Markdown, whatever they hold.
    let (kind, indent) = if as_markdown { ("markdown", "    ") } else { ("plaintext", "") };
    let lines = [heading].into_iter().chain(lines);
    let text: String = lines.map(|line| format!("{indent}{}\n", hourglass_source::printable(&line))).collect();
    json!({ "contents": { "kind": kind, "value": text }, "range": survey.range(node.span) })
}

/// How the declaration of the name at a position begins, which for a routine shows its parameters.
fn declaration_line(survey: &Survey, position: Position) -> Option<String> {
    const LONGEST: usize = 100;
    let name = name_at(survey, position)?;
    let declared = survey.editing.references.iter().find(|reference| reference.used == name)?.declared;
    let place = survey.sources.locate(declared)?;
    let mut line = place.file.line_range(place.line)?;
    if let Some(whole) = survey.editing.declarations.iter().find(|each| each.name == declared) {
        let range = place.file.range(whole.span);
        line = line.start.max(range.start)..line.end.min(range.end);
    }
    Some(place.file.text().get(line)?.trim().chars().take(LONGEST).collect())
}
