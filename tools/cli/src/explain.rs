//! `explain`.

use std::path::PathBuf;

use clap::Args;
use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_page::Explanation;
use hourglass_plugin::Level;

use crate::arguments::{ProgramFiles, level};
use crate::machine_code::{MachineCode, read_mips};
use crate::{Session, Status};

#[derive(Args)]
pub struct ExplainArguments {
    #[command(flatten)]
    pub program: ProgramFiles,
    /// The page to write, or `-` [default: beside the source]
    #[arg(short, long, value_name = "PAGE")]
    pub output: Option<PathBuf>,
    /// What the recorded run reads [default: nothing]
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// For MIPS assembly: a course's runtime, such as trap.handler
    #[arg(long, value_name = "FILE")]
    pub exception_file: Option<PathBuf>,
    /// For a .tam file: book, stirling or tools-2022 [default: whichever fits]
    #[arg(long)]
    pub dialect: Option<String>,
    /// The targets whose code is shown, as in i386,mips; the registers are the first's [default: mips, tam and any plugin's]
    #[arg(long, value_delimiter = ',')]
    pub target: Vec<String>,
    /// The level of the code that is shown and run
    #[arg(short = 'O', value_name = "LEVEL", value_parser = level, default_value = "0")]
    pub level: Level,
    /// Collect garbage at every allocation, so that there is a collection to watch
    #[arg(long)]
    pub gc_stress: bool,
    /// How many instructions to record on each machine
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = recorded_steps())]
    pub max_steps: u64,
}

pub fn recorded_steps() -> clap::builder::RangedU64ValueParser {
    clap::value_parser!(u64).range(1..=200_000)
}

/// A page, and whether its program was accepted.
type Page = (String, Result<(), Error>);

impl Session<'_> {
    fn page_of_source(&self, arguments: &ExplainArguments, input: &[u8]) -> Result<Page, Error> {
        let project = self.project(&arguments.program)?;
        let registry = self.on_targets(&arguments.target)?;
        let mut explanation = Explanation::new(&registry, &project, input);
        explanation.settings.level = arguments.level;
        explanation.settings.gc_stress = arguments.gc_stress;
        explanation.settings.limits.steps = arguments.max_steps;
        Ok(explanation.page())
    }

    fn page_of_assembly(&self, arguments: &ExplainArguments, input: &[u8]) -> Result<Page, Error> {
        let sources = read_mips(arguments.exception_file.as_deref(), &arguments.program.files)?;
        let code = hourglass_page::MachineCode::of_mips(sources);
        let page = code.page(input, arguments.max_steps);
        Ok((page, code.code.map(drop).ok_or(Error::Rejected(code.diagnostics, code.sources.into()))))
    }

    fn page_of_tam(&self, arguments: &ExplainArguments, input: &[u8]) -> Result<Page, Error> {
        let (executable, sources) = self.read_tam_as_text(&arguments.program.files[0], arguments.dialect.as_deref())?;
        Ok((hourglass_page::MachineCode::of_tam(sources, executable).page(input, arguments.max_steps), Ok(())))
    }

    /// A program with errors gets its page all the same, and the status of a rejection.
    pub(crate) fn explain(&self, arguments: &ExplainArguments) -> Status {
        let sources = &arguments.program.files;
        let input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        let path = files::output_path(arguments.output.as_deref(), &sources[0], "html")?;
        let machine_code = self.machine_code(&arguments.program, arguments.dialect.as_deref())?;
        if arguments.exception_file.is_some() && machine_code != Some(MachineCode::Mips) {
            return Err(Error::Usage("--exception-file is for MIPS programs only".into()));
        }
        let (page, verdict) = match machine_code {
            Some(MachineCode::Mips) => self.page_of_assembly(arguments, &input)?,
            Some(MachineCode::Tam) => self.page_of_tam(arguments, &input)?,
            None => self.page_of_source(arguments, &input)?,
        };
        let status = verdict.map_or_else(|error| self.reporter.error(&error), |()| 0);
        let inputs: Vec<_> = sources.iter().chain(&arguments.input).chain(&arguments.exception_file).cloned().collect();
        files::write_all(&[(path.clone(), page.into())], &inputs)?;
        if arguments.output.is_none() {
            self.reporter.note(&format!("wrote {}", path.display()));
        }
        Ok(status)
    }
}
