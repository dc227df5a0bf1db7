//! A report as a page, with a tab for each section.

use hourglass_source::{Sources, short_message};
use serde_json::{Value, json};

use super::{Report, Section, layout};

pub fn data(report: &Report, sources: &Sources) -> Value {
    // A conflict has a tab of its own.
    let warnings = report.diagnostics.shown().iter().filter(|warning| warning.notes.is_empty());
    json!({
        "title": report.title,
        "warnings": warnings.map(|warning| short_message(warning, sources)).collect::<Value>(),
        "sections": report.sections.iter().map(section).collect::<Value>(),
    })
}

fn section(section: &Section) -> Value {
    let rows = section.rows.iter().map(|row| json!({ "cells": row.cells, "lit": row.lit, "marked": row.is_marked }));
    json!({
        "title": section.title,
        "summary": section.summary,
        "explanation": section.explanation,
        "head": section.head,
        "rows": rows.collect::<Value>(),
        "leftOut": section.rows_left_out,
        "stepped": section.is_stepped,
        "pictures": section.pictures.iter().filter_map(layout::shaped).collect::<Value>(),
    })
}
