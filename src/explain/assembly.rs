//! The page for MIPS assembly: the machine instructions that each line became, and a run of them.

use std::collections::HashMap;

use hourglass_ir::Limits;
use hourglass_ir::view::Step;
use hourglass_mips_machine::{Image, execute};
use hourglass_source::{Diagnostics, Sources};
use serde_json::json;

use super::{by_offset, page_data, recording, still_page};
use crate::show::json;

/// The page for files that were loaded as `image`, with these diagnostics. `steps` of a run on `input` are recorded.
pub fn page(sources: &Sources, image: Option<&Image>, diagnostics: &Diagnostics, input: &[u8], steps: u64) -> String {
    let place = by_offset(sources);
    let mut data = page_data("MIPS assembly", sources, diagnostics, &place);
    data["onlyRun"] = true.into();
    if let Some(image) = image {
        let (addresses, lines): (Vec<_>, Vec<_>) = image.listing(sources).into_iter().unzip();
        let line_at: HashMap<_, _> = addresses.iter().map(|address| format!("{address:#010x}")).zip(0..).collect();
        let mut limits = Limits::default();
        limits.steps = steps;
        let run = recording::record(sources, steps, input, None, |console, observe| {
            let mut in_listing = |mut step: Step| {
                step.line = line_at[&step.address];
                // Those are lines of the source, and the listing has no library to fold away.
                for frame in &mut step.frames {
                    frame.line = step.line;
                }
                observe(step)
            };
            Some(execute(image, sources, limits, console, &mut std::io::sink(), Some(&mut in_listing)).outcome)
        });
        data["targets"] = json!([{ "name": "mips", "lines": json::lines(&lines, &place), "run": run }]);
    }
    still_page(&data)
}
