//! What the user has written and chosen.

use std::collections::BTreeMap;
use std::io::{self, Read};

use hourglass_driver::{Error, Project, Registry};
use hourglass_page::MachineCode;
use hourglass_plugin::{Level, Settings};
use hourglass_source::Sources;
use serde::Deserialize;

/// The page draws every token, so it takes no more than this.
const LONGEST_SOURCE: usize = 128 << 10;

#[derive(Deserialize, Default)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
pub struct Work {
    /// A language, or another [kind](crate::kinds) of input.
    pub language: String,
    pub files: Vec<File>,
    pub options: Vec<String>,
    /// An exercise's further questions.
    pub settings: BTreeMap<String, String>,
    /// The target that is chosen, if any.
    pub target: String,
    pub level: usize,
    pub gc_stress: bool,
    pub input: String,
    /// Whether the user may yet type more input.
    pub input_goes_on: bool,
}

/// The work, as whatever reads it has it.
pub enum Subject {
    Program(Project),
    MachineCode(MachineCode),
    #[cfg(feature = "exercises")]
    Exercise(&'static crate::exercises::Exercise),
}

impl Work {
    pub fn subject(&self, registry: &Registry) -> Result<Subject, Error> {
        if self.files.iter().map(|file| file.text.len()).sum::<usize>() > LONGEST_SOURCE {
            return Err(Error::Usage(format!("the playground takes a source of up to {} KiB", LONGEST_SOURCE >> 10)));
        }
        // A plugin may have taken one of the other kinds' names.
        let unknown = match registry.frontend(&self.language) {
            Ok(frontend) => {
                let project = registry.project_in(frontend, self.files.iter().map(|file| (&*file.name, &file.text)))?;
                return Ok(Subject::Program(project.with_options(&self.options)?));
            }
            Err(unknown) => unknown,
        };
        #[cfg(feature = "exercises")]
        if let Some(exercise) = crate::exercises::named(&self.language) {
            return Ok(Subject::Exercise(exercise));
        }
        match &*self.language {
            "mips" => Ok(Subject::MachineCode(MachineCode::of_mips(self.sources()?))),
            "tam" => Ok(Subject::MachineCode(MachineCode::of_listing(self.sources()?))),
            _ => Err(unknown),
        }
    }

    pub fn file(&self, index: usize) -> Result<&File, Error> {
        self.files.get(index).ok_or(Error::Usage("there is no such file".into()))
    }

    /// The files, of which there is at least one.
    pub fn sources(&self) -> Result<Sources, Error> {
        self.file(0)?;
        let mut sources = Sources::default();
        for file in &self.files {
            sources.add(&*file.name, &file.text).map_err(|error| Error::Usage(error.message.into()))?;
        }
        Ok(sources)
    }

    pub fn settings(&self) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        settings.level = *Level::ALL.get(self.level).ok_or(Error::Usage("there is no such level".into()))?;
        settings.gc_stress = self.gc_stress;
        Ok(settings)
    }

    pub fn input(&self) -> Input<'_> {
        Input { unread: self.input.as_bytes(), goes_on: self.input_goes_on }
    }
}

/// What has been typed so far. If there may be more, reading past it ends the run with `WouldBlock`.
pub struct Input<'i> {
    unread: &'i [u8],
    goes_on: bool,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && self.goes_on {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.unread.read(buffer)
    }
}
