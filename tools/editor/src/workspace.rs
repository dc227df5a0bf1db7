//! The open files, and the program that each is part of.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use hourglass_driver::{Error, Registry};
use hourglass_plugin::Frontend;

use crate::documents::{Document, Documents, Folders, Reader, with_plain_line_ends};
use crate::neighbours::{Neighbours, Rival};
use crate::other_files::Kind;
use crate::program::{Compiled, File, Program};

/// What the user has said of the files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// The language of every file, whatever its extension.
    pub language: Option<String>,
    /// Options, each for whichever languages have it.
    pub options: Vec<String>,
    /// The [real paths](Folders::real_path) of files that are one program.
    pub program: Vec<PathBuf>,
}

/// The files that an editor has open.
pub struct Workspace<'w> {
    registry: &'w Registry,
    /// The language of every file, if one has been chosen.
    forced: Option<Arc<dyn Frontend>>,
    choices: Choices,
    /// The folder that the editor has open. The rest of a program is looked for under it.
    pub root: Option<PathBuf>,
    documents: Documents<'w>,
    neighbours: Neighbours,
    /// An editor asks several things of one text.
    last_compiled: RefCell<Option<Rc<Compiled>>>,
}

fn has_option(frontend: &dyn Frontend, option: &str) -> bool {
    frontend.language().options.iter().any(|&(name, _)| name == option)
}

impl<'w> Workspace<'w> {
    /// A workspace with no file open.
    ///
    /// # Errors
    /// If the registry lacks the chosen language, or no language has one of the options.
    pub fn new(registry: &'w Registry, saved: &'w dyn Folders, choices: Choices) -> Result<Self, Error> {
        let known: Vec<_> =
            registry.frontends().flat_map(|frontend| frontend.language().options).map(|option| option.0).collect();
        if let Some(option) = choices.options.iter().find(|option| !known.contains(&option.as_str())) {
            return Err(Error::unknown("option", option, known));
        }
        Ok(Workspace {
            registry,
            forced: choices.language.as_deref().map(|name| registry.frontend(name)).transpose()?,
            choices,
            root: None,
            documents: Documents { open: Default::default(), saved },
            neighbours: Neighbours::default(),
            last_compiled: Default::default(),
        })
    }

    /// Opens a file. `language` is the editor's guess, for when the extension is unknown. A file of no known kind is
    /// left alone.
    pub fn open(&mut self, path: &Path, language: &str, text: String) {
        let known = || self.registry.frontend_for(path).or_else(|_| self.registry.frontend(language)).ok();
        let frontend = self.forced.clone().or_else(known);
        if let Some(reader) = frontend.map(Reader::Frontend).or_else(|| Kind::of(path).map(Reader::Other)) {
            let file = File { path: path.to_owned(), text: with_plain_line_ends(text) };
            self.documents.open.insert(path.to_owned(), Document { file, reader });
        }
        self.look_again();
    }

    /// Gives an open file a new text.
    pub fn change(&mut self, path: &Path, text: String) {
        if let Some(document) = self.documents.open.get_mut(path) {
            document.file.text = with_plain_line_ends(text);
        }
    }

    /// Closes a file.
    pub fn close(&mut self, path: &Path) {
        self.documents.open.remove(path);
    }

    /// Forgets what is known of the folders, since files may have come or changed.
    pub fn look_again(&mut self) {
        self.neighbours.forget_folders();
    }

    /// The files that are open.
    pub fn open_files(&self) -> impl Iterator<Item = PathBuf> {
        self.documents.open.keys().cloned()
    }

    pub(crate) fn is_open(&self, path: &Path) -> bool {
        self.documents.open.contains_key(path)
    }

    pub(crate) fn folders(&self) -> &dyn Folders {
        self.documents.saved
    }

    /// An open file that is in no language.
    pub(crate) fn other_file(&self, path: &Path) -> Option<(&File, Kind)> {
        let Document { file, reader: Reader::Other(kind) } = self.documents.open.get(path)? else { return None };
        Some((file, *kind))
    }

    pub(crate) fn program(&mut self, path: &Path) -> Option<Program> {
        let Document { file, reader: Reader::Frontend(frontend) } = self.documents.open.get(path)? else {
            return None;
        };
        let options = self.choices.options.iter().filter(|option| has_option(&**frontend, option)).cloned().collect();
        let alone = Program { frontend: frontend.clone(), options, files: vec![file.clone()], current: 0 };
        if !frontend.language().several_files {
            return Some(alone);
        }
        let real = self.folders().real_path(path).unwrap_or_default();
        let paths = if self.choices.program.contains(&real) {
            self.choices
                .program
                .iter()
                .map(|listed| if *listed == real { &file.path } else { listed })
                .cloned()
                .collect()
        } else if !path.has_root() {
            return Some(alone);
        } else {
            self.neighbours.look_around(file, self.root.as_deref(), &self.documents);
            self.neighbours.program_of(&alone)
        };
        let mut program = self.read_program(&alone, paths);
        program.current = program.files.iter().position(|each| each.path == path)?;
        Some(program)
    }

    fn read_program(&self, like: &Program, mut paths: Vec<PathBuf>) -> Program {
        // The order must not depend on which file is asked about, since it decides where some errors are.
        paths.sort();
        like.with_files(paths.iter().filter_map(|path| self.documents.read(path)).collect())
    }

    /// The compilation of a program, and then of each other that shares a file with it.
    pub(crate) fn compilations(&self, program: &Program) -> Vec<Rc<Compiled>> {
        let others = self.neighbours.sharing_with(program).into_iter().map(|paths| self.read_program(program, paths));
        let others = others.filter(|other| !other.files.is_empty()).map(|other| other.compile().into());
        [self.compiled(program)].into_iter().chain(others).collect()
    }

    /// Each file that could take the place of one of a program's, and the compilation of the program with it there.
    /// `asked` is the program that the editor has asked about.
    pub(crate) fn rivals(&self, asked: &Program, compiled: &Compiled) -> Vec<(Rival, Rc<Compiled>)> {
        let in_its_place = |rival: Rival| {
            let kept = compiled.program.files.iter().map(|file| &file.path).filter(|&path| *path != rival.chosen);
            let program = self.read_program(asked, kept.chain([&rival.other]).cloned().collect());
            (rival, program.compile().into())
        };
        self.neighbours.rivals(asked, compiled).into_iter().map(in_its_place).collect()
    }

    /// The compilation of a file's program.
    pub(crate) fn compiled_for(&mut self, path: &Path) -> Option<Rc<Compiled>> {
        let program = self.program(path)?;
        Some(self.compiled(&program))
    }

    fn compiled(&self, program: &Program) -> Rc<Compiled> {
        let is_same =
            |last: &Rc<Compiled>| last.program.current == program.current && last.program.files == program.files;
        let compiled = self.last_compiled.take().filter(is_same).unwrap_or_else(|| program.compile().into());
        self.last_compiled.replace(Some(compiled.clone()));
        compiled
    }
}
