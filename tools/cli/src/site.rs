//! `site`.

use std::path::Path;

use hourglass_site::Package;

use crate::{Session, Status, lessons};

impl Session<'_> {
    /// `program` is the name that this one was started by.
    pub(crate) fn site(&self, program: &str, folder: &Path) -> Status {
        let package = Package::find(program, self.home)?;
        hourglass_site::write(&package, lessons::pages(&package.folder), folder)?;
        self.reporter.text(&format!(
            "Wrote {0}. Put that folder on any web server. To try it here:\n\n    python3 -m http.server --directory {0}\n",
            folder.display()
        ));
        Ok(0)
    }
}
