//! The open files, and the program that each is part of.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use hourglass_driver::{Error, Registry};
use hourglass_files as files;
use hourglass_plugin::Frontend;

use super::documents::{Document, Documents, Reader, with_plain_line_ends};
use super::neighbours::{Neighbours, Rival};
use super::other_files::Kind;
use super::places::path_of;
use super::survey::{File, Program, Survey};
use crate::cli::arguments::LspArguments;

pub struct Workspace<'w> {
    registry: &'w Registry,
    /// The language of every file, if the command line has named one.
    forced: Option<Arc<dyn Frontend>>,
    options: &'w [String],
    /// The files that the command line has named as one program.
    listed: Vec<PathBuf>,
    pub root: Option<PathBuf>,
    documents: Documents,
    neighbours: Neighbours,
    /// An editor asks several things of one text.
    last_survey: RefCell<Option<Rc<Survey>>>,
}

fn has_option(frontend: &dyn Frontend, option: &str) -> bool {
    frontend.language().options.iter().any(|&(name, _)| name == option)
}

impl<'w> Workspace<'w> {
    pub fn new(registry: &'w Registry, arguments: &'w LspArguments) -> Result<Self, Error> {
        let known: Vec<_> =
            registry.frontends().flat_map(|frontend| frontend.language().options).map(|option| option.0).collect();
        if let Some(option) = arguments.options.iter().find(|option| !known.contains(&option.as_str())) {
            return Err(Error::unknown("option", option, known));
        }
        let absolute = |path: &PathBuf| path.canonicalize().map_err(|error| files::cannot("read", path, &error));
        Ok(Workspace {
            registry,
            forced: arguments.lang.as_deref().map(|name| registry.frontend(name)).transpose()?,
            options: &arguments.options,
            listed: arguments.files.iter().map(absolute).collect::<Result<_, _>>()?,
            root: None,
            documents: Documents::default(),
            neighbours: Neighbours::default(),
            last_survey: Default::default(),
        })
    }

    /// A file of no known kind is left alone.
    pub fn open(&mut self, uri: &str, language: &str, text: String) {
        let path = path_of(uri).unwrap_or_else(|| uri.into());
        let known = || self.registry.frontend_for(&path).or_else(|_| self.registry.frontend(language)).ok();
        let frontend = self.forced.clone().or_else(known);
        if let Some(reader) = frontend.map(Reader::Frontend).or_else(|| Kind::of(&path).map(Reader::Other)) {
            let file = File { uri: uri.to_owned(), path, text: with_plain_line_ends(text) };
            self.documents.by_uri.insert(uri.to_owned(), Document { file, reader });
        }
        self.look_again();
    }

    pub fn change(&mut self, uri: &str, text: String) {
        if let Some(document) = self.documents.by_uri.get_mut(uri) {
            document.file.text = with_plain_line_ends(text);
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.documents.by_uri.remove(uri);
    }

    /// Forgets what is known of the folders, since files may have come or changed.
    pub fn look_again(&mut self) {
        self.neighbours.forget_folders();
    }

    pub fn open_files(&self) -> impl Iterator<Item = String> {
        self.documents.by_uri.keys().cloned()
    }

    pub fn is_open(&self, uri: &str) -> bool {
        self.documents.by_uri.contains_key(uri)
    }

    /// An open file that is in no language.
    pub fn other_file(&self, uri: &str) -> Option<(&File, Kind)> {
        let Document { file, reader: Reader::Other(kind) } = self.documents.by_uri.get(uri)? else { return None };
        Some((file, *kind))
    }

    pub fn program(&mut self, uri: &str) -> Option<Program> {
        let Document { file, reader: Reader::Frontend(frontend) } = self.documents.by_uri.get(uri)? else {
            return None;
        };
        let options = self.options.iter().filter(|option| has_option(&**frontend, option)).cloned().collect();
        let alone = Program { frontend: frontend.clone(), options, files: vec![file.clone()], current: 0 };
        if !frontend.language().several_files || !file.path.is_absolute() {
            return Some(alone);
        }
        let real = file.path.canonicalize().unwrap_or_default();
        let paths = if self.listed.contains(&real) {
            self.listed.iter().map(|path| if *path == real { &file.path } else { path }).cloned().collect()
        } else {
            self.neighbours.look_around(file, self.root.as_deref(), &self.documents);
            self.neighbours.program_of(&alone)
        };
        let mut program = self.read_program(&alone, paths);
        program.current = program.files.iter().position(|each| each.uri == uri)?;
        Some(program)
    }

    fn read_program(&self, like: &Program, mut paths: Vec<PathBuf>) -> Program {
        // The order must not depend on which file is asked about, since it decides where some errors are.
        paths.sort();
        like.with_files(paths.iter().filter_map(|path| self.documents.read(path)).collect())
    }

    /// The survey of a program, and then of each other that shares a file with it.
    pub fn surveys(&self, program: &Program) -> Vec<Rc<Survey>> {
        let others = self.neighbours.sharing_with(program).into_iter().map(|paths| self.read_program(program, paths));
        let others = others.filter(|other| !other.files.is_empty()).map(|other| other.survey(None).into());
        [self.survey(program)].into_iter().chain(others).collect()
    }

    /// Each file that could take the place of one of a program's, and the survey of the program with it there.
    /// `asked` is the program that the editor has asked about.
    pub fn rivals(&self, asked: &Program, survey: &Survey) -> Vec<(Rival, Rc<Survey>)> {
        let in_its_place = |rival: Rival| {
            let kept = survey.program.files.iter().map(|file| &file.path).filter(|&path| *path != rival.chosen);
            let program = self.read_program(asked, kept.chain([&rival.other]).cloned().collect());
            (rival, program.survey(None).into())
        };
        self.neighbours.rivals(asked, survey).into_iter().map(in_its_place).collect()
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
