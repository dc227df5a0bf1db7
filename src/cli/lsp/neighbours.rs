//! Finds the other files of a program, without a project file.
//!
//! A folder may hold one program or many. A file joins a program if one mentions a name that the other declares at its
//! top level, and they declare no name alike: so a library joins each of its users, but no `Main` joins another. A file in
//! another folder must also be linked by a folder's name, as packages are.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{File, Program};
use crate::cli::files;

/// The search ends after this many entries of folders.
const MOST_ENTRIES: usize = 10_000;

struct Summary {
    file: File,
    words: FxHashSet<Box<str>>,
    declared: OnceCell<Vec<Box<str>>>,
}

#[derive(Default)]
pub struct Neighbours {
    /// For each file that has been asked about, itself and then the others of its kind, nearest first.
    nearby: FxHashMap<PathBuf, Vec<Rc<Summary>>>,
    summaries: FxHashMap<PathBuf, Rc<Summary>>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_').filter(|word| !word.is_empty())
}

fn folder_name(path: &Path) -> &str {
    files::folder_of(path).file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

/// The files under a folder that have the same extension as one, nearest to it first.
fn files_like(own: &Path, top: &Path) -> Vec<PathBuf> {
    let (mut folders, mut found, mut seen) = (vec![top.to_owned(), files::folder_of(own).to_owned()], Vec::new(), 0);
    while let Some(folder) = folders.pop().filter(|_| seen < MOST_ENTRIES) {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES) {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            seen += 1;
            if is_folder && !name.starts_with('.') && !["target", "node_modules"].contains(&&*name) {
                folders.push(path);
            } else if path.is_file() && files::extension(&path) == files::extension(own) && path != own {
                found.push(path);
            }
        }
    }
    let shared = |path: &Path| path.iter().zip(own).take_while(|(one, other)| one == other).count();
    found.sort_by_cached_key(|path| (std::cmp::Reverse(shared(path)), path.iter().count(), path.clone()));
    found.dedup();
    found
}

impl Summary {
    /// The names at the top level of a file, which the front end finds.
    fn declared(&self, like: &Program) -> &[Box<str>] {
        self.declared.get_or_init(|| {
            let survey = Program { files: vec![self.file.clone()], current: 0, ..like.clone() }.survey(None);
            let mut end = 0;
            let outermost = survey.editing.declarations.iter().filter(|declared| {
                let is_outside = declared.span.start >= end;
                end = end.max(declared.span.end);
                is_outside
            });
            outermost.map(|declared| survey.sources.text(declared.name).into()).collect()
        })
    }
}

impl Neighbours {
    pub fn forget_folders(&mut self) {
        self.nearby.clear();
    }

    fn summary(&mut self, file: &File) -> Rc<Summary> {
        let known = self.summaries.get(&file.path).filter(|summary| summary.file == *file).cloned();
        let summary = known.unwrap_or_else(|| {
            let words = FxHashSet::from_iter(words(&file.text)).into_iter().map(Box::from).collect();
            Rc::new(Summary { file: file.clone(), words, declared: OnceCell::new() })
        });
        self.summaries.insert(file.path.clone(), summary.clone());
        summary
    }

    /// The files that belong with a program's only one. What each declares is as it was when a file was last opened or saved.
    pub fn of(&mut self, alone: &Program, root: Option<&Path>, read: &dyn Fn(&Path) -> Option<File>) -> Vec<PathBuf> {
        let own = &alone.files[0];
        if !self.nearby.contains_key(&own.path) {
            let top = root.filter(|root| own.path.starts_with(root)).unwrap_or(files::folder_of(&own.path));
            let all =
                [own.clone()].into_iter().chain(files_like(&own.path, top).into_iter().filter_map(|path| read(&path)));
            let all = all.map(|file| self.summary(&file)).collect();
            self.nearby.insert(own.path.clone(), all);
        }
        let [first, others @ ..] = &self.nearby[&own.path][..] else { return Vec::new() };
        if others.is_empty() {
            return Vec::new();
        }
        let mut mentioned: FxHashSet<&str> = words(&own.text).collect();
        let mut declared: FxHashSet<&str> = first.declared(alone).iter().map(|name| &**name).collect();
        let (mut folders, mut waiting, mut taken) = (vec![&*own.path], Vec::from_iter(others), Vec::new());
        loop {
            let before = taken.len();
            waiting.retain(|&summary| {
                let file = &summary.file;
                let is_linked = |member: &&Path| {
                    member.parent() == file.path.parent() || summary.words.contains(folder_name(member))
                };
                if !mentioned.contains(folder_name(&file.path)) && !folders.iter().any(is_linked) {
                    return true;
                }
                let names = summary.declared(alone);
                if names.iter().any(|name| declared.contains(&**name)) {
                    return false;
                }
                if !names.iter().any(|name| mentioned.contains(&**name))
                    && !declared.iter().any(|name| summary.words.contains(*name))
                {
                    return true;
                }
                declared.extend(names.iter().map(|name| &**name));
                mentioned.extend(summary.words.iter().map(|word| &**word));
                if !folders.iter().any(|member| member.parent() == file.path.parent()) {
                    folders.push(&file.path);
                }
                taken.push(file.path.clone());
                false
            });
            if taken.len() == before {
                return taken;
            }
        }
    }
}
