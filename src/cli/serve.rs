//! `serve`.

use hourglass_files as files;
use hourglass_serve::{Server, Start};

use super::arguments::ServeArguments;
use super::{Session, Status};

impl Session<'_> {
    pub(super) fn serve(&self, arguments: &ServeArguments) -> Status {
        let mut start = Start::default();
        start.file = arguments.file.clone();
        start.language = arguments.lang.clone();
        start.options = arguments.options.clone();
        start.level = arguments.level;
        start.input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        start.steps = arguments.max_steps;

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
