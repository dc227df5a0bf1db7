//! The one file that the playground may write.
//!
//! The server cannot know which pages are open, or what each was loaded with: one may be left over from another server on
//! the same port. So each save says which file it is of, and which version its text began from.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use hourglass_driver::Error;
use hourglass_files as files;
use serde::Deserialize;
use serde_json::{Value, json};

pub struct Document {
    path: PathBuf,
    /// The version that a save is taken to have begun from if it does not say: the file as it was at the start, or as the
    /// last such save left it.
    assumed: String,
}

/// What a page sends.
#[derive(Deserialize)]
pub struct Save {
    text: String,
    /// What the page was told of the file.
    path: Option<String>,
    version: Option<String>,
    /// The released form of this request has only the file's name, in place of those two.
    name: Option<String>,
}

/// What a file holds, if it exists.
fn content(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    if path.exists() { files::read(path).map(Some) } else { Ok(None) }
}

/// It depends on the content alone, so a page outlasts a restart of its server.
fn version_of(content: Option<&[u8]>) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, Error> {
        if files::is_stream(path) {
            return Err(Error::Usage(format!("`{}` is not a file that can be edited", files::name(path))));
        }
        Ok(Document { path: path.to_owned(), assumed: version_of(content(path)?.as_deref()) })
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// What tells it from every other file, even one of the same name.
    fn whole_path(&self) -> String {
        files::end_of_links(&self.path).to_string_lossy().into()
    }

    /// The file as it is now, for a page that is being loaded.
    pub fn read(&self) -> Result<Value, Error> {
        let content = content(&self.path)?;
        let text = hourglass_source::decode(content.as_deref().unwrap_or_default());
        let version = version_of(content.as_deref());
        Ok(json!({ "name": self.name(), "path": self.whole_path(), "version": version, "text": text }))
    }

    /// Writes the text, unless that would lose anything. Gives the new version.
    pub fn save(&mut self, save: &Save) -> Result<String, Error> {
        let is_this_file = match &save.path {
            Some(path) => *path == self.whole_path(),
            None => save.name == Some(self.name()),
        };
        if !is_this_file {
            return Err(Error::Usage(format!("the server is now editing another file, `{}`", self.whole_path())));
        }
        let old = content(&self.path)?;
        let old_bytes = old.as_deref().unwrap_or_default();
        // If the file has the text already, as when an answer has been lost, there is nothing to lose.
        if old.is_some() && hourglass_source::decode(old_bytes) == save.text {
            return Ok(version_of(old.as_deref()));
        }
        if version_of(old.as_deref()) != *save.version.as_ref().unwrap_or(&self.assumed) {
            let what = if old.is_some() { "changed elsewhere" } else { "moved or deleted" };
            return Err(Error::Usage(format!("`{}` has been {what} since this page read it", self.name())));
        }
        let bytes = hourglass_source::encode_like(old_bytes, &save.text).map_err(Error::Usage)?;
        files::replace(&self.path, &bytes)?;
        let version = version_of(Some(&bytes));
        if save.version.is_none() {
            self.assumed.clone_from(&version);
        }
        Ok(version)
    }
}
