//! One run of a front end for the editor. A panic in it is one more diagnostic.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use hourglass_driver::{Error, Project, panics};
use hourglass_ir::Arena;
use hourglass_plugin::editing::Editing;
use hourglass_plugin::view::Views;
use hourglass_plugin::{Frontend, Stage};
use hourglass_source::{Diagnostics, SourceFile, Sources, Span};

use crate::places::{Location, Position, Range};

#[derive(Clone, PartialEq)]
pub struct File {
    pub path: PathBuf,
    pub text: Rc<str>,
}

/// The files that are compiled together, as the editor has them now.
#[derive(Clone)]
pub struct Program {
    pub frontend: Arc<dyn Frontend>,
    pub options: Vec<String>,
    pub files: Vec<File>,
    /// Which of them the editor has asked about.
    pub current: usize,
}

/// What the front end made of a program.
pub struct Compiled {
    pub program: Program,
    pub sources: Arc<Sources>,
    pub diagnostics: Diagnostics,
    pub views: Views,
    pub editing: Editing,
}

impl Program {
    /// Other files in the same language. The first is the current one.
    pub fn with_files(&self, files: Vec<File>) -> Program {
        Program { frontend: self.frontend.clone(), options: self.options.clone(), files, current: 0 }
    }

    /// With other text in the current file.
    pub fn with_text(&self, text: String) -> Program {
        let mut program = self.clone();
        program.files[self.current].text = text.into();
        program
    }

    /// What `check` would say.
    pub fn check(&self) -> Compiled {
        self.run(Stage::Analysis, |_| None)
    }

    /// Whether it has no syntax error.
    pub fn parses(&self) -> bool {
        !self.run(Stage::Syntax, |_| None).diagnostics.has_errors()
    }

    /// Where the current file's syntax errors are, in bytes from its start.
    pub fn syntax_errors(&self) -> Vec<usize> {
        let compiled = self.current_file_alone().run(Stage::Syntax, |_| None);
        compiled
            .diagnostics
            .shown()
            .iter()
            .filter_map(|error| Some(compiled.sources.locate(error.span)?.file.range(error.span).start))
            .collect()
    }

    /// Whether a token starts so many bytes into the current file.
    pub fn has_token_at(&self, index: usize) -> bool {
        let compiled = self.current_file_alone().run(Stage::Tokens, |_| Some(Editing::default()));
        compiled
            .views
            .tokens
            .iter()
            .any(|&(_, span)| compiled.is_here(span) && compiled.file().range(span).start == index)
    }

    fn current_file_alone(&self) -> Program {
        self.with_files(vec![self.files[self.current].clone()])
    }

    /// With all its tokens and names.
    pub fn compile(&self) -> Compiled {
        self.run(Stage::Analysis, |_| Some(Editing::default()))
    }

    /// With the phrases at a position, and what is in scope there.
    pub fn compile_at(&self, position: Position) -> Compiled {
        self.run(Stage::Analysis, |file| {
            let mut editing = Editing::default();
            editing.cursor = Some(offset(file, position));
            Some(editing)
        })
    }

    fn run(&self, goal: Stage, question: impl FnOnce(&SourceFile) -> Option<Editing>) -> Compiled {
        let mut compiled = Compiled {
            program: self.clone(),
            sources: Arc::default(),
            diagnostics: Diagnostics::default(),
            views: Views::default(),
            editing: Editing::default(),
        };
        let files = self.files.iter().map(|file| (file.path.to_string_lossy(), file.text.as_bytes()));
        let result = Project::new(self.frontend.clone(), files).and_then(|project| {
            compiled.sources = project.shared_sources();
            let arena = Arena::new();
            let mut job = project.job(&arena);
            job.goal = goal;
            job.options = self.options.clone();
            if let Some(editing) = question(&project.sources().files()[self.current]) {
                job.views.insert(Views::default()).editing = Some(editing);
            }
            let result = panics::as_internal_error(|| project.compile(&mut job).map(drop));
            compiled.diagnostics = job.diagnostics;
            compiled.views = job.views.unwrap_or_default();
            compiled.editing = compiled.views.editing.take().unwrap_or_default();
            result
        });
        match result {
            Err(Error::Internal(fault, _)) => compiled.diagnostics.push(fault.shown()[0].clone()),
            // A file is too large.
            Err(Error::Rejected(errors, sources)) if compiled.sources.files().is_empty() => {
                compiled.diagnostics = errors;
                compiled.sources = sources;
            }
            _ => {}
        }
        compiled
    }
}

fn offset(file: &SourceFile, position: Position) -> u32 {
    let index = position.index_in(file);
    file.span(index..index).start
}

impl Compiled {
    /// The file that the editor has asked about.
    pub fn file(&self) -> &SourceFile {
        &self.sources.files()[self.program.current]
    }

    pub fn offset(&self, position: Position) -> u32 {
        offset(self.file(), position)
    }

    /// Which of the program's files a span is in, unless it is the library's or is nowhere.
    pub fn file_of(&self, span: Span) -> Option<usize> {
        Some(self.sources.locate(span)?.file_index).filter(|&index| index < self.program.files.len())
    }

    /// The span that another program's is here, if both have its file.
    pub fn same_as(&self, other: &Compiled, span: Span) -> Option<Span> {
        let there = other.file_of(span)?;
        let here = self.program.files.iter().position(|file| file.path == other.program.files[there].path)?;
        Some(self.sources.files().get(here)?.span(other.sources.files()[there].range(span)))
    }

    /// Each name that one file uses and another declares, after the indexes of those two.
    pub fn uses_between_files(&self) -> BTreeSet<(usize, usize, &str)> {
        let uses = self.editing.references.iter().filter_map(|reference| {
            Some((self.file_of(reference.used)?, self.file_of(reference.declared)?, self.sources.text(reference.used)))
        });
        uses.filter(|(user, declarer, _)| user != declarer).collect()
    }

    pub fn is_here(&self, span: Span) -> bool {
        let whole = self.file().span(0..self.file().text().len());
        whole.start <= span.start && span.end <= whole.end
    }

    pub fn range(&self, span: Span) -> Range {
        Range::of(&self.sources, span)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location { path: self.program.files[self.file_of(span)?].path.clone(), range: self.range(span) })
    }
}
