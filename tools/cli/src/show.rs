//! `show`: runs the compiler as far as one stage, and prints that stage.

use hourglass_driver::show::{self, Format, Shown};
use hourglass_driver::{Error, Project};
use hourglass_files as files;
use hourglass_ir::{Arena, text};
use hourglass_passes::analysis::describe_with;
use hourglass_plugin::view::Views;
use hourglass_plugin::{Level, Stage};
use hourglass_tam_machine::disassemble;

use crate::arguments::ShowArguments;
use crate::machine_code::MachineCode;
use crate::{Session, Status, print};

impl Session<'_> {
    pub(crate) fn show(&self, arguments: &ShowArguments) -> Status {
        let machine_code = self.machine_code(&arguments.program, arguments.dialect.as_deref())?;
        if machine_code == Some(MachineCode::Tam) {
            return self.disassemble(arguments);
        }
        let project = self.project(&arguments.program)?;
        let stage = arguments.stage();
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
            (Stage::Lowering, Some(format)) => print(self.lowered_stage(&project, arguments, format)?.as_bytes()),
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
        print(show::lines(format, &disassemble(&executable).lines, &sources).as_bytes())
    }

    /// A stage that has errors is still printed as far as it goes.
    fn front_stage(&self, project: &Project, arguments: &ShowArguments, format: Option<Format>) -> Status {
        let arena = Arena::new();
        let mut job = project.job(&arena);
        job.goal = arguments.stage().goal();
        match format {
            Some(_) => job.views = Some(Views::default()),
            None => job.format = Some(arguments.format.clone()),
        }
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
        let target = backend.target();
        let shows_ir = arguments.stage() == Shown::Ir || arguments.ir;
        let usual_level = match arguments.after {
            _ if !shows_ir => target.level,
            Some(_) => Level::O2,
            None => Level::O0,
        };
        let mut plan = self.plan(backend, &arguments.optimisation, usual_level)?;
        plan.settings.keep_listing = true;
        if let Some(last) = arguments.after.as_deref().map(|name| self.registry.pass(name)).transpose()? {
            let Some(position) = plan.passes.iter().rposition(|pass| pass.includes(last)) else {
                let name = last.name;
                return Err(Error::Usage(format!("`{name}` is not among the passes that run; use -O2 or --passes")));
            };
            plan.passes.truncate(position + 1);
        }

        let arena = Arena::new();
        let optimised = plan.optimise(project, self.lower(project, &arena)?).verified()?;
        let sources = project.sources();
        Ok(match arguments.stage() {
            Shown::Ir if arguments.positions && format == Format::Text => {
                text::print_with_positions(&optimised.program, sources)
            }
            Shown::Ir => show::lines(format, &text::print_lines(&optimised.program), sources),
            Shown::Attributes => show::front(
                Shown::Attributes,
                format,
                &describe_with(&optimised.program, self.registry.pipeline().passes()),
                sources,
            ),
            Shown::Cfg => match optimised.flow_graphs() {
                Some(graphs) => show::flow_graphs(format, &graphs, sources),
                None => return Err(Error::Usage(format!("the target `{}` makes no control-flow graph", target.name))),
            },
            _ => show::lines(format, &optimised.build()?.lines(), sources),
        })
    }
}
