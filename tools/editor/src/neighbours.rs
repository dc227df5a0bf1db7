//! Finds the other files of a program, without a project file.
//!
//! A folder may hold one program or many. A file joins a program if one mentions a name that the other declares at its
//! top level, and they declare no name alike: so a library joins each of its users, but no `Main` joins another. A file in
//! another folder must also be linked by a folder's name, as packages are; one that is named as `folder.Name` or
//! `folder.*` joins whatever other folders declare.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::documents::Documents;
use crate::places::is_letter;
use crate::program::{Compiled, File, Program};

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

/// Two files that declare one name, either of which could be the one that a program means.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rival {
    pub chosen: PathBuf,
    pub other: PathBuf,
    pub name: String,
}

/// The words of a text, and its pairs such as `util.List` and `util.*`.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let pair = move |(dot, _)| {
        let before: &str = &text[..dot];
        let after: &str = &text[dot + 1..];
        let rest = after.strip_prefix('*').unwrap_or_else(|| after.trim_start_matches(is_letter));
        &text[before.trim_end_matches(is_letter).len()..text.len() - rest.len()]
    };
    text.split(|character| !is_letter(character))
        .filter(|word| !word.is_empty())
        .chain(text.match_indices('.').map(pair))
}

fn folder_name(path: &Path) -> &str {
    path.parent().and_then(Path::file_name).and_then(|name| name.to_str()).unwrap_or_default()
}

/// A file is nearer if it shares more of its path, and then if it is less deep.
fn distance(from: &Path, to: &Path) -> impl Ord + use<> {
    (Reverse(to.iter().zip(from).take_while(|(one, other)| one == other).count()), to.iter().count())
}

impl Summary {
    /// The names at the top level of a file, which the front end finds.
    fn declared(&self, like: &Program) -> &[Box<str>] {
        self.declared.get_or_init(|| {
            let compiled = like.with_files(vec![self.file.clone()]).compile();
            let mut end = 0;
            let outermost = compiled.editing.declarations.iter().filter(|declared| {
                let is_outside = declared.span.start >= end;
                end = end.max(declared.span.end);
                is_outside
            });
            outermost.map(|declared| compiled.sources.text(declared.name).into()).collect()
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

    /// Reads the files around one, unless that has been done since the folders were last forgotten.
    pub fn look_around(&mut self, own: &File, root: Option<&Path>, documents: &Documents) {
        if self.nearby.contains_key(&own.path) {
            return;
        }
        let top = root.filter(|root| own.path.starts_with(root)).or(own.path.parent());
        let mut paths = top.map(|top| documents.saved.files_like(&own.path, top)).unwrap_or_default();
        paths.sort_by_cached_key(|path| (distance(&own.path, path), path.clone()));
        paths.dedup();
        // Of two that could serve, the one that is being edited is likelier than an old copy beside it.
        for folder in paths.chunk_by_mut(|one, other| one.parent() == other.parent()) {
            folder.sort_by_key(|path| !documents.open.contains_key(path));
        }
        let all = [own.clone()].into_iter().chain(paths.iter().filter_map(|path| documents.read(path)));
        let all = all.map(|file| self.summary(&file)).collect();
        self.nearby.insert(own.path.clone(), all);
    }

    /// The files that belong with a program's only one, and that one.
    pub fn program_of(&self, alone: &Program) -> Vec<PathBuf> {
        let own = &alone.files[0];
        match self.nearby.get(&own.path).map(Vec::as_slice) {
            Some([first, others @ ..]) if !others.is_empty() => paths(&gather(first, words(&own.text), others, alone)),
            _ => vec![own.path.clone()],
        }
    }

    /// The other programs that use some file of one, as each user of a library does.
    pub fn sharing_with(&self, program: &Program) -> Vec<Vec<PathBuf>> {
        let Some(all) = self.nearby.get(&program.files[program.current].path) else { return Vec::new() };
        let is_member = |summary: &Summary| program.files.iter().any(|file| file.path == summary.file.path);
        let members: Vec<_> = all.iter().filter(|summary| is_member(summary)).collect();
        let mut found: Vec<Vec<PathBuf>> = Vec::new();
        for user in all.iter().filter(|summary| !is_member(summary)) {
            let is_used = |member: &&Rc<Summary>| {
                let names = member.declared(program);
                names.iter().any(|name| user.words.contains(name))
                    && !names.iter().any(|name| user.declared(program).contains(name))
            };
            if members.iter().any(is_used) && !found.iter().flatten().any(|path| *path == user.file.path) {
                let files = gather(user, user.words.iter().map(|word| &**word), all, program);
                if files.iter().any(|file| is_member(file)) {
                    found.push(paths(&files));
                }
            }
        }
        found
    }

    /// The files that could serve a program as well as one that it has. `asked` has the file that was looked around.
    pub fn rivals(&self, asked: &Program, compiled: &Compiled) -> BTreeSet<Rival> {
        let Some(all) = self.nearby.get(&asked.files[asked.current].path) else { return BTreeSet::new() };
        let files = &compiled.program.files;
        let (members, others): (Vec<_>, Vec<_>) =
            all.iter().partition(|summary| files.iter().any(|file| file.path == summary.file.path));
        let declares = |summary: &Summary, name: &str| {
            summary.words.contains(name) && summary.declared(asked).iter().any(|declared| **declared == *name)
        };
        let mut rivals = BTreeSet::new();
        for (user, chosen, name) in compiled.uses_between_files() {
            let user = &files[user].path;
            let chosen = &files[chosen].path;
            let is_as_near = |path: &Path| {
                folder_name(path) == folder_name(chosen) && distance(user, path) <= distance(user, chosen)
            };
            for other in others.iter().filter(|other| is_as_near(&other.file.path) && declares(other, name)) {
                let mut rest = members.iter().filter(|member| member.file.path != *chosen);
                if !rest.any(|member| other.declared(asked).iter().any(|name| declares(member, name))) {
                    rivals.insert(Rival { chosen: chosen.clone(), other: other.file.path.clone(), name: name.into() });
                }
            }
        }
        rivals
    }
}

fn paths(summaries: &[&Summary]) -> Vec<PathBuf> {
    summaries.iter().map(|summary| summary.file.path.clone()).collect()
}

/// The program that grows from one file, which now has some words.
fn gather<'s>(
    first: &'s Summary,
    words: impl Iterator<Item = &'s str>,
    others: &'s [Rc<Summary>],
    like: &Program,
) -> Vec<&'s Summary> {
    let mut program = Gathering {
        like,
        members: Vec::new(),
        folders: Vec::new(),
        mentioned: FxHashSet::default(),
        declared: FxHashMap::default(),
    };
    program.take(first, words);
    let mut waiting: Vec<&Summary> =
        others.iter().map(|other| &**other).filter(|other| other.file.path != first.file.path).collect();
    loop {
        let before = waiting.len();
        waiting.retain(|candidate| {
            let joins = program.wants(candidate);
            if joins {
                program.take(candidate, candidate.words.iter().map(|word| &**word));
            }
            !joins
        });
        if waiting.len() == before {
            return program.members;
        }
    }
}

/// A program, as far as its files have been found.
struct Gathering<'s, 'p> {
    like: &'p Program,
    members: Vec<&'s Summary>,
    /// One file of each folder.
    folders: Vec<&'s Path>,
    mentioned: FxHashSet<&'s str>,
    /// Each top-level name, with the names of the folders that declare it.
    declared: FxHashMap<&'s str, Vec<&'s str>>,
}

impl<'s> Gathering<'s, '_> {
    fn wants(&self, candidate: &Summary) -> bool {
        let path = &candidate.file.path;
        let folder = folder_name(&candidate.file.path);
        let is_linked =
            |member: &&Path| member.parent() == path.parent() || candidate.words.contains(folder_name(member));
        if !self.mentioned.contains(folder) && !self.folders.iter().any(is_linked) {
            return false;
        }
        let names = || candidate.declared(self.like).iter().map(|name| &**name);
        if names().chain(["*"]).any(|name| self.mentioned.contains(&*format!("{folder}.{name}"))) {
            return !names().any(|name| self.declared.get(name).is_some_and(|folders| folders.contains(&folder)));
        }
        let is_used = names().any(|name| self.mentioned.contains(name));
        let is_user = || candidate.words.iter().any(|word| self.declared.contains_key(&**word));
        !names().any(|name| self.declared.contains_key(name)) && (is_used || is_user())
    }

    fn take(&mut self, member: &'s Summary, words: impl Iterator<Item = &'s str>) {
        let path = &member.file.path;
        for name in member.declared(self.like) {
            self.declared.entry(name).or_default().push(folder_name(path));
        }
        if !self.folders.iter().any(|known| known.parent() == path.parent()) {
            self.folders.push(path);
        }
        self.mentioned.extend(words);
        self.members.push(member);
    }
}
