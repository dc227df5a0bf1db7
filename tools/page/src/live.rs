//! What the page that can be edited asks, and its answer.

use hourglass_driver::{Error, Project, Registry, panics};
use hourglass_plugin::Level;
use serde::Deserialize;
use serde_json::Value;

use crate::Explanation;

const LONGEST_SOURCE: usize = 128 << 10;
const MEMORY: u64 = 16 << 20;

/// What the page has been set to.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Choices {
    language: String,
    /// Only for messages, and for a language that asks a file to bear its class's name.
    name: String,
    text: String,
    level: usize,
    options: Vec<String>,
    input: String,
    gc_stress: bool,
    /// The runs are most of the work, so they are made only while they are looked at.
    runs: bool,
}

impl Choices {
    /// Every stage of the chosen program, with at most `steps` of each run.
    ///
    /// # Errors
    /// If a choice makes no sense, or the compiler has a fault. A program's own errors are part of the answer.
    pub fn explain(&self, registry: &Registry, steps: u64) -> Result<Value, Error> {
        if self.text.len() > LONGEST_SOURCE {
            return Err(Error::Usage(format!("the live page takes a source of up to {} KiB", LONGEST_SOURCE >> 10)));
        }
        let project = Project::new(registry.frontend(&self.language)?, [(&*self.name, &self.text)])?;
        let project = project.with_options(&self.options)?;
        let mut explanation = Explanation::new(registry, &project, self.input.as_bytes());
        explanation.has_runs = self.runs;
        let settings = &mut explanation.settings;
        settings.level = *Level::ALL.get(self.level).ok_or(Error::Usage("there is no such level".into()))?;
        settings.gc_stress = self.gc_stress;
        settings.limits.steps = steps;
        settings.limits.memory = MEMORY;
        panics::as_internal_error(|| Ok(explanation.data().0))
    }
}
