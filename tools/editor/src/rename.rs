//! Renaming. The result is compiled before it is offered: it must have no new error, and each name must mean what it did.
//! When in doubt it is refused, with the reason.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use hourglass_source::{Diagnostic, Severity, Span};

use crate::documents::Folders;
use crate::navigation::{name_at, namesakes, shared_namesakes};
use crate::neighbours::Rival;
use crate::places::{Position, Range};
use crate::program::{Compiled, Program};
use crate::workspace::Workspace;

/// The changes that a renaming comes to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Renamed {
    /// The pieces of each file where the new name is to stand.
    pub edits: BTreeMap<PathBuf, Vec<Range>>,
    /// The new path of each file that must then move.
    pub moves: BTreeMap<PathBuf, PathBuf>,
}

/// The name at a position, if it can be changed.
pub fn name_to_change(compiled: &Compiled, position: Position) -> Result<Span, String> {
    let name = name_at(compiled, position).ok_or("there is no name here that the program declares")?;
    check_free(compiled, &namesakes(compiled, [name]))?;
    if !compiled.program.parses() {
        return Err("mend the syntax errors first, since they may hide some of its uses".into());
    }
    Ok(name)
}

/// Whether the spelling of some names is the program's to choose.
fn check_free(compiled: &Compiled, names: &BTreeSet<Span>) -> Result<(), String> {
    if let Some(&name) = names.iter().find(|&&name| compiled.file_of(name).is_none()) {
        return Err(format!("`{}` is the library's name", compiled.sources.text(name)));
    }
    match compiled.editing.fixed.iter().find(|(name, _)| names.contains(name)) {
        Some((name, reason)) => Err(format!("`{}` must keep its name: {reason}", compiled.sources.text(*name))),
        None => Ok(()),
    }
}

/// A change that reaches from a file to another is right only if they belong together.
fn check_certain(rival: &Rival, changed: &BTreeSet<&Path>) -> Result<(), String> {
    let both = [&*rival.chosen, &*rival.other];
    if changed.len() == 1 || !both.iter().any(|path| changed.contains(path)) {
        return Ok(());
    }
    let [one, other] = both.map(Path::display);
    Err(format!(
        "`{one}` and `{other}` both declare `{}`, so either may be part of this program; \
        move one away, or name the program's files after `lsp`",
        rival.name
    ))
}

/// Which name refers to which, each by its rank among them all, which renaming does not change.
fn bindings(compiled: &Compiled) -> BTreeSet<[usize; 2]> {
    let pairs = || compiled.editing.references.iter().map(|reference| [reference.used, reference.declared]);
    let declared = compiled.editing.declarations.iter().map(|declared| declared.name);
    let all = Vec::from_iter(pairs().flatten().chain(declared).collect::<BTreeSet<_>>());
    pairs().map(|pair| pair.map(|name| all.partition_point(|&other| other < name))).collect()
}

fn errors(compiled: &Compiled) -> Vec<&Diagnostic> {
    compiled.diagnostics.shown().iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
}

/// Why a spelling has more meaning to the language after a renaming than before, if it has.
fn newly_fixed<'s>(before: &Compiled, after: &'s Compiled, new: &str) -> Option<&'s str> {
    let is_new = |compiled: &Compiled, name| compiled.sources.text(name) == new;
    let known = before.editing.fixed.iter().filter(|(name, _)| is_new(before, *name)).count();
    after.editing.fixed.iter().filter(|(name, _)| is_new(after, *name)).nth(known).map(|(_, reason)| &**reason)
}

/// A token with some spelling that is neither a declaration nor a known use of one.
fn unresolved(compiled: &Compiled, spelling: &str) -> Option<Span> {
    let declared = compiled.editing.declarations.iter().map(|declared| declared.name);
    let known: BTreeSet<_> =
        compiled.editing.references.iter().map(|reference| reference.used).chain(declared).collect();
    let mut tokens = compiled.views.tokens.iter().map(|token| token.1);
    tokens.find(|&span| compiled.sources.text(span) == spelling && !known.contains(&span))
}

/// A renaming, as far as it has been worked out.
struct Renaming<'r> {
    old: &'r str,
    new: &'r str,
    moves_files: bool,
    folders: &'r dyn Folders,
    changes: Renamed,
}

pub fn rename(
    workspace: &Workspace,
    program: &Program,
    position: Position,
    new: &str,
    moves_files: bool,
) -> Result<Renamed, String> {
    // The change must be right for each program that shares a file with this one, and for each that they might be.
    let mut compilations = workspace.compilations(program);
    let name = name_to_change(&compilations[0], position)?;
    let (rivals, variants): (Vec<_>, Vec<_>) =
        compilations.iter().flat_map(|each| workspace.rivals(program, each)).unzip();
    compilations.extend(variants);

    let changes = shared_namesakes(&compilations, name);
    let mut changed_files = BTreeSet::new();
    for (compiled, names) in &changes {
        check_free(compiled, names)?;
        let indexes = names.iter().filter_map(|&name| compiled.file_of(name));
        changed_files.extend(indexes.map(|index| &*compiled.program.files[index].path));
    }
    rivals.iter().try_for_each(|rival| check_certain(rival, &changed_files))?;

    let old = compilations[0].sources.text(name);
    let mut renaming = Renaming { old, new, moves_files, folders: workspace.folders(), changes: Renamed::default() };
    for (compiled, names) in &changes {
        renaming.include(compiled, names)?;
    }
    Ok(renaming.changes)
}

impl Renaming<'_> {
    /// Changes some names of one program, and checks the result.
    fn include(&mut self, compiled: &Compiled, names: &BTreeSet<Span>) -> Result<(), String> {
        let old = self.old;
        let new = self.new;
        let before = compiled.program.check();
        let hidden = unresolved(compiled, old).filter(|_| before.diagnostics.has_errors());
        if let Some(place) = hidden.and_then(|span| compiled.sources.locate(span)) {
            let file = place.file.name();
            let line = place.line;
            return Err(format!("mend the errors first, since they hide what `{old}` means at {file}:{line}"));
        }

        let mut renamed = self.edit(compiled, names);
        let mut after = renamed.check();
        if self.moves_files && errors(&after).len() > errors(&before).len() {
            self.move_files(&mut renamed);
            after = renamed.check();
        }
        let is_new =
            |error: &&Diagnostic| errors(&before).iter().all(|known| known.message.replace(old, new) != *error.message);
        if let Some(error) =
            errors(&after).into_iter().find(is_new).filter(|_| errors(&after).len() > errors(&before).len())
        {
            return Err(format!("`{new}` would not do: {}", error.message));
        }
        let result = renamed.compile();
        if !result.views.tokens.iter().any(|token| result.sources.text(token.1) == new) {
            return Err(format!("`{new}` would not do: it is not one name"));
        }
        if let Some(reason) = newly_fixed(compiled, &result, new) {
            return Err(format!("`{new}` would not do: {reason}"));
        }
        if bindings(&result) != bindings(compiled)
            || result.editing.declarations.len() != compiled.editing.declarations.len()
        {
            return Err(format!("`{new}` would not do: some name would no longer mean what it does"));
        }
        Ok(())
    }

    fn edit(&mut self, compiled: &Compiled, names: &BTreeSet<Span>) -> Program {
        let mut renamed = compiled.program.clone();
        for (index, (file, source)) in renamed.files.iter_mut().zip(compiled.sources.files()).enumerate() {
            let here: Vec<_> = names.iter().copied().filter(|&name| compiled.file_of(name) == Some(index)).collect();
            let mut text = source.text().to_owned();
            for &name in here.iter().rev() {
                text.replace_range(source.range(name), self.new);
            }
            file.text = text.into();
            if !here.is_empty() {
                self.changes.edits.insert(file.path.clone(), here.iter().map(|&name| compiled.range(name)).collect());
            }
        }
        renamed
    }

    fn move_files(&mut self, renamed: &mut Program) {
        for file in &mut renamed.files {
            let path = file.path.with_file_name(self.new).with_extension(file.path.extension().unwrap_or_default());
            let bears_name = file.path.file_stem().is_some_and(|stem| stem == self.old);
            if bears_name && self.changes.edits.contains_key(&file.path) && self.folders.real_path(&path).is_none() {
                self.changes.moves.insert(file.path.clone(), path.clone());
                file.path = path;
            }
        }
    }
}
