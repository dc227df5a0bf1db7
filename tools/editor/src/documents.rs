//! The open files, whose text stands before what is saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use hourglass_plugin::Frontend;

use crate::other_files::Kind;
use crate::program::File;

/// The saved files, among which the rest of a program is looked for.
pub trait Folders {
    /// The other files under the folder `top` that have the same extension as `own`.
    fn files_like(&self, own: &Path, top: &Path) -> Vec<PathBuf>;

    /// A file's bytes.
    fn read(&self, path: &Path) -> Option<Vec<u8>>;

    /// The one name that a file has however it is reached, if there is such a file.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;
}

pub struct Document {
    pub file: File,
    pub reader: Reader,
}

pub enum Reader {
    Frontend(Arc<dyn Frontend>),
    Other(Kind),
}

pub struct Documents<'d> {
    pub open: BTreeMap<PathBuf, Document>,
    pub saved: &'d dyn Folders,
}

/// To an editor a CR ends a line wherever it is.
pub fn with_plain_line_ends(text: String) -> Rc<str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

impl Documents<'_> {
    /// A file as the editor has it, or else as it is saved.
    pub fn read(&self, path: &Path) -> Option<File> {
        if let Some(document) = self.open.get(path) {
            return Some(document.file.clone());
        }
        let text = hourglass_source::decode(&self.saved.read(path)?);
        Some(File { path: path.to_owned(), text: with_plain_line_ends(text) })
    }
}
