//! `exec`: code that is already compiled, on the built-in machines.

use std::path::{Path, PathBuf};

use hourglass_ir::Settings;
use hourglass_mips_machine::{Host, execute_on, load};
use hourglass_source::{Diagnostic, Diagnostics, Sources, Span};
use hourglass_tam_machine::{Dialect, Executable, InputRules, LineTable, decode, listing, recognise};

use super::arguments::ExecArguments;
use super::files::{extension, read_sources};
use super::folder::Folder;
use super::run::on_console;
use super::{Session, Status, files};
use crate::Error;

pub(super) fn is_mips(path: &Path) -> bool {
    ["s", "asm", "mips", "spim"].contains(&extension(path).as_str())
}

/// MIPS assembly, after its exception file. That is the library, in which a fault is laid at the program's call.
pub(super) fn read_mips(exception_file: Option<&Path>, paths: &[PathBuf]) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    if let Some(path) = exception_file {
        sources.add_library(&files::name(path), read_sources(Sources::default(), [path])?.files()[0].text());
    }
    read_sources(sources, paths.iter().map(|path| &**path))
}

impl Session<'_> {
    pub(super) fn exec(&self, arguments: &ExecArguments) -> Status {
        let misplaced =
            |flags: &str, machine: &str| Err(Error::Usage(format!("{flags} is for {machine} programs only")));
        let is_tam = |path: &Path| ["tam", "tasm"].contains(&extension(path).as_str());
        let has_mips_flag = arguments.allow_files.is_some() || !arguments.arguments.is_empty();
        match &arguments.files[..] {
            all if all.iter().all(|path| is_mips(path)) => match arguments.dialect.is_some() || arguments.java_input {
                true => misplaced("--dialect, like --java-input,", "TAM"),
                false => self.exec_mips(arguments),
            },
            [only] if is_tam(only) => match arguments.exception_file.is_some() || has_mips_flag {
                true => misplaced("--exception-file, like --allow-files and --arg,", "MIPS"),
                false => self.exec_tam(arguments, extension(only) == "tasm"),
            },
            _ => {
                arguments.files.iter().try_for_each(|path| files::read(path).map(drop))?;
                Err(Error::Usage("`exec` takes any number of .s, .asm or .mips files, or one .tam or .tasm file; to compile a source file, use `run`".into()))
            }
        }
    }

    fn exec_mips(&self, arguments: &ExecArguments) -> Status {
        let sources = read_mips(arguments.exception_file.as_deref(), &arguments.files)?;
        let mut folder = arguments.allow_files.as_deref().map_or(Ok(Folder::default()), Folder::at)?;
        let mut diagnostics = Diagnostics::default();
        let Some(image) = self.timed("assembly", || load(sources.files(), &mut diagnostics)) else {
            return Err(Error::Rejected(diagnostics, sources.into()));
        };
        self.reporter.diagnostics(&diagnostics, &sources);

        let (mut host, limits) = (Host::default(), arguments.running.limits());
        let words = [files::name(&arguments.files[0])].into_iter().chain(arguments.arguments.iter().cloned());
        host.arguments = words.map(String::into_bytes).collect();
        host.shows_calls = true;
        host.files = Some(&mut folder);
        let run = self.timed("run", || {
            on_console(arguments.trace, &sources, |console, observer| {
                execute_on(host, &image, &sources, limits, console, &mut std::io::stderr(), observer)
            })
        });
        if let Some(name) = folder.refused {
            let reason = match &arguments.allow_files {
                Some(path) => format!("it is not inside `{}`", path.display()),
                None => "give --allow-files FOLDER to let it open the files there".to_owned(),
            };
            self.reporter.note(&format!("the program could not open `{name}`: {reason}"));
        }
        let status = self.reporter.outcome(&run.outcome, &sources, arguments.running.stats);
        // The line was wrong before the run began, so this is a rejection.
        Ok(if run.met_undefined_label() { 1 } else { status })
    }

    fn exec_tam(&self, arguments: &ExecArguments, is_listing: bool) -> Status {
        let (path, mut executable) = (&arguments.files[0], Executable::default());
        let asked = arguments.dialect.as_deref().map_or(Ok(Dialect::Book), Dialect::named).map_err(Error::Usage)?;
        let sources = read_sources(Sources::default(), is_listing.then_some(&**path))?;
        if is_listing {
            let (code, spans) = listing::parse(&sources.files()[0])
                .map_err(|faults| Error::Rejected(faults, sources.clone().into()))?;
            match self.line_table(path, |_| Some(code.clone())) {
                Some((table, _)) => executable.table = table,
                None => executable.spans = spans,
            }
            executable.code = code;
        } else {
            let bytes = files::read(path)?;
            let table = self.line_table(path, |dialect| decode(&bytes, dialect).ok());
            let read = table.as_ref().map_or_else(
                || recognise(&bytes, asked),
                |&(_, dialect)| decode(&bytes, dialect).map(|code| (code, dialect)),
            );
            let (code, dialect) = read.map_err(|fault| {
                let message = format!("`{}` is not a TAM object file in any --dialect: {fault}", files::name(path));
                Error::Rejected(Diagnostic::error("A0002", message, Span::NONE).into(), Default::default())
            })?;
            if dialect != asked && (table.is_none() || arguments.dialect.is_some()) {
                self.reporter.note(&format!(
                    "`{}` is read as --dialect {}, which fits it better than {}",
                    files::name(path),
                    dialect.name(),
                    asked.name()
                ));
            }
            (executable.code, executable.table) = (code, table.unwrap_or_default().0);
        }
        let (mut settings, rules) =
            (Settings::default(), if arguments.java_input { InputRules::Java } else { InputRules::Book });
        settings.limits = arguments.running.limits();
        let run = || {
            on_console(arguments.trace, &sources, |console, observer| {
                hourglass_tam::run(&executable, rules, &settings, console, observer)
            })
        };
        Ok(self.reporter.outcome(&self.timed("run", run), &sources, arguments.running.stats))
    }

    /// The table beside some code, if there is one and it is that code's.
    fn line_table(
        &self,
        code: &Path,
        read: impl FnOnce(Dialect) -> Option<Vec<hourglass_tam_machine::Instruction>>,
    ) -> Option<(LineTable, Dialect)> {
        let path = Some(files::with_suffix(code, LineTable::SUFFIX)).filter(|path| path.is_file())?;
        let table =
            files::read(&path).map_err(|error| error.to_string()).and_then(|bytes| LineTable::from_bytes(&bytes, read));
        let ignored = |reason: &String| {
            Diagnostic::warning(
                "A0004",
                format!("the line table `{}` is ignored: {reason}", files::name(&path)),
                Span::NONE,
            )
        };
        table.inspect_err(|reason| self.reporter.diagnostic(&ignored(reason), &Sources::default())).ok()
    }
}
