//! `new-language`.

use std::path::Path;

use super::{Session, Status};

impl Session<'_> {
    pub(super) fn new_language(&self, folder: &Path, hourglass: Option<&str>) -> Status {
        let extension =
            hourglass_template::write(self.registry, folder, hourglass.unwrap_or(env!("CARGO_MANIFEST_DIR")))?;
        self.reporter.text(&format!(
            "Wrote {0}. To try it:\n\n    cd {0}\n    cargo run -- compare programs/area.{extension}\n    cargo test\n",
            folder.display()
        ));
        Ok(0)
    }
}
