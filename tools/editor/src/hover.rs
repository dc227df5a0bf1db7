//! What is shown under the pointer: a phrase's attributes.

use hourglass_attributes::Direction;

use crate::navigation::name_at;
use crate::places::{Position, Range};
use crate::program::Compiled;

/// What is shown of a phrase.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hover {
    /// The phrase.
    pub range: Range,
    /// Lines of plain text.
    pub lines: Vec<String>,
}

/// The smallest phrase at a position, with its type and then its other attributes, and what it names.
pub fn hover(whole: &Compiled, position: Position) -> Option<Hover> {
    let compiled = whole.program.compile_at(position);
    let views = &compiled.views;
    let offset = compiled.offset(position);
    let is_blank =
        compiled.file().text()[position.index_in(compiled.file())..].chars().next().is_none_or(char::is_whitespace);
    let around = views.tree.iter().filter(|node| (node.span.start..node.span.end).contains(&offset));
    let node = around.max_by_key(|node| node.depth).filter(|_| !is_blank)?;
    let mut heading = node.label.clone();
    let mut lines = Vec::new();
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
    lines.insert(0, heading);
    let lines = lines.iter().map(|line| hourglass_source::printable(line).to_string()).collect();
    Some(Hover { range: compiled.range(node.span), lines })
}

/// How the declaration of the name at a position begins, which for a routine shows its parameters.
fn declaration_line(compiled: &Compiled, position: Position) -> Option<String> {
    const LONGEST: usize = 100;
    let name = name_at(compiled, position)?;
    let declared = compiled.editing.references.iter().find(|reference| reference.used == name)?.declared;
    let place = compiled.sources.locate(declared)?;
    let mut line = place.file.line_range(place.line)?;
    if let Some(whole) = compiled.editing.declarations.iter().find(|each| each.name == declared) {
        let range = place.file.range(whole.span);
        line = line.start.max(range.start)..line.end.min(range.end);
    }
    Some(place.file.text().get(line)?.trim().chars().take(LONGEST).collect())
}
