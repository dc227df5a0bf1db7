//! Renaming. The result is compiled before it is offered: it must have no new error, and each name must mean what it did.

use std::collections::BTreeSet;

use hourglass_source::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::Answer;
use super::navigation::{name_at, namesakes};
use super::places::{Position, uri_of};
use super::survey::Survey;

/// The name at a position, and all that would change with it.
fn names_to_change(survey: &Survey, position: Position) -> Result<(Span, BTreeSet<Span>), String> {
    let name = name_at(survey, position).ok_or("there is no name here that the program declares")?;
    let names = namesakes(survey, name);
    if names.iter().any(|&each| survey.file_of(each).is_none()) {
        return Err(format!("`{}` is the library's name", survey.sources.text(name)));
    }
    if !survey.program.parses() {
        return Err("mend the syntax errors first, since they may hide some of its uses".into());
    }
    Ok((name, names))
}

pub fn prepare(survey: &Survey, position: Position) -> Answer {
    names_to_change(survey, position).map(|(name, _)| survey.range(name))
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

/// Where a file bears the name that it declares, it is renamed too, if the editor can do that.
pub fn rename(survey: &Survey, position: Position, new: &str, renames_files: bool) -> Answer {
    let (name, names) = names_to_change(survey, position)?;
    let (old, mut renamed) = (survey.sources.text(name), survey.program.clone());
    let (mut edits, mut moves) = (Vec::new(), Vec::new());
    for (index, (file, source)) in renamed.files.iter_mut().zip(survey.sources.files()).enumerate() {
        let here: Vec<_> = names.iter().copied().filter(|&name| survey.file_of(name) == Some(index)).collect();
        let mut text = source.text().to_owned();
        for &name in here.iter().rev() {
            text.replace_range(source.range(name), new);
        }
        file.text = text.into();
        if !here.is_empty() {
            let changes = here.iter().map(|&name| json!({ "range": survey.range(name), "newText": new }));
            edits.push((file.uri.clone(), changes.collect::<Value>()));
        }
    }
    let (before, mut after) = (survey.program.check(), renamed.check());
    if renames_files && errors(&after).len() > errors(&before).len() {
        for file in renamed.files.iter_mut().filter(|file| file.path.file_stem().is_some_and(|stem| stem == old)) {
            let path = file.path.with_file_name(new).with_extension(file.path.extension().unwrap_or_default());
            if !path.exists() {
                moves.push(json!({ "kind": "rename", "oldUri": file.uri, "newUri": uri_of(&path) }));
                file.path = path;
            }
        }
        after = renamed.check();
    }

    let is_new =
        |error: &&&Diagnostic| errors(&before).iter().all(|known| known.message.replace(old, new) != *error.message);
    if let Some(error) = errors(&after).iter().find(is_new).filter(|_| errors(&after).len() > errors(&before).len()) {
        return Err(format!("`{new}` would not do: {}", error.message));
    }
    if bindings(&renamed.survey(None)) != bindings(survey) {
        return Err(format!("`{new}` would not do: some name would no longer mean what it does"));
    }
    if moves.is_empty() {
        return Ok(json!({ "changes": edits.into_iter().collect::<Value>() }));
    }
    let edits = edits
        .into_iter()
        .map(|(uri, edits)| json!({ "textDocument": { "uri": uri, "version": null }, "edits": edits }));
    Ok(json!({ "documentChanges": edits.chain(moves).collect::<Value>() }))
}
