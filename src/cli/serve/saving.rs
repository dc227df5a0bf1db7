//! The one file that the live page may write.

use std::path::{Path, PathBuf};

use hourglass_source::Sources;
use serde_json::{Value, json};

use crate::Error;
use crate::cli::files;

pub struct Document {
    path: PathBuf,
    /// What it held when the page last read or wrote it. Nothing, if it did not exist.
    known: Option<Vec<u8>>,
}

fn content(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    if path.exists() { files::read(path).map(Some) } else { Ok(None) }
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, Error> {
        if files::is_stream(path) {
            return Err(Error::Usage(format!("`{}` is not a file that can be edited", files::name(path))));
        }
        Ok(Document { path: path.to_owned(), known: content(path)? })
    }

    /// Its name and its text as they are now, for a page that is being loaded.
    pub fn reread(&mut self) -> Value {
        if let Ok(now) = content(&self.path) {
            self.known = now;
        }
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        json!({ "name": name, "text": hourglass_source::decode(self.known.as_deref().unwrap_or_default()) })
    }

    /// Keeps its line ends, and its eight-bit encoding if the text fits that. It will not undo another program's change.
    pub fn save(&mut self, text: &str) -> Result<(), Error> {
        if content(&self.path)? != self.known {
            let name = files::name(&self.path);
            return Err(Error::Usage(format!(
                "`{name}` has been changed elsewhere; copy your text, and load the page again"
            )));
        }
        let mut sources = Sources::default();
        let as_before = sources.add("", self.known.as_deref().unwrap_or_default()).map(|file| file.as_saved(text));
        let bytes =
            as_before.ok().filter(|bytes| hourglass_source::decode(bytes) == text).unwrap_or_else(|| text.into());
        files::write_all(&[(self.path.clone(), bytes.clone())], &[])?;
        self.known = Some(bytes);
        Ok(())
    }
}
