//! The pages for machine code: the instructions that each line became, and a run of them.

use std::collections::HashMap;
use std::io::{self, Write};

use hourglass_driver::show::json;
use hourglass_host::{Console, Limits, Observer, Outcome, Step};
use hourglass_mips_machine::Image;
use hourglass_source::{Diagnostics, Sources};
use hourglass_tam_machine::{Executable, InputRules, disassemble};
use serde_json::{Value, json};

use crate::data::{by_offset, page_data};
use crate::html::still_page;
use crate::recording::{Window, record};

/// Code for one of the built-in machines.
#[non_exhaustive]
pub enum Code {
    /// MIPS assembly, once it is loaded.
    Mips(Box<Image>),
    /// TAM code.
    Tam(Box<Executable>),
}

/// Machine code, and the text that its spans are in.
pub struct MachineCode {
    /// The text.
    pub sources: Sources,
    /// What was said of it as it was read.
    pub diagnostics: Diagnostics,
    /// The code, unless the text has errors.
    pub code: Option<Code>,
}

impl MachineCode {
    /// Assembles MIPS files.
    pub fn of_mips(sources: Sources) -> Self {
        let mut diagnostics = Diagnostics::default();
        let image = hourglass_mips_machine::load(sources.files(), &mut diagnostics);
        MachineCode { sources, diagnostics, code: image.map(|image| Code::Mips(image.into())) }
    }

    /// Reads a TAM listing.
    pub fn of_listing(sources: Sources) -> Self {
        match hourglass_tam_machine::listing::parse(&sources.files()[0]) {
            Ok((code, spans)) => {
                let mut executable = Executable::default();
                executable.code = code;
                executable.spans = spans;
                MachineCode::of_tam(sources, executable)
            }
            Err(diagnostics) => MachineCode { sources, diagnostics, code: None },
        }
    }

    /// Takes TAM code that has been read.
    pub fn of_tam(sources: Sources, executable: Executable) -> Self {
        MachineCode { sources, diagnostics: Diagnostics::default(), code: Some(Code::Tam(executable.into())) }
    }

    /// What the page shows, but for the run.
    pub fn data(&self) -> Value {
        let place = by_offset(&self.sources);
        let language = if let Some(Code::Tam(_)) = self.code { "TAM code" } else { "MIPS assembly" };
        let mut data = page_data(language, &self.sources, &self.diagnostics, &place);
        data["onlyRun"] = true.into();
        let (name, lines) = match &self.code {
            Some(Code::Mips(image)) => {
                ("mips", image.listing(&self.sources).into_iter().map(|(_, line)| line).collect())
            }
            Some(Code::Tam(executable)) => ("tam", disassemble(executable).lines),
            None => return data,
        };
        data["targets"] = json!([{ "name": name, "lines": json::lines(&lines, &place), "traces": true }]);
        data
    }

    /// The page, with so many `steps` of a run on `input`.
    pub fn page(&self, mut input: &[u8], steps: u64) -> String {
        let mut data = self.data();
        if self.code.is_some() {
            let mut limits = Limits::default();
            limits.steps = steps;
            let window = Window { first: 0, steps, place: None };
            data["targets"][0]["run"] =
                record(&self.sources, window, &mut input, &mut io::sink(), |console, observer| {
                    self.run(limits, console, &mut io::sink(), Some(observer))
                });
        }
        still_page(&data)
    }

    /// Runs the code, if there is any. A step's lines are those of the page's listing.
    pub fn run(
        &self,
        limits: Limits,
        console: &mut Console,
        errors: &mut dyn Write,
        observer: Option<Observer>,
    ) -> Option<Outcome> {
        Some(match self.code.as_ref()? {
            Code::Mips(image) => {
                let addresses = image.listing(&self.sources).into_iter().map(|(address, _)| format!("{address:#010x}"));
                let line_at: HashMap<_, _> = addresses.zip(0..).collect();
                let mut in_listing = observer.map(|observe| {
                    |mut step: Step| {
                        step.line = line_at[&step.address];
                        // Those are lines of the source, and the listing has no library to fold away.
                        for frame in &mut step.frames {
                            frame.line = step.line;
                        }
                        observe(step)
                    }
                });
                let observer = in_listing.as_mut().map(|observe| observe as Observer);
                hourglass_mips_machine::execute(image, &self.sources, limits, console, errors, observer).outcome
            }
            Code::Tam(executable) => {
                let line_of = disassemble(executable).line_of;
                // Code that is not ours may jump anywhere, or run off its end.
                let line_at = |address: usize| line_of.get(address).or(line_of.last()).copied().unwrap_or(0);
                let mut in_listing = observer.map(|observe| {
                    |mut step: Step| {
                        step.line = line_at(step.line);
                        for frame in &mut step.frames {
                            frame.line = line_at(frame.line);
                        }
                        observe(step)
                    }
                });
                let observer = in_listing.as_mut().map(|observe| observe as Observer);
                hourglass_tam_machine::execute(executable, InputRules::Book, limits, console, observer).outcome
            }
        })
    }
}
