//! What `regex`, `scan` and `grammar` have to show. Each makes a [`Report`] of tables and pictures, and that is then written
//! in any of the four formats.

mod automata;
pub mod commands;
pub mod grammar;
mod layout;
pub mod other_tools;
mod page;
mod picture;
pub mod regex;
pub mod scan;
mod text;

use hourglass_source::limits::TooLarge;
use hourglass_source::{Diagnostic, Diagnostics, Span};
use serde_json::{Value, json};

use self::picture::Picture;

/// The code for a pattern or a grammar that explodes.
pub const TOO_LARGE: &str = "G0002";

/// What is said of one.
pub fn too_large(TooLarge(message): TooLarge) -> Diagnostics {
    Diagnostic::error(TOO_LARGE, message, Span::NONE).into()
}

/// How a report is written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// Tables, cut short if they are large.
    Text,
    /// The facts.
    Json,
    /// The pictures, for Graphviz.
    Dot,
    /// One offline page, with each construction drawn and stepped through.
    Html,
}

impl Format {
    /// How many rows of a table are worth making.
    fn most_rows(self) -> usize {
        match self {
            Format::Text => 50,
            Format::Html => 2_000,
            Format::Json | Format::Dot => 0,
        }
    }

    /// Whether a picture of so many states is worth making.
    fn draws(self, states: usize) -> bool {
        self == Format::Dot || self == Format::Html && states <= layout::MOST_NODES
    }
}

/// The answer to an exercise: some sections for a person, and the same facts for a program.
pub struct Report {
    format: Format,
    title: String,
    facts: Value,
    sections: Vec<Section>,
    /// Warnings, which go to standard error and onto the page.
    pub diagnostics: Diagnostics,
}

/// One construction, or one result.
#[derive(Default)]
struct Section {
    title: String,
    /// What was found.
    summary: Vec<String>,
    /// How the construction goes. Only the page has this.
    explanation: &'static str,
    head: Vec<String>,
    rows: Vec<Row>,
    /// How many more rows there would be.
    rows_left_out: usize,
    pictures: Vec<Picture>,
    /// Whether each row is a step, which the page goes through.
    is_stepped: bool,
    /// Whether the terminal is spared it.
    is_only_for_page: bool,
}

#[derive(Default)]
struct Row {
    /// A cell may have several lines.
    cells: Vec<String>,
    /// The nodes of the first picture that this row is about.
    lit: Vec<usize>,
    /// Whether something is wrong in it.
    is_marked: bool,
}

impl Row {
    fn of(cells: impl IntoIterator<Item = impl ToString>) -> Row {
        Row { cells: cells.into_iter().map(|cell| cell.to_string()).collect(), ..Row::default() }
    }

    fn lighting(self, lit: impl IntoIterator<Item = usize>) -> Row {
        Row { lit: lit.into_iter().collect(), ..self }
    }
}

impl Section {
    fn new(title: impl Into<String>, summary: impl Into<String>) -> Section {
        Section {
            title: title.into(),
            summary: Vec::from_iter(Some(summary.into()).filter(|text| !text.is_empty())),
            ..Section::default()
        }
    }

    /// With a table of `count` rows, of which only the first `most` are made.
    fn table(self, head: &[impl ToString], count: usize, most: usize, row: impl FnMut(usize) -> Row) -> Section {
        let head = head.iter().map(ToString::to_string).collect();
        let rows = (0..count.min(most)).map(row).collect();
        Section { head, rows, rows_left_out: count.saturating_sub(most), ..self }
    }

    fn stepped(self, explanation: &'static str) -> Section {
        Section { explanation, is_stepped: true, ..self }
    }

    /// With a picture, if one has been made.
    fn drawn(mut self, picture: Option<Picture>) -> Section {
        self.pictures.extend(picture);
        self
    }
}

impl Report {
    fn new(title: impl Into<String>, format: Format) -> Report {
        Report {
            format,
            title: title.into(),
            facts: json!({}),
            sections: Vec::new(),
            diagnostics: Diagnostics::default(),
        }
    }

    /// What its page shows. The format must be [`Format::Html`], or it has no pictures.
    pub fn page_data(&self, sources: &hourglass_source::Sources) -> Value {
        page::data(self, sources)
    }

    /// The report in its format.
    pub fn written(&self, sources: &hourglass_source::Sources) -> String {
        match self.format {
            Format::Text => text::report(self),
            Format::Json => format!("{:#}\n", self.facts),
            Format::Dot => self
                .sections
                .iter()
                .flat_map(|section| section.pictures.iter().map(|picture| picture.dot(&section.title)))
                .collect(),
            Format::Html => hourglass_page::exercise_page(&self.page_data(sources)),
        }
    }
}

/// `1 state`, `2 states`
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first of some things, with spaces between them.
fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 40;
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(MOST).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(" "),
        more => format!("{} … and {more} more", shown.join(" ")),
    }
}
