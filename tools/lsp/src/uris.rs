//! The protocol names files by URI, and the workspace by path.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// How the editor has spelt each file that it has opened. A path has many URIs, and an editor knows only its own.
#[derive(Default)]
pub struct Uris(BTreeMap<PathBuf, String>);

impl Uris {
    pub fn remember(&mut self, uri: &str) {
        self.0.insert(path_of(uri), uri.to_owned());
    }

    pub fn of(&self, path: &Path) -> String {
        self.0.get(path).cloned().unwrap_or_else(|| {
            let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
        })
    }
}

/// The URI of a text that has no file, such as `untitled:1`, is its own path.
pub fn path_of(uri: &str) -> PathBuf {
    let decoded = uri.strip_prefix("file://").and_then(|path| percent_decode_str(path).decode_utf8().ok());
    match decoded {
        // On Windows the path in `file:///C:/x` starts after the slash.
        Some(path) if cfg!(windows) => path.trim_start_matches('/').into(),
        Some(path) => path.into_owned().into(),
        None => uri.into(),
    }
}
