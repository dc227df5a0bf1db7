//! The languages, passes and targets that a command line has.

use std::path::Path;
use std::sync::Arc;

use hourglass_passes::{Pass, Pipeline, Position};
use hourglass_plugin::{Backend, Frontend};

use crate::{Error, Project};

/// A set of front ends, passes and back ends. Of two with one name or extension, the one added later is used.
#[derive(Clone, Default)]
pub struct Registry {
    frontends: Vec<Arc<dyn Frontend>>,
    backends: Vec<Arc<dyn Backend>>,
    /// Those of them that are taken when none is named.
    usual_backends: Vec<Arc<dyn Backend>>,
    pipeline: Arc<Pipeline>,
    /// The name of the main language.
    main: String,
    /// The name and version of the plugin that it is.
    product: Option<(&'static str, &'static str)>,
}

impl Registry {
    /// With one more language, which becomes the main one.
    pub fn with_frontend(mut self, frontend: impl Frontend + 'static) -> Self {
        self.main = frontend.language().name;
        self.frontends.retain(|known| known.language().name != self.main);
        self.frontends.push(Arc::new(frontend));
        self
    }

    /// With another of its languages as the main one.
    pub fn with_main_language(self, name: &str) -> Self {
        Registry { main: name.to_owned(), ..self }
    }

    /// The language that `--help` has examples in, and that the playground starts with. In a plugin it is the plugin's.
    pub fn main_language(&self) -> Option<Arc<dyn Frontend>> {
        self.frontend(&self.main).ok()
    }

    /// With a plugin's own name and version, for `--help` and `--version`.
    pub fn named(self, name: &'static str, version: &'static str) -> Self {
        Registry { product: Some((name, version)), ..self }
    }

    /// The name and version, if it has been [named](Self::named).
    pub fn product(&self) -> Option<(&'static str, &'static str)> {
        self.product
    }

    /// With one more target.
    pub fn with_backend(self, backend: impl Backend + 'static) -> Self {
        let mut registry = self.without_backend(backend.target().name);
        let backend = Arc::new(backend);
        if !backend.target().is_optional {
            registry.usual_backends.push(backend.clone());
        }
        registry.backends.push(backend);
        registry
    }

    /// With just these as its usual [`backends`](Self::backends), in this order. The others can still be named.
    ///
    /// # Errors
    /// If there is no target of one of the names.
    pub fn on_targets(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        self.usual_backends.clear();
        for name in names {
            let backend = self.shared_backend(name.as_ref())?.clone();
            if !self.usual_backends.iter().any(|chosen| Arc::ptr_eq(chosen, &backend)) {
                self.usual_backends.push(backend);
            }
        }
        Ok(self)
    }

    /// Without the target of a name.
    pub fn without_backend(mut self, name: &str) -> Self {
        self.backends.retain(|known| known.target().name != name);
        self.usual_backends.retain(|known| known.target().name != name);
        self
    }

    /// With one more pass of the optimiser, at a place in its pipeline.
    ///
    /// # Panics
    /// If the position names no pass that runs.
    pub fn with_pass(self, pass: &'static Pass, position: Position) -> Self {
        Registry { pipeline: Arc::new(Arc::unwrap_or_clone(self.pipeline).with_pass(pass, position)), ..self }
    }

    /// The passes, and their order.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The pass with a name.
    ///
    /// # Errors
    /// If there is none.
    pub fn pass(&self, name: &str) -> Result<&'static Pass, Error> {
        let passes = self.pipeline.passes();
        let found = passes.iter().copied().find(|pass| pass.name == name);
        found.ok_or_else(|| Error::unknown("pass", name, passes.iter().map(|pass| pass.name)))
    }

    /// The languages, in the order they were added.
    pub fn frontends(&self) -> impl Iterator<Item = &Arc<dyn Frontend>> {
        self.frontends.iter()
    }

    /// The usual targets, in the order they were added: those that are not [optional](hourglass_plugin::Target::is_optional).
    pub fn backends(&self) -> impl Iterator<Item = &dyn Backend> {
        self.usual_backends.iter().map(|backend| &**backend)
    }

    /// Every target that can be named.
    pub fn all_backends(&self) -> impl Iterator<Item = &dyn Backend> {
        self.backends.iter().map(|backend| &**backend)
    }

    /// The language with a name.
    ///
    /// # Errors
    /// If there is none.
    pub fn frontend(&self, name: &str) -> Result<Arc<dyn Frontend>, Error> {
        let names: Vec<_> = self.frontends().map(|frontend| frontend.language().name).collect();
        let found = names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name))
            .map(|position| self.frontends[position].clone());
        found.ok_or_else(|| Error::unknown("language", name, names.iter().map(String::as_str)))
    }

    /// The language of a file, by its extension in any case.
    ///
    /// # Errors
    /// If no language has that extension.
    pub fn frontend_for(&self, file: impl AsRef<Path>) -> Result<Arc<dyn Frontend>, Error> {
        let extension = file.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let found = self.frontends.iter().rfind(|frontend| frontend.language().extensions.contains(&&*extension));
        found.cloned().ok_or_else(|| {
            let known: Vec<_> = self
                .frontends()
                .flat_map(|frontend| frontend.language().extensions)
                .map(|extension| format!(".{extension}"))
                .collect();
            let help = match &*extension {
                "s" | "asm" | "mips" | "spim" | "tam" | "tasm" => "to run machine code, use `exec`".to_owned(),
                _ => format!("name it with --lang, or use one of the extensions {}", known.join(", ")),
            };
            Error::Usage(format!("the language of `{}` is not known; {help}", file.as_ref().display()))
        })
    }

    /// The target with a name.
    ///
    /// # Errors
    /// If there is none.
    pub fn backend(&self, name: &str) -> Result<&dyn Backend, Error> {
        self.shared_backend(name).map(|backend| &**backend)
    }

    fn shared_backend(&self, name: &str) -> Result<&Arc<dyn Backend>, Error> {
        let found = self.backends.iter().find(|backend| backend.target().name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::unknown("target", name, self.all_backends().map(|backend| backend.target().name)))
    }

    /// A program of one file, whose name gives its language. Nothing is read from the file system.
    ///
    /// # Errors
    /// If the language is not known, or the text is too large.
    pub fn project(&self, name: &str, content: impl AsRef<[u8]>) -> Result<Project, Error> {
        self.project_in(self.frontend_for(name)?, [(name, content)])
    }

    /// As [`Project::new`], for a program that is to be optimised by this registry's passes.
    ///
    /// # Errors
    /// If there is no file, there are more than the language allows, or one is too large.
    pub fn project_in(
        &self,
        frontend: Arc<dyn Frontend>,
        files: impl IntoIterator<Item = (impl Into<String>, impl AsRef<[u8]>)>,
    ) -> Result<Project, Error> {
        let mut project = Project::new(frontend, files)?;
        project.pipeline = self.pipeline.clone();
        Ok(project)
    }
}
