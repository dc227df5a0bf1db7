//! `build`. Nothing is written until every target has been compiled.

use std::path::Path;

use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_ir::Arena;

use crate::arguments::{BuildArguments, Emit};
use crate::{Session, Status};

impl Session<'_> {
    pub(crate) fn build(&self, arguments: &BuildArguments) -> Status {
        if arguments.target.is_empty() {
            let targets = self
                .registry
                .all_backends()
                .map(|backend| backend.target())
                .filter(|target| target.extension.is_some());
            let choices: Vec<_> = targets.map(|target| format!("`{}` ({})", target.name, target.description)).collect();
            return Err(Error::Usage(format!("`build` needs --target; the choices are {}", choices.join(", "))));
        }
        let backends =
            arguments.target.iter().map(|name| self.registry.backend(name)).collect::<Result<Vec<_>, _>>()?;
        let inputs = &arguments.program.files;
        let given = arguments.output.as_deref();
        if backends.len() > 1 && given.is_some_and(files::is_stream) {
            return Err(Error::Usage(
                "several targets cannot be written to one stream; leave out -o, or give it a file's name".into(),
            ));
        }
        let project = self.project(&arguments.program)?;
        let arena = Arena::new();
        let program = self.lower(&project, &arena)?;
        let mut outputs = Vec::new();
        let mut executables = Vec::new();
        let mut notes = Vec::new();
        for &backend in &backends {
            let target = backend.target();
            let mut plan = self.plan(backend, &arguments.optimisation, target.level)?;
            plan.settings.emit_listing = arguments.emit == Emit::Asm;
            plan.settings.dialect = arguments.dialect.clone();
            let artefact = plan.optimise(&project, program.clone()).build()?;

            let extension = match arguments.emit {
                Emit::Asm => target.listing_extension.unwrap_or("out"),
                Emit::Object => target.extension.unwrap_or("out"),
            };
            let path = files::output_path(given, &inputs[0], extension)?;
            let path = if backends.len() > 1 && given.is_some() { path.with_extension(extension) } else { path };
            let companions = artefact.companions.into_iter().filter(|_| !files::is_stream(&path));
            let companions: Vec<_> =
                companions.map(|(suffix, bytes)| (files::with_suffix(&path, suffix), bytes)).collect();
            if target.is_native && arguments.emit == Emit::Object {
                if given != Some(&path) {
                    check_is_free(&path)?;
                }
                executables.push(path.clone());
            }
            outputs.push((path, artefact.bytes));
            outputs.extend(companions);
            notes.extend(artefact.notes);
        }
        files::write_with_executables(&outputs, &executables, inputs)?;
        for note in &notes {
            self.reporter.note(note);
        }
        Ok(0)
    }
}

/// An executable has no extension to keep it apart from the user's other files. So a name that we have chosen must be new,
/// or an earlier executable's.
fn check_is_free(path: &Path) -> Result<(), Error> {
    let is_taken =
        files::is_stream(path) || path.exists() && !files::read(path).is_ok_and(|old| old.starts_with(b"\x7FELF"));
    if is_taken {
        let name = path.display();
        return Err(Error::Usage(format!("the executable would replace `{name}`, which is not one; name it with -o")));
    }
    Ok(())
}
