//! `explain`.

use super::arguments::ExplainArguments;
use super::{Session, Status, files};
use crate::explain::Explanation;

impl Session<'_> {
    /// A program with errors gets its page all the same, and the status of a rejection.
    pub(super) fn explain(&self, arguments: &ExplainArguments) -> Status {
        let (project, sources) = (self.project(&arguments.program)?, &arguments.program.files);
        let input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        let path = files::output_path(arguments.output.as_deref(), &sources[0], "html")?;
        let (page, verdict) = Explanation {
            registry: self.registry,
            project: &project,
            level: arguments.level,
            input: &input,
            steps: arguments.max_steps,
        }
        .page();
        let status = verdict.map_or_else(|error| self.reporter.error(&error), |()| 0);
        let inputs: Vec<_> = sources.iter().chain(&arguments.input).cloned().collect();
        files::write_all(&[(path.clone(), page.into())], &inputs)?;
        if arguments.output.is_none() {
            self.reporter.note(&format!("wrote {}", path.display()));
        }
        Ok(status)
    }
}
