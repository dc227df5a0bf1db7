//! Renaming. The result is compiled before it is offered: it must have no new error, and each name must mean what it did.
//! When in doubt it is refused, with the reason.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hourglass_source::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::Answer;
use super::capabilities::Editor;
use super::navigation::{name_at, namesakes, shared_namesakes};
use super::neighbours::Rival;
use super::places::{Position, uri_of};
use super::survey::{Program, Survey};
use super::workspace::Workspace;

/// The name at a position, if it can be changed.
fn name_to_change(survey: &Survey, position: Position) -> Result<Span, String> {
    let name = name_at(survey, position).ok_or("there is no name here that the program declares")?;
    check_free(survey, &namesakes(survey, [name]))?;
    if !survey.program.parses() {
        return Err("mend the syntax errors first, since they may hide some of its uses".into());
    }
    Ok(name)
}

/// Whether the spelling of some names is the program's to choose.
fn check_free(survey: &Survey, names: &BTreeSet<Span>) -> Result<(), String> {
    if let Some(&name) = names.iter().find(|&&name| survey.file_of(name).is_none()) {
        return Err(format!("`{}` is the library's name", survey.sources.text(name)));
    }
    match survey.editing.fixed.iter().find(|(name, _)| names.contains(name)) {
        Some((name, reason)) => Err(format!("`{}` must keep its name: {reason}", survey.sources.text(*name))),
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

pub fn prepare(survey: &Survey, position: Position) -> Answer {
    name_to_change(survey, position).map(|name| survey.range(name))
}

/// Which name refers to which, each by its rank among them all, which renaming does not change.
fn bindings(survey: &Survey) -> BTreeSet<[usize; 2]> {
    let pairs = || survey.editing.references.iter().map(|reference| [reference.used, reference.declared]);
    let declared = survey.editing.declarations.iter().map(|declared| declared.name);
    let all = Vec::from_iter(pairs().flatten().chain(declared).collect::<BTreeSet<_>>());
    pairs().map(|pair| pair.map(|name| all.partition_point(|&other| other < name))).collect()
}

fn errors(survey: &Survey) -> Vec<&Diagnostic> {
    survey.diagnostics.shown().iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
}

/// Why a spelling has more meaning to the language after a renaming than before, if it has.
fn newly_fixed<'s>(before: &Survey, after: &'s Survey, new: &str) -> Option<&'s str> {
    let is_new = |survey: &Survey, name| survey.sources.text(name) == new;
    let known = before.editing.fixed.iter().filter(|(name, _)| is_new(before, *name)).count();
    after.editing.fixed.iter().filter(|(name, _)| is_new(after, *name)).nth(known).map(|(_, reason)| &**reason)
}

/// A token with some spelling that is neither a declaration nor a known use of one.
fn unresolved(survey: &Survey, spelling: &str) -> Option<Span> {
    let declared = survey.editing.declarations.iter().map(|declared| declared.name);
    let known: BTreeSet<_> = survey.editing.references.iter().map(|reference| reference.used).chain(declared).collect();
    let mut tokens = survey.views.tokens.iter().map(|token| token.1);
    tokens.find(|&span| survey.sources.text(span) == spelling && !known.contains(&span))
}

/// A renaming, and the changes that it comes to, each by its file's URI.
struct Renaming<'r> {
    old: &'r str,
    new: &'r str,
    /// Whether the editor can rename a file that bears the name which it declares.
    renames_files: bool,
    edits: BTreeMap<String, Value>,
    moves: BTreeMap<String, String>,
}

pub fn rename(workspace: &Workspace, program: &Program, position: Position, new: &str, editor: Editor) -> Answer {
    // The change must be right for each program that shares a file with this one, and for each that they might be.
    let mut surveys = workspace.surveys(program);
    let name = name_to_change(&surveys[0], position)?;
    let (rivals, variants): (Vec<_>, Vec<_>) = surveys.iter().flat_map(|each| workspace.rivals(program, each)).unzip();
    surveys.extend(variants);

    let changes = shared_namesakes(&surveys, name);
    let mut changed_files = BTreeSet::new();
    for (survey, names) in &changes {
        check_free(survey, names)?;
        let indexes = names.iter().filter_map(|&name| survey.file_of(name));
        changed_files.extend(indexes.map(|index| &*survey.program.files[index].path));
    }
    rivals.iter().try_for_each(|rival| check_certain(rival, &changed_files))?;

    let (old, renames_files) = (surveys[0].sources.text(name), editor.renames_files);
    let mut renaming = Renaming { old, new, renames_files, edits: BTreeMap::new(), moves: BTreeMap::new() };
    for (survey, names) in &changes {
        renaming.include(survey, names)?;
    }
    let Renaming { edits, moves, .. } = renaming;
    if moves.is_empty() {
        return Ok(json!({ "changes": edits }));
    }
    let edits =
        edits.iter().map(|(uri, edits)| json!({ "textDocument": { "uri": uri, "version": null }, "edits": edits }));
    let moves = moves.iter().map(|(old, new)| json!({ "kind": "rename", "oldUri": old, "newUri": new }));
    Ok(json!({ "documentChanges": edits.chain(moves).collect::<Value>() }))
}

impl Renaming<'_> {
    /// Changes some names of one program, and checks the result.
    fn include(&mut self, survey: &Survey, names: &BTreeSet<Span>) -> Result<(), String> {
        let (old, new, before) = (self.old, self.new, survey.program.check());
        let hidden = unresolved(survey, old).filter(|_| before.diagnostics.has_errors());
        if let Some(place) = hidden.and_then(|span| survey.sources.locate(span)) {
            let (file, line) = (place.file.name(), place.line);
            return Err(format!("mend the errors first, since they hide what `{old}` means at {file}:{line}"));
        }

        let mut renamed = self.edit(survey, names);
        let mut after = renamed.check();
        if self.renames_files && errors(&after).len() > errors(&before).len() {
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
        let result = renamed.survey(None);
        if !result.views.tokens.iter().any(|token| result.sources.text(token.1) == new) {
            return Err(format!("`{new}` would not do: it is not one name"));
        }
        if let Some(reason) = newly_fixed(survey, &result, new) {
            return Err(format!("`{new}` would not do: {reason}"));
        }
        if bindings(&result) != bindings(survey)
            || result.editing.declarations.len() != survey.editing.declarations.len()
        {
            return Err(format!("`{new}` would not do: some name would no longer mean what it does"));
        }
        Ok(())
    }

    fn edit(&mut self, survey: &Survey, names: &BTreeSet<Span>) -> Program {
        let mut renamed = survey.program.clone();
        for (index, (file, source)) in renamed.files.iter_mut().zip(survey.sources.files()).enumerate() {
            let here: Vec<_> = names.iter().copied().filter(|&name| survey.file_of(name) == Some(index)).collect();
            let mut text = source.text().to_owned();
            for &name in here.iter().rev() {
                text.replace_range(source.range(name), self.new);
            }
            file.text = text.into();
            if !here.is_empty() {
                let changes = here.iter().map(|&name| json!({ "range": survey.range(name), "newText": self.new }));
                self.edits.insert(file.uri.clone(), changes.collect());
            }
        }
        renamed
    }

    fn move_files(&mut self, renamed: &mut Program) {
        for file in &mut renamed.files {
            let path = file.path.with_file_name(self.new).with_extension(file.path.extension().unwrap_or_default());
            let bears_name = file.path.file_stem().is_some_and(|stem| stem == self.old);
            if bears_name && self.edits.contains_key(&file.uri) && !path.exists() {
                self.moves.insert(file.uri.clone(), uri_of(&path));
                file.path = path;
            }
        }
    }
}
