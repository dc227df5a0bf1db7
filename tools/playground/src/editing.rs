//! The editor's questions. They have the same answers here as in the language server.

use std::path::{Path, PathBuf};

use hourglass_driver::{Error, Registry};
use hourglass_editor::{Choices, Folders, Position, Workspace};
use serde_json::{Value, json};

use crate::work::Work;

/// All the work's files are open, and there are no others.
struct NoFolders;

impl Folders for NoFolders {
    fn files_like(&self, _: &Path, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    fn read(&self, _: &Path) -> Option<Vec<u8>> {
        None
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        Some(path.to_owned())
    }
}

/// Asks about one of the work's files. What is in no language has no answer.
fn ask(
    registry: &Registry,
    work: &Work,
    file: usize,
    question: impl FnOnce(&mut Workspace, &Path) -> Option<Value>,
) -> Result<Value, Error> {
    if registry.frontend(&work.language).is_err() {
        return Ok(Value::Null);
    }
    let mut choices = Choices::default();
    choices.language = Some(work.language.clone());
    choices.options = work.options.clone();
    choices.program = work.files.iter().map(|file| PathBuf::from(&file.name)).collect();
    let mut workspace = Workspace::new(registry, &NoFolders, choices)?;
    for file in &work.files {
        workspace.open(Path::new(&file.name), &work.language, file.text.clone());
    }
    Ok(question(&mut workspace, Path::new(&work.file(file)?.name)).into())
}

/// Each coloured piece as its line, its column, its length and its sort.
pub fn colours(registry: &Registry, work: &Work, file: usize) -> Result<Value, Error> {
    ask(registry, work, file, |workspace, path| {
        let pieces = workspace.colours(path)?.into_iter();
        Some(
            pieces
                .map(|piece| {
                    json!([piece.start.line, piece.start.character, piece.length, format!("{:?}", piece.sort)])
                })
                .collect(),
        )
    })
}

pub fn hover(registry: &Registry, work: &Work, file: usize, position: Position) -> Result<Value, Error> {
    ask(registry, work, file, |workspace, path| Some(workspace.hover(path, position)?.lines.into()))
}

pub fn completions(registry: &Registry, work: &Work, file: usize, position: Position) -> Result<Value, Error> {
    ask(registry, work, file, |workspace, path| {
        let names = workspace.completions(path, position)?.into_iter();
        Some(
            names
                .map(|each| json!({ "name": each.name, "kind": each.kind, "sort": format!("{:?}", each.sort) }))
                .collect(),
        )
    })
}

pub fn definition(registry: &Registry, work: &Work, file: usize, position: Position) -> Result<Value, Error> {
    ask(registry, work, file, |workspace, path| {
        let found = workspace.definition(path, position)?.into_iter().next()?;
        let file = work.files.iter().position(|file| Path::new(&file.name) == found.path)?;
        Some(json!({ "file": file, "range": found.range }))
    })
}
