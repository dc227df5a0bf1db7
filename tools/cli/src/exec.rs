//! `exec`: code that is already compiled, on the built-in machines.

use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_mips_machine::{Host, execute_on, load};
use hourglass_plugin::Settings;
use hourglass_source::Diagnostics;
use hourglass_tam_machine::InputRules;

use crate::arguments::ExecArguments;
use crate::folder::Folder;
use crate::machine_code::{is_mips, is_tam, read_mips};
use crate::run::on_console;
use crate::{Session, Status};

impl Session<'_> {
    pub(crate) fn exec(&self, arguments: &ExecArguments) -> Status {
        let misplaced =
            |flags: &str, machine: &str| Err(Error::Usage(format!("{flags} is for {machine} programs only")));
        let has_mips_flag = arguments.allow_files.is_some() || !arguments.arguments.is_empty();
        match &arguments.files[..] {
            all if all.iter().all(|path| is_mips(path)) => match arguments.dialect.is_some() || arguments.java_input {
                true => misplaced("--dialect, like --java-input,", "TAM"),
                false => self.exec_mips(arguments),
            },
            [only] if is_tam(only) => match arguments.exception_file.is_some() || has_mips_flag {
                true => misplaced("--exception-file, like --allow-files and --arg,", "MIPS"),
                false => self.exec_tam(arguments),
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

        let mut host = Host::default();
        let limits = arguments.running.limits();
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

    fn exec_tam(&self, arguments: &ExecArguments) -> Status {
        let (executable, sources) = self.read_tam(&arguments.files[0], arguments.dialect.as_deref())?;
        let rules = if arguments.java_input { InputRules::Java } else { InputRules::Book };
        let mut settings = Settings::default();
        settings.limits = arguments.running.limits();
        let run = || {
            on_console(arguments.trace, &sources, |console, observer| {
                // The back end knows where its own code keeps the collector's figures.
                #[cfg(feature = "tam")]
                return hourglass_tam::run(&executable, rules, &settings, console, observer);
                #[cfg(not(feature = "tam"))]
                return hourglass_tam_machine::execute(&executable, rules, settings.limits, console, observer).outcome;
            })
        };
        Ok(self.reporter.outcome(&self.timed("run", run), &sources, arguments.running.stats))
    }
}
