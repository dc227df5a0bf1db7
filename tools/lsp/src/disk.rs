//! The saved files, as the workspace sees them.

use std::path::{Path, PathBuf};

use hourglass_editor::Folders;
use hourglass_files as files;

/// A search ends after this many entries of folders.
const MOST_ENTRIES: usize = 10_000;

pub struct Disk;

fn is_searched(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with('.') && !["target", "node_modules"].contains(&&*name)
}

impl Folders for Disk {
    fn files_like(&self, own: &Path, top: &Path) -> Vec<PathBuf> {
        // The file's own folder is searched first, in case the search is cut short.
        let mut folders = vec![top.to_owned(), files::folder_of(own).to_owned()];
        let mut found = Vec::new();
        let mut seen = 0;
        while let Some(folder) = folders.pop().filter(|_| seen < MOST_ENTRIES) {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES) {
                let path = entry.path();
                seen += 1;
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) && is_searched(&path) {
                    folders.push(path);
                } else if path.is_file() && files::extension(&path) == files::extension(own) && path != own {
                    found.push(path);
                }
            }
        }
        found
    }

    fn read(&self, path: &Path) -> Option<Vec<u8>> {
        files::read(path).ok()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }
}
