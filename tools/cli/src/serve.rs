//! `serve`.

use std::path::PathBuf;

use clap::Args;
use hourglass_files as files;
use hourglass_plugin::Level;
use hourglass_serve::{Server, Start};

use crate::arguments::level;
use crate::explain::recorded_steps;
use crate::{Session, Status};

#[derive(Args)]
pub struct ServeArguments {
    /// The file to edit, which need not exist yet [default: an example]
    pub file: Option<PathBuf>,
    /// The port, on 127.0.0.1; 0 is any that is free
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub port: u16,
    /// Do not open a browser
    #[arg(long)]
    pub no_open: bool,
    /// The language to start with, whatever the extension
    #[arg(long, value_name = "NAME")]
    pub lang: Option<String>,
    /// An option of the language to start with (see `list`)
    #[arg(short = 'X', value_name = "OPTION")]
    pub options: Vec<String>,
    /// The level to start with
    #[arg(short = 'O', value_name = "LEVEL", value_parser = level, default_value = "0")]
    pub level: Level,
    /// The input to start with
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// How many steps the debugger records at a time
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = recorded_steps())]
    pub max_steps: u64,
}

impl Session<'_> {
    pub(crate) fn serve(&self, arguments: &ServeArguments) -> Status {
        let mut start = Start::default();
        start.file = arguments.file.clone();
        start.language = arguments.lang.clone();
        start.options = arguments.options.clone();
        start.level = arguments.level;
        start.input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        start.steps = arguments.max_steps;
        let is_plugin = self.registry.product().is_some();
        start.lessons = crate::lessons::pages(if is_plugin { ".".as_ref() } else { self.home });

        let server = Server::new(self.registry, &start, arguments.port)?;
        files::print(format!("{}\n", server.address()).as_bytes())?;
        self.reporter.note("open that address in a browser; Ctrl-C stops the server");
        if !arguments.no_open {
            // Without a browser, the address is still there to be opened by hand.
            _ = open::that_detached(server.address());
        }
        server.run()
    }
}
