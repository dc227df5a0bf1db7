//! IR text that is part of the compiler, such as the runtime library, parsed once however many programs it joins.

use std::sync::{Mutex, PoisonError};

use hourglass_source::{Diagnostic, Sources, short_message};

use super::form::{Form, declarations};
use crate::Arena;

/// A file's name and its text.
pub(super) type File = (&'static str, &'static str);

/// Some files and their declarations, which are kept for as long as their text is: until the process ends.
pub(super) struct BuiltIn {
    files: Vec<File>,
    sources: &'static Sources,
    pub(super) declarations: Vec<Form<'static>>,
}

impl BuiltIn {
    pub(super) fn of(files: &[File]) -> Result<&'static BuiltIn, String> {
        static PARSED: Mutex<Vec<&'static BuiltIn>> = Mutex::new(Vec::new());
        let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = parsed.iter().find(|known| known.files == files) {
            return Ok(known);
        }
        let new = Box::leak(Box::new(BuiltIn::parse(files)?));
        parsed.push(new);
        Ok(new)
    }

    fn parse(files: &[File]) -> Result<BuiltIn, String> {
        let mut sources = Sources::default();
        for &(name, text) in files {
            sources.add(name, text).map_err(|fault| fault.message)?;
        }
        let sources: &Sources = Box::leak(Box::new(sources));
        let arena: &Arena = Box::leak(Box::default());
        let (declarations, _) = declarations(sources.files(), arena).map_err(|fault| short_message(&fault, sources))?;
        Ok(BuiltIn { files: files.to_vec(), sources, declarations })
    }

    pub(super) fn describe(&self, fault: &Diagnostic) -> String {
        short_message(fault, self.sources)
    }
}
