//! The pages for machine code: the instructions that each line became, and a run of them.

use std::collections::HashMap;

use hourglass_driver::show::json;
use hourglass_host::{Limits, Step};
use hourglass_mips_machine::{Image, execute};
use hourglass_source::{Diagnostics, Sources};
use hourglass_tam_machine::{Disassembly, Executable, InputRules, disassemble};
use serde_json::json;

use crate::data::{by_offset, page_data};
use crate::html::still_page;
use crate::recording;

/// The page for files that were loaded as `image`, with these diagnostics. `steps` of a run on `input` are recorded.
pub fn mips_page(
    sources: &Sources,
    image: Option<&Image>,
    diagnostics: &Diagnostics,
    input: &[u8],
    steps: u64,
) -> String {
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

/// The page for TAM code whose spans are in `sources`.
pub fn tam_page(sources: &Sources, executable: &Executable, input: &[u8], steps: u64) -> String {
    let place = by_offset(sources);
    let mut data = page_data("TAM code", sources, &Diagnostics::default(), &place);
    let Disassembly { lines, line_of, .. } = disassemble(executable);
    let mut limits = Limits::default();
    limits.steps = steps;
    // Code that is not ours may jump anywhere, or run off its end.
    let line_at = |address: usize| line_of.get(address).or(line_of.last()).copied().unwrap_or(0);
    let run = recording::record(sources, steps, input, None, |console, observe| {
        let mut in_listing = |mut step: Step| {
            step.line = line_at(step.line);
            for frame in &mut step.frames {
                frame.line = line_at(frame.line);
            }
            observe(step)
        };
        let run = hourglass_tam_machine::execute(executable, InputRules::Book, limits, console, Some(&mut in_listing));
        Some(run.outcome)
    });
    data["onlyRun"] = true.into();
    data["targets"] = json!([{ "name": "tam", "lines": json::lines(&lines, &place), "run": run }]);
    still_page(&data)
}
