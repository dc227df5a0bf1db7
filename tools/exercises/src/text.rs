//! A report for the terminal.

use hourglass_source::printable;

use super::{Report, Section, counted};

/// A cell is broken at a space once it is this wide.
const WIDEST_CELL: usize = 48;

pub fn report(report: &Report) -> String {
    let shown = report.sections.iter().filter(|section| !section.is_only_for_page);
    shown.map(section).collect::<Vec<_>>().join("\n")
}

fn section(section: &Section) -> String {
    let mut lines = Vec::from_iter((!section.title.is_empty()).then(|| format!("== {}", section.title)));
    lines.extend(section.summary.iter().cloned());
    if !section.rows.is_empty() {
        lines.extend(table([&section.head].into_iter().chain(section.rows.iter().map(|row| &row.cells))));
    }
    if section.rows_left_out > 0 {
        lines.push(format!("… and {}; --format html has more", counted(section.rows_left_out, "more row")));
    }
    lines.extend(section.pictures.iter().flat_map(|picture| picture.outline()));
    lines.iter().map(|line| format!("{}\n", printable(line.trim_end()))).collect()
}

fn wrapped(cell: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for line in cell.split('\n') {
        lines.push(String::new());
        for word in printable(line).split_inclusive(' ') {
            let width = lines.last().map_or(0, |last: &String| last.chars().count());
            if width > 2 && width + word.chars().count() > WIDEST_CELL {
                lines.push("  ".into());
            }
            lines.last_mut().expect("a line was started").push_str(word);
        }
    }
    lines
}

fn table<'t>(rows: impl Iterator<Item = &'t Vec<String>>) -> Vec<String> {
    let rows: Vec<Vec<_>> = rows.map(|cells| cells.iter().map(|cell| wrapped(cell)).collect()).collect();
    let width =
        |column: usize| rows.iter().flat_map(|row| &row[column]).map(|line| line.chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(|column| width(column).min(4 * WIDEST_CELL)).collect();
    let mut lines = Vec::new();
    for row in &rows {
        for at in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let cell =
                |(cell, &width): (&Vec<String>, _)| format!("{:width$}  ", cell.get(at).map_or("", String::as_str));
            lines.push(row.iter().zip(&widths).map(cell).collect());
        }
    }
    lines
}
