//! Renaming. The result is compiled before it is offered: it must have no new error, and each name must mean what it did.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use hourglass_source::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::Answer;
use super::navigation::{name_at, namesakes, shared_namesakes};
use super::places::{Position, uri_of};
use super::survey::{Program, Survey};

/// The name at a position, if it can be changed.
fn name_to_change(survey: &Survey, position: Position) -> Result<Span, String> {
    let name = name_at(survey, position).ok_or("there is no name here that the program declares")?;
    if namesakes(survey, [name]).iter().any(|&each| survey.file_of(each).is_none()) {
        return Err(format!("`{}` is the library's name", survey.sources.text(name)));
    }
    if !survey.program.parses() {
        return Err("mend the syntax errors first, since they may hide some of its uses".into());
    }
    Ok(name)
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

/// `surveys` are of the current file's program, and then of those that share files with it.
pub fn rename(surveys: &[Rc<Survey>], position: Position, new: &str, renames_files: bool) -> Answer {
    let name = name_to_change(&surveys[0], position)?;
    let old = surveys[0].sources.text(name);
    let mut renaming = Renaming { old, new, renames_files, edits: BTreeMap::new(), moves: BTreeMap::new() };
    for (survey, names) in shared_namesakes(surveys, name) {
        renaming.include(survey, &names)?;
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
