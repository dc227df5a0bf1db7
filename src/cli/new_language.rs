//! `new-language`: writes a small, working crate. It appears whole or not at all, and never over anything.

use std::fs;
use std::path::Path;

use hourglass_driver::Error;

use super::{Session, Status, files};

macro_rules! templates {
    ($($path:literal $(as $name:literal)?,)*) => {
        &[$(([$($name,)? $path][0], include_str!(concat!("../../tools/template/language/", $path))),)*]
    };
}

/// Each file's name and content, in which `{{…}}` is filled in.
const FILES: &[(&str, &str)] = templates![
    "Cargo.toml.in" as "Cargo.toml",
    "gitignore" as ".gitignore",
    "rustfmt.toml",
    "README.md",
    "src/main.rs",
    "src/lib.rs",
    "src/token.rs",
    "src/ast.rs",
    "src/parser.rs",
    "src/attributes.rs",
    "src/errors.rs",
    "src/lower.rs",
    "tests/programs.rs",
    "programs/area.in" as "programs/area.{{extension}}",
    "programs/misspelt.in" as "programs/misspelt.{{extension}}",
    "snapshots/area.in" as "snapshots/area.{{extension}}.snap",
    "snapshots/misspelt.in" as "snapshots/misspelt.{{extension}}.snap",
];

/// Names that Cargo or the new crate has other uses for, and the extensions of other files in it.
const TAKEN: [&str; 11] =
    ["hourglass", "logos", "language", "build", "deps", "examples", "incremental", "in", "s", "tam", "tasm"];

/// The keys of the dependency on Hourglass, and its lock file if it is in a folder.
fn dependency(given: Option<&str>) -> Result<(String, Option<Vec<u8>>), Error> {
    // A JSON string is also a TOML string.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    if let Some(url) = given.filter(|given| given.contains("://")) {
        return Ok((format!("git = {}", quoted(url)), None));
    }
    let folder = Path::new(given.unwrap_or(env!("CARGO_MANIFEST_DIR")));
    let is_hourglass = |folder: &std::path::PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml")).is_ok_and(|manifest| manifest.contains("name = \"hourglass\""))
    };
    let found = fs::canonicalize(folder).ok().filter(is_hourglass).ok_or_else(|| {
        Error::Usage(format!(
            "Hourglass's source is not at `{}`; give its folder or its git URL with --hourglass",
            folder.display()
        ))
    })?;
    Ok((format!("path = {}", quoted(&found.to_string_lossy())), fs::read(found.join("Cargo.lock")).ok()))
}

impl Session<'_> {
    pub(super) fn new_language(&self, folder: &Path, hourglass: Option<&str>) -> Status {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let extension = name.to_lowercase();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || name.contains(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))
        {
            return Err(Error::Usage(format!(
                "`{name}` cannot name a language: use a letter, and then letters, digits, `-` and `_`"
            )));
        }
        if TAKEN.contains(&&*extension)
            || self.registry.frontend(&name).or(self.registry.frontend_for(format!("a.{extension}"))).is_ok()
        {
            return Err(Error::Usage(format!("the name `{name}` is already in use; choose another")));
        }
        if fs::symlink_metadata(folder).is_ok() && !folder.read_dir().is_ok_and(|mut entries| entries.next().is_none())
        {
            return Err(Error::Usage(format!(
                "`{}` already exists, and nothing in it has been touched",
                folder.display()
            )));
        }
        let (dependency, lock) = dependency(hourglass)?;
        let fill = |text: &str| {
            text.replace("{{name}}", &name).replace("{{extension}}", &extension).replace("{{hourglass}}", &dependency)
        };
        let write = || {
            let scratch = tempfile::Builder::new().prefix(".hourglass").tempdir_in(files::folder_of(folder))?;
            let staged = scratch.path().join("crate");
            let contents = FILES.iter().map(|(path, text)| (fill(path), fill(text).into_bytes()));
            for (path, content) in contents.chain(lock.map(|lock| ("Cargo.lock".to_owned(), lock))) {
                fs::create_dir_all(files::folder_of(&staged.join(&path)))?;
                fs::write(staged.join(path), content)?;
            }
            fs::rename(staged, folder)
        };
        write().map_err(|error| files::cannot("write", folder, &error))?;
        self.reporter.text(&format!(
            "Wrote {0}. To try it:\n\n    cd {0}\n    cargo run -- compare programs/area.{extension}\n    cargo test\n",
            folder.display()
        ));
        Ok(0)
    }
}
