//! The open files, whose text stands before what is saved.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use hourglass_files as files;
use hourglass_plugin::Frontend;

use super::other_files::Kind;
use super::places::uri_of;
use super::survey::File;

pub struct Document {
    pub file: File,
    pub reader: Reader,
}

pub enum Reader {
    Frontend(Arc<dyn Frontend>),
    Other(Kind),
}

#[derive(Default)]
pub struct Documents {
    pub by_uri: BTreeMap<String, Document>,
}

/// To the protocol a CR ends a line wherever it is.
pub fn with_plain_line_ends(text: String) -> Rc<str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

impl Documents {
    pub fn open_at(&self, path: &Path) -> Option<&File> {
        self.by_uri.values().map(|document| &document.file).find(|file| file.path == path)
    }

    /// A file as the editor has it, or else as it is saved.
    pub fn read(&self, path: &Path) -> Option<File> {
        self.open_at(path).cloned().or_else(|| {
            let text = hourglass_source::decode(&files::read(path).ok()?);
            Some(File { uri: uri_of(path), path: path.to_owned(), text: with_plain_line_ends(text) })
        })
    }
}
