//! `cs444`: that course's `joosc`, with its statuses and its folder of output.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_i386::I386;
use hourglass_ir::Arena;
use hourglass_joos::Cs444;
use hourglass_plugin::{Level, Settings};

use crate::{Session, Status, read_all};

// The compiler's statuses, and that of a program that throws.
const INVALID: u8 = 42;
const WARNED: u8 = 43;
const THROWN: u8 = 13;

impl Session<'_> {
    pub(crate) fn cs444(&self, paths: &[PathBuf]) -> Status {
        match self.compile_for_the_course(paths) {
            Err(error @ Error::Rejected(..)) => {
                self.reporter.error(&error);
                Ok(INVALID)
            }
            other => other,
        }
    }

    fn compile_for_the_course(&self, paths: &[PathBuf]) -> Status {
        let project = self.registry.project_in(Arc::new(Cs444), read_all(paths)?)?;
        let arena = Arena::new();
        let mut job = project.job(&arena);
        let program = self.compile(&project, &mut job)?.expect("the goal was the IR");

        let mut settings = Settings::default();
        settings.level = Level::O2;
        settings.emit_listing = true;
        let artefact = project.plan(&I386::failing_with(THROWN), settings).optimise(&project, program).build()?;
        let folder = Path::new("output");
        std::fs::create_dir_all(folder).map_err(|error| files::cannot("make", folder, &error))?;
        files::write_all(&[(folder.join("program.s"), artefact.bytes)], paths)?;
        Ok(if job.diagnostics.shown().is_empty() { 0 } else { WARNED })
    }
}
