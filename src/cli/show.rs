//! `show`: runs the compiler as far as one stage, and prints that stage.

use hourglass_driver::show::{self, Format, Shown};
use hourglass_driver::{Error, Project};
use hourglass_ir::{Arena, text};
use hourglass_passes::analysis::describe;
use hourglass_plugin::view::Views;
use hourglass_plugin::{Level, Stage};
use hourglass_tam_machine::disassemble;

use super::arguments::ShowArguments;
use super::machine_code::MachineCode;
use super::{Session, Status, files, pass};

impl Session<'_> {
    pub(super) fn show(&self, arguments: &ShowArguments) -> Status {
        let machine_code = self.machine_code(&arguments.program, arguments.dialect.as_deref())?;
        if machine_code == Some(MachineCode::Tam) {
            return self.disassemble(arguments);
        }
        let (project, stage) = (self.project(&arguments.program)?, arguments.stage());
        let own_formats = project.frontend().language().formats;
        let is_own = own_formats.contains(&arguments.format.as_str())
            && matches!(stage, Shown::Tokens | Shown::Ast | Shown::Typed);
        let format = stage.formats().iter().copied().find(|format| format.name() == arguments.format);
        if format.is_none() && !is_own {
            let known = stage.formats().iter().map(|format| format.name());
            return Err(Error::unknown("such format for this stage and language as", &arguments.format, known));
        }
        if arguments.ir && stage != Shown::Attributes {
            return Err(Error::Usage("--ir is for `show attributes`".into()));
        }
        if stage != Shown::Ir && (arguments.after.is_some() && !arguments.ir || arguments.positions) {
            return Err(Error::Usage("--after and --positions are for `show ir`".into()));
        }
        match (if arguments.ir { Stage::Lowering } else { stage.goal() }, format) {
            (Stage::Lowering, Some(format)) => {
                files::print(self.lowered_stage(&project, arguments, format)?.as_bytes())
            }
            _ => self.front_stage(&project, arguments, format),
        }
    }

    fn disassemble(&self, arguments: &ShowArguments) -> Status {
        if arguments.stage() != Shown::Asm {
            return Err(Error::Usage("TAM code has no stage but `asm`".into()));
        }
        let formats = Shown::Asm.formats().iter().copied();
        let format = formats.clone().find(|format| format.name() == arguments.format);
        let format =
            format.ok_or_else(|| Error::unknown("format", &arguments.format, formats.map(|format| format.name())))?;
        let (executable, sources) = self.read_tam(&arguments.program.files[0], arguments.dialect.as_deref())?;
        files::print(show::lines(format, &disassemble(&executable).lines, &sources).as_bytes())
    }

    /// A stage that has errors is still printed as far as it goes.
    fn front_stage(&self, project: &Project, arguments: &ShowArguments, format: Option<Format>) -> Status {
        let arena = Arena::new();
        let mut job = project.job(&arena);
        job.goal = arguments.stage().goal();
        (job.views, job.format) =
            (format.map(|_| Views::default()), format.is_none().then(|| arguments.format.clone()));
        let result = self.compile(project, &mut job);
        match (format, job.views) {
            (Some(_), Some(views)) if views.tree.is_empty() && job.timings.is_empty() && result.is_ok() => {
                return Err(Error::Usage(format!(
                    "the {} front end shows no stage before the IR",
                    project.frontend().language().name
                )));
            }
            (Some(format), Some(views)) if arguments.stage() == Shown::Tokens || !views.tree.is_empty() => {
                files::print(show::front(arguments.stage(), format, &views, project.sources()).as_bytes())?
            }
            _ => files::print(&job.formatted)?,
        };
        result.map(|_| 0)
    }

    fn lowered_stage(&self, project: &Project, arguments: &ShowArguments, format: Format) -> Result<String, Error> {
        let backend = self.registry.backend(arguments.target.as_deref().unwrap_or("mips"))?;
        let (mut target, arena, sources) = (backend.target(), Arena::new(), project.sources());
        if arguments.stage() == Shown::Ir || arguments.ir {
            target.level = if arguments.after.is_some() { Level::O2 } else { Level::O0 };
        }
        let (mut settings, mut passes) = arguments.optimisation.plan(&target)?;
        if let Some(last) = arguments.after.as_deref().map(pass).transpose()? {
            let position = passes.iter().rposition(|pass| pass.includes(last));
            passes.truncate(
                1 + position.ok_or_else(|| {
                    Error::Usage(format!("`{}` is not among the passes that run; use -O2 or --passes", last.name))
                })?,
            );
        }
        let program = self.lower(project, &arena)?;
        self.optimise(&program, &passes, &target);
        settings.keep_listing = true;
        Ok(match arguments.stage() {
            Shown::Ir if arguments.positions && format == Format::Text => text::print_with_positions(&program, sources),
            Shown::Ir => show::lines(format, &text::print_lines(&program), sources),
            Shown::Attributes => show::front(Shown::Attributes, format, &describe(&program), sources),
            Shown::Cfg => {
                let graphs = backend.flow_graphs(program, &settings);
                show::flow_graphs(
                    format,
                    &graphs.ok_or_else(|| {
                        Error::Usage(format!("the target `{}` makes no control-flow graph", target.name))
                    })?,
                    sources,
                )
            }
            _ => show::lines(
                format,
                &backend.build(program, sources, &settings).map_err(|error| project.explain(error))?.lines(),
                sources,
            ),
        })
    }
}
