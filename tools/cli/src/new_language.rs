//! `new-language`.

use std::path::Path;

use crate::{Session, Status};

impl Session<'_> {
    pub(crate) fn new_language(&self, folder: &Path, hourglass: &str) -> Status {
        let extension = hourglass_template::write(self.registry, folder, hourglass)?;
        self.reporter.text(&format!(
            "Wrote {0}. To try it:\n\n    cd {0}\n    cargo run -- compare programs/area.{extension}\n    cargo test\n",
            folder.display()
        ));
        Ok(0)
    }
}
