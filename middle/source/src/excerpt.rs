//! The `human` format. ariadne draws it, from an excerpt of each file in which the labelled lines are cut to the part
//! that matters and hold no control characters.

use std::collections::BTreeMap;
use std::ops::Range;

use ariadne::{Cache, Color, Config, IndexType, Label, Report, ReportKind, Source};

use crate::render::{is_unprintable, sentence};
use crate::{Diagnostic, Location, Severity, Sources, Span, printable};

/// A line longer than this many bytes is cut around its first label.
const WIDTH: usize = 140;
/// ariadne numbers lines by counting them, so an excerpt has a blank for each line above. Below this line that would
/// take too long, and places are given without their text.
const LAST_DRAWN: u32 = 200_000;

struct Mark<'s> {
    location: Location<'s>,
    bytes: Range<usize>,
    text: String,
    color: Color,
}

/// The excerpts, by file name.
struct Excerpts(BTreeMap<String, Source>);

impl Cache<String> for Excerpts {
    type Storage = String;

    fn fetch(&mut self, name: &String) -> Result<&Source, impl std::fmt::Debug> {
        self.0.get(name).ok_or("no such excerpt")
    }

    fn display<'a>(&self, name: &'a String) -> Option<impl std::fmt::Display + 'a> {
        Some(name)
    }
}

pub(crate) fn render(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let accent = if diagnostic.severity == Severity::Error { Color::Red } else { Color::Yellow };
    let mut notes: Vec<String> = diagnostic.notes.iter().map(|note| printable(note).into()).collect();
    let mark = |span: Span, text: &str| {
        let location = sources.locate(span)?;
        let color = if span == diagnostic.span { accent } else { Color::Blue };
        Some(Mark { location, bytes: location.file.range(span), text: sentence(text), color })
    };
    let own = diagnostic.labels.iter().find(|label| label.span == diagnostic.span);
    let mut text = crate::short_message(diagnostic, sources) + "\n";
    if let Some(primary) =
        mark(diagnostic.span, own.map_or("here", |label| &label.text)).filter(|mark| mark.location.line <= LAST_DRAWN)
    {
        let related = diagnostic.labels.iter().filter(|label| label.span != diagnostic.span);
        let marks = std::iter::once(primary).chain(related.filter_map(|label| mark(label.span, &label.text)));
        text = draw(diagnostic, marks.collect(), &mut notes, accent, color);
    }
    notes.iter().fold(text, |text, note| text + "  " + note + "\n")
}

fn draw(diagnostic: &Diagnostic, marks: Vec<Mark>, notes: &mut Vec<String>, accent: Color, color: bool) -> String {
    let primary = marks[0].location;
    let mut files: BTreeMap<usize, Vec<Mark>> = BTreeMap::new();
    for mark in marks {
        match mark.location.line {
            ..=LAST_DRAWN => files.entry(mark.location.file_index).or_default().push(mark),
            _ => notes.push(format!("{}: {}", mark.location, mark.text)),
        }
    }
    let mut excerpts = Excerpts(BTreeMap::new());
    let mut labels = Vec::new();
    let mut origin = (String::new(), 0..0);
    for (index, marks) in files {
        let name = printable(marks[0].location.file.name()).into_owned();
        let (source, ranges) = excerpt(&marks);
        for (position, (mark, range)) in marks.into_iter().zip(ranges).enumerate() {
            let Some(range) = range else {
                notes.push(format!("{}: {}", mark.location, mark.text));
                continue;
            };
            if index == primary.file_index && position == 0 {
                origin = (name.clone(), range.clone());
            }
            let label = Label::new((name.clone(), range)).with_message(mark.text).with_color(mark.color);
            labels.push(((index != primary.file_index, index, mark.bytes.start), label));
        }
        excerpts.0.insert(name, source);
    }
    labels.sort_by_key(|(order, _)| *order);
    let heading = format!("{}[{}]", diagnostic.severity.name(), sentence(&diagnostic.code));
    let mut report = Report::build(ReportKind::Custom(&heading, accent), origin)
        .with_config(Config::new().with_index_type(IndexType::Byte).with_color(color))
        .with_message(sentence(&diagnostic.message))
        .with_labels(labels.into_iter().map(|(_, label)| label));
    if let Some(help) = &diagnostic.help {
        report.set_help(sentence(help));
    }
    let mut bytes = Vec::new();
    report.finish().write(excerpts, &mut bytes).expect("writing to memory cannot fail");
    let drawn = String::from_utf8_lossy(&bytes);
    let drawn = if color { drawn.into_owned() } else { without_color(&drawn) };
    let lines = drawn.lines().enumerate().map(|(number, line)| match number {
        // ariadne counts the column within the excerpt, so the true place is written over its own.
        1 => with_place(line, primary),
        _ => line.trim_end().to_owned(),
    });
    lines.map(|line| line + "\n").collect()
}

fn with_place(line: &str, place: Location) -> String {
    let stem = format!("{}:{}:", printable(place.file.name()), place.line);
    match line.split_once(&stem) {
        Some((before, after)) => format!("{before}{place}{}", after.trim_start_matches(|c: char| c.is_ascii_digit())),
        None => line.to_owned(),
    }
}

/// ariadne colours a custom heading whatever its configuration says.
fn without_color(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first).chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest))).collect()
}

/// The marked lines of one file, with blank lines between them, and where each mark lies in that text.
fn excerpt(marks: &[Mark]) -> (Source, Vec<Option<Range<usize>>>) {
    let file = marks[0].location.file;
    let last = marks.iter().map(|mark| mark.location.line).max().unwrap_or(1);
    let mut text = String::new();
    let mut ranges = vec![None; marks.len()];
    for line in 1..=last {
        if let (Some(leader), Some(whole)) =
            (marks.iter().find(|mark| mark.location.line == line), file.line_range(line))
        {
            let boundary = |at: usize| file.range(file.span(at..at)).start;
            let cut = whole.len() > WIDTH && leader.bytes.start > whole.start + WIDTH / 2;
            let start = if cut { boundary(leader.bytes.start - WIDTH / 2) } else { whole.start };
            let end = boundary(whole.end.min(start + WIDTH));
            text += if cut { "…" } else { "" };
            let offset = text.len();
            let shown = |bytes: Range<usize>| -> String {
                file.text()[bytes]
                    .chars()
                    .map(|c| if c != '\t' && is_unprintable(c) { '\u{FFFD}' } else { c })
                    .collect()
            };
            text += &shown(start..end);
            text += if end < whole.end { "…" } else { " " };
            for (mark, range) in marks.iter().zip(&mut ranges) {
                if mark.location.line == line && (start..=end).contains(&mark.bytes.start) {
                    let from = offset + shown(start..mark.bytes.start).len();
                    let least = text[from..].chars().next().map_or(0, char::len_utf8);
                    *range = Some(from..from + shown(mark.bytes.start..mark.bytes.end.min(end)).len().max(least));
                }
            }
        }
        text.push('\n');
    }
    (Source::from(text), ranges)
}

#[cfg(test)]
mod tests {
    use crate::{Diagnostic, MessageFormat, Sources, render};

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column_but_not_its_control_characters() {
        let mut sources = Sources::default();
        let file = sources.add("long", format!("\n{}\x1b[2Joops{}", "é".repeat(5000), "y".repeat(5000))).unwrap();
        let error = Diagnostic::error("X1", "bad", file.span_at(2, 5005, 4).unwrap());
        let text = render(&error, &sources, MessageFormat::Human { color: false });
        assert!(text.contains("long:2:5005") && text.contains(" 2 │") && text.contains("oops"), "{text}");
        assert!(text.len() < 1000 && !text.contains('\x1b'), "{text}");
    }
}
