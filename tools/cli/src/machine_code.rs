//! Reads code that is already compiled: MIPS assembly, and TAM's object files and listings.

use std::path::{Path, PathBuf};

use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_files::{extension, read_sources};
use hourglass_source::{Diagnostic, Sources, Span};
use hourglass_tam_machine::{Dialect, Executable, Instruction, LineTable, decode, listing, recognise};

use crate::Session;
use crate::arguments::ProgramFiles;

#[derive(Clone, Copy, PartialEq)]
pub enum MachineCode {
    Mips,
    Tam,
}

pub fn is_mips(path: &Path) -> bool {
    hourglass_mips_machine::EXTENSIONS.contains(&extension(path).as_str())
}

pub fn is_tam(path: &Path) -> bool {
    ["tam", "tasm"].contains(&extension(path).as_str())
}

/// MIPS assembly, after its exception file. That is the library, in which a fault is laid at the program's call.
pub fn read_mips(exception_file: Option<&Path>, paths: &[PathBuf]) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    if let Some(path) = exception_file {
        sources.add_library(&files::name(path), read_sources(Sources::default(), [path])?.files()[0].text());
    }
    read_sources(sources, paths.iter().map(|path| &**path))
}

impl Session<'_> {
    /// Which machine some files are for, unless they are sources. A plugin may have claimed one of these extensions.
    pub(crate) fn machine_code(
        &self,
        program: &ProgramFiles,
        dialect: Option<&str>,
    ) -> Result<Option<MachineCode>, Error> {
        let is_source =
            program.lang.is_some() || program.files.iter().any(|path| self.registry.frontend_for(path).is_ok());
        match &program.files[..] {
            [only] if !is_source && is_tam(only) => Ok(Some(MachineCode::Tam)),
            _ if dialect.is_some() => Err(Error::Usage("--dialect is for a TAM object file".into())),
            all => Ok((!is_source && all.iter().all(|path| is_mips(path))).then_some(MachineCode::Mips)),
        }
    }

    /// The code in an object file or a listing, and the listing's text.
    pub(crate) fn read_tam(&self, path: &Path, dialect: Option<&str>) -> Result<(Executable, Sources), Error> {
        let asked = dialect.map(Dialect::named).transpose().map_err(Error::Usage)?;
        if extension(path) != "tasm" {
            return Ok((self.read_object(path, asked)?, Sources::default()));
        }
        let (mut executable, sources) = self.read_listing(path)?;
        // A failure is shown in the program's source if the table knows that, and otherwise in the listing.
        if !executable.table.sites.is_empty() {
            executable.spans.clear();
        }
        Ok((executable, sources))
    }

    /// The same, where an object file's disassembly stands for its text, and each instruction has a span.
    #[cfg(feature = "page")]
    pub(crate) fn read_tam_as_text(&self, path: &Path, dialect: Option<&str>) -> Result<(Executable, Sources), Error> {
        if extension(path) == "tasm" {
            return self.read_listing(path);
        }
        let (mut executable, mut sources) = self.read_tam(path, dialect)?;
        let disassembly = hourglass_tam_machine::disassemble(&executable);
        let text = disassembly.lines.iter().flat_map(|line| [&line.text, "\n"]).collect();
        let file =
            sources.add_generated(files::name(path), text).map_err(|error| Error::Usage(error.message.into()))?;
        let span_of = |&line: &usize| file.line_range(line as u32 + 1).map_or(Span::NONE, |range| file.span(range));
        executable.spans = disassembly.line_of.iter().map(span_of).collect();
        Ok((executable, sources))
    }

    fn read_listing(&self, path: &Path) -> Result<(Executable, Sources), Error> {
        let sources = read_sources(Sources::default(), [path])?;
        let mut executable = Executable::default();
        (executable.code, executable.spans) =
            listing::parse(&sources.files()[0]).map_err(|faults| Error::Rejected(faults, sources.clone().into()))?;
        executable.table = self.line_table(path, |_| Some(executable.code.clone())).unwrap_or_default().0;
        Ok((executable, sources))
    }

    fn read_object(&self, path: &Path, asked: Option<Dialect>) -> Result<Executable, Error> {
        let bytes = files::read(path)?;
        let expected = asked.unwrap_or(Dialect::Book);
        let table = self.line_table(path, |dialect| decode(&bytes, dialect).ok());
        let read = match &table {
            Some((_, dialect)) => decode(&bytes, *dialect).map(|code| (code, *dialect)),
            None => recognise(&bytes, expected),
        };
        let (code, dialect) = read.map_err(|fault| {
            let message = format!("`{}` is not a TAM object file in any --dialect: {fault}", files::name(path));
            Error::Rejected(Diagnostic::error("A0002", message, Span::NONE).into(), Default::default())
        })?;
        if dialect != expected && (table.is_none() || asked.is_some()) {
            let name = files::name(path);
            let better = dialect.name();
            let worse = expected.name();
            self.reporter.note(&format!("`{name}` is read as --dialect {better}, which fits it better than {worse}"));
        }
        let mut executable = Executable::default();
        executable.code = code;
        executable.table = table.unwrap_or_default().0;
        Ok(executable)
    }

    /// The table beside some code, if there is one and it is that code's.
    fn line_table(
        &self,
        code: &Path,
        read: impl FnOnce(Dialect) -> Option<Vec<Instruction>>,
    ) -> Option<(LineTable, Dialect)> {
        let path = Some(files::with_suffix(code, LineTable::SUFFIX)).filter(|path| path.is_file())?;
        let table =
            files::read(&path).map_err(|error| error.to_string()).and_then(|bytes| LineTable::from_bytes(&bytes, read));
        let warn = |reason: &String| {
            let message = format!("the line table `{}` is ignored: {reason}", files::name(&path));
            self.reporter.diagnostic(&Diagnostic::warning("A0004", message, Span::NONE), &Sources::default());
        };
        table.inspect_err(warn).ok()
    }
}
