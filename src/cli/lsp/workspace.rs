//! The open files, and the program that each is part of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use hourglass_ir::Frontend;

use super::neighbours::Neighbours;
use super::places::{path_of, uri_of};
use super::survey::{File, Program, Survey};
use crate::cli::arguments::LspArguments;
use crate::cli::files;
use crate::registry::unknown;
use crate::{Error, Registry};

struct Document {
    file: File,
    frontend: Arc<dyn Frontend>,
}

pub struct Workspace<'w> {
    registry: &'w Registry,
    /// The language of every file, if the command line has named one.
    forced: Option<Arc<dyn Frontend>>,
    options: &'w [String],
    /// The files that the command line has named as one program.
    listed: Vec<PathBuf>,
    pub root: Option<PathBuf>,
    documents: BTreeMap<String, Document>,
    neighbours: Neighbours,
    /// An editor asks several things of one text.
    last_survey: std::cell::RefCell<Option<Rc<Survey>>>,
}

/// To the protocol a CR ends a line wherever it is.
fn with_plain_line_ends(text: String) -> Rc<str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

fn has_option(frontend: &dyn Frontend, option: &str) -> bool {
    frontend.language().options.iter().any(|&(name, _)| name == option)
}

impl<'w> Workspace<'w> {
    pub fn new(registry: &'w Registry, arguments: &'w LspArguments) -> Result<Self, Error> {
        let known: Vec<_> =
            registry.frontends().flat_map(|frontend| frontend.language().options).map(|option| option.0).collect();
        if let Some(option) = arguments.options.iter().find(|option| !known.contains(&option.as_str())) {
            return Err(unknown("option", option, known));
        }
        let absolute = |path: &PathBuf| path.canonicalize().map_err(|error| files::cannot("read", path, &error));
        Ok(Workspace {
            registry,
            forced: arguments.lang.as_deref().map(|name| registry.frontend(name)).transpose()?,
            options: &arguments.options,
            listed: arguments.files.iter().map(absolute).collect::<Result<_, _>>()?,
            root: None,
            documents: BTreeMap::new(),
            neighbours: Neighbours::default(),
            last_survey: Default::default(),
        })
    }

    /// A file in no known language is left alone.
    pub fn open(&mut self, uri: &str, language: &str, text: String) {
        let path = path_of(uri).unwrap_or_else(|| uri.into());
        let known = || self.registry.frontend_for(&path).or_else(|_| self.registry.frontend(language)).ok();
        if let Some(frontend) = self.forced.clone().or_else(known) {
            let file = File { uri: uri.to_owned(), path, text: with_plain_line_ends(text) };
            self.documents.insert(uri.to_owned(), Document { file, frontend });
        }
        self.look_again();
    }

    pub fn change(&mut self, uri: &str, text: String) {
        if let Some(document) = self.documents.get_mut(uri) {
            document.file.text = with_plain_line_ends(text);
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.documents.remove(uri);
    }

    /// Forgets what is known of the folders, since files may have come or changed.
    pub fn look_again(&mut self) {
        self.neighbours.forget_folders();
    }

    pub fn open_files(&self) -> impl Iterator<Item = String> {
        self.documents.keys().cloned()
    }

    /// A file as the editor has it, or else as it is saved.
    fn file(documents: &BTreeMap<String, Document>, path: &Path) -> Option<File> {
        let saved = || {
            let text = hourglass_source::decode(&files::read(path).ok()?);
            Some(File { uri: uri_of(path), path: path.to_owned(), text: with_plain_line_ends(text) })
        };
        documents.values().map(|document| &document.file).find(|file| file.path == path).cloned().or_else(saved)
    }

    pub fn program(&mut self, uri: &str) -> Option<Program> {
        let Document { file, frontend } = self.documents.get(uri)?;
        let options = self.options.iter().filter(|option| has_option(&**frontend, option)).cloned().collect();
        let mut program = Program { frontend: frontend.clone(), options, files: vec![file.clone()], current: 0 };
        if frontend.language().several_files && file.path.is_absolute() {
            let read = |path: &Path| Workspace::file(&self.documents, path);
            let real = file.path.canonicalize().unwrap_or_default();
            let others = match self.listed.contains(&real) {
                true => self.listed.iter().filter(|path| **path != real).cloned().collect(),
                false => self.neighbours.of(&program, self.root.as_deref(), &read),
            };
            program.files.extend(others.iter().filter_map(|path| read(path)));
            // The order must not depend on which file is asked about, since it decides where some errors are.
            program.files.sort_by(|one, other| one.path.cmp(&other.path));
            program.current = program.files.iter().position(|each| each.uri == uri)?;
        }
        Some(program)
    }

    /// The survey of a whole program.
    pub fn survey(&self, program: &Program) -> Rc<Survey> {
        let is_same =
            |last: &Rc<Survey>| last.program.current == program.current && last.program.files == program.files;
        let survey = self.last_survey.take().filter(is_same).unwrap_or_else(|| program.survey(None).into());
        self.last_survey.replace(Some(survey.clone()));
        survey
    }
}
