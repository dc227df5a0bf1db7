//! `cs143`: the course's phases, with the streams and statuses of the programs that they stand in for.

use hourglass_cool::cs143::{self, Finished};
use hourglass_source::printable;

use super::arguments::{Phase, PhaseArguments};
use super::{Session, Status, files};

impl Session<'_> {
    pub(super) fn cs143(&self, arguments: &PhaseArguments) -> Status {
        let report = |finished: Finished| {
            files::print(&finished.output)?;
            self.reporter.text(&finished.errors);
            Ok(finished.status)
        };
        match arguments.phase {
            Phase::Parser => report(cs143::parser(&files::read_dump()?)),
            Phase::Semant => report(cs143::semant(&files::read_dump()?)),
            Phase::Lexer => {
                for path in &arguments.files {
                    let name = &files::name(path);
                    let Ok(bytes) = files::read(path) else {
                        self.reporter.text(&format!("Could not open input file {}\n", printable(name)));
                        return Ok(1);
                    };
                    if bytes.len() > hourglass_source::limits::SOURCE_BYTES {
                        self.reporter.text(&format!("{} is too large\n", printable(name)));
                        return Ok(1);
                    }
                    report(cs143::lexer(name, &bytes))?;
                }
                Ok(0)
            }
        }
    }
}
