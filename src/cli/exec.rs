//! `exec`: code that is already compiled, on the built-in machines.

use std::path::Path;

use hourglass_ir::Settings;
use hourglass_source::{Diagnostic, Sources, Span};
use hourglass_tam_machine::{Dialect, Executable, InputRules, LineTable, decode, listing, recognise};

use super::arguments::ExecArguments;
use super::run::on_console;
use super::{Session, Status, files};
use crate::Error;

fn read_sources<'p>(paths: impl IntoIterator<Item = &'p Path>) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    for path in paths {
        if let Err(too_large) = sources.add(files::name(path), files::read(path)?) {
            return Err(Error::Rejected(too_large.into(), sources.into()));
        }
    }
    Ok(sources)
}

impl Session<'_> {
    pub(super) fn exec(&self, arguments: &ExecArguments) -> Status {
        let extensions: Vec<_> = arguments
            .files
            .iter()
            .map(|path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase())
            .collect();
        let is_mips = |extension: &String| ["s", "asm"].contains(&extension.as_str());
        let misplaced = |flag: &str, machine: &str| Err(Error::Usage(format!("{flag} is for {machine} programs only")));
        match &extensions[..] {
            all if all.iter().all(is_mips) && (arguments.dialect.is_some() || arguments.java_input) => {
                misplaced("--dialect, like --java-input,", "TAM")
            }
            all if all.iter().all(is_mips) => self.exec_mips(arguments),
            [only] if only.starts_with("ta") && arguments.exception_file.is_some() => {
                misplaced("--exception-file", "MIPS")
            }
            [only] if only == "tam" || only == "tasm" => self.exec_tam(arguments, only == "tasm"),
            _ => {
                arguments.files.iter().try_for_each(|path| files::read(path).map(drop))?;
                Err(Error::Usage("`exec` takes any number of .s files, or one .tam or .tasm file; to compile a source file, use `run`".into()))
            }
        }
    }

    fn exec_mips(&self, arguments: &ExecArguments) -> Status {
        let sources = read_sources(arguments.exception_file.iter().chain(&arguments.files).map(|path| &**path))?;
        let image = match self.timed("assembly", || hourglass_mips_machine::assemble(sources.files())) {
            Ok(image) => image,
            Err(faults) => return Err(Error::Rejected(faults, sources.into())),
        };
        let run = || {
            on_console(arguments.trace, &sources, |console, observer| {
                hourglass_mips_machine::execute(
                    &image,
                    &sources,
                    arguments.running.limits(),
                    console,
                    &mut std::io::stderr(),
                    observer,
                )
                .outcome
            })
        };
        Ok(self.reporter.outcome(&self.timed("run", run), &sources, arguments.running.stats))
    }

    fn exec_tam(&self, arguments: &ExecArguments, is_listing: bool) -> Status {
        let (path, mut executable) = (&arguments.files[0], Executable::default());
        let asked = arguments.dialect.as_deref().map_or(Ok(Dialect::Book), Dialect::named).map_err(Error::Usage)?;
        let sources = read_sources(is_listing.then_some(&**path))?;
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
