//! The registry that a plugin adds to.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use hourglass_driver::{Error, Project};
use hourglass_passes::{Pass, Position};
use hourglass_plugin::{Backend, Frontend};

/// A set of front ends, passes and back ends. Of two with one name or extension, the one added later is used.
///
/// This is the [driver's registry](hourglass_driver::Registry) and [`builtin`](Self::builtin), which the driver cannot
/// have because it knows no language.
#[derive(Clone, Default)]
pub struct Registry(hourglass_driver::Registry);

impl Deref for Registry {
    type Target = hourglass_driver::Registry;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Registry {
    /// IR text, and each language and target whose feature is on. By default those are all of them.
    pub fn builtin() -> Self {
        Registry(crate::builtin::registry())
    }

    /// With one more language.
    pub fn with_frontend(self, frontend: impl Frontend + 'static) -> Self {
        Registry(self.0.with_frontend(frontend))
    }

    /// With a plugin's own name and version, for `--help` and `--version`.
    pub fn named(self, name: &'static str, version: &'static str) -> Self {
        Registry(self.0.named(name, version))
    }

    /// With one more target.
    pub fn with_backend(self, backend: impl Backend + 'static) -> Self {
        Registry(self.0.with_backend(backend))
    }

    /// With one more pass of the optimiser, at a place in its pipeline.
    ///
    /// # Panics
    /// If the position names no pass that runs.
    pub fn with_pass(self, pass: &'static Pass, position: Position) -> Self {
        Registry(self.0.with_pass(pass, position))
    }

    /// Without the target of a name.
    pub fn without_backend(self, name: &str) -> Self {
        Registry(self.0.without_backend(name))
    }

    /// With just these as its usual [`backends`](Self::backends), in this order. The others can still be named.
    ///
    /// # Errors
    /// If there is no target of one of the names.
    pub fn on_targets(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        self.0.on_targets(names).map(Registry)
    }

    /// The languages, in the order they were added.
    pub fn frontends(&self) -> impl Iterator<Item = &Arc<dyn Frontend>> {
        self.0.frontends()
    }

    /// The usual targets, in the order they were added: those that are not [optional](hourglass_plugin::Target::is_optional).
    pub fn backends(&self) -> impl Iterator<Item = &dyn Backend> {
        self.0.backends()
    }

    /// The language with a name.
    ///
    /// # Errors
    /// If there is none.
    pub fn frontend(&self, name: &str) -> Result<Arc<dyn Frontend>, Error> {
        self.0.frontend(name)
    }

    /// The language of a file, by its extension in any case.
    ///
    /// # Errors
    /// If no language has that extension.
    pub fn frontend_for(&self, file: impl AsRef<Path>) -> Result<Arc<dyn Frontend>, Error> {
        self.0.frontend_for(file)
    }

    /// The target with a name.
    ///
    /// # Errors
    /// If there is none.
    pub fn backend(&self, name: &str) -> Result<&dyn Backend, Error> {
        self.0.backend(name)
    }

    /// A program of one file, whose name gives its language. Nothing is read from the file system.
    ///
    /// # Errors
    /// If the language is not known, or the text is too large.
    pub fn project(&self, name: &str, content: impl AsRef<[u8]>) -> Result<Project, Error> {
        self.0.project(name, content)
    }
}
