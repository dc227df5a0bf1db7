//! `new-language`: writes a small, working crate. It appears whole or not at all, and never over anything.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

use std::fs;
use std::path::Path;

use hourglass_driver::{Error, Registry};
use hourglass_files as files;

macro_rules! templates {
    ($($path:literal $(as $name:literal)?,)*) => {
        &[$(([$($name,)? $path][0], include_str!(concat!("../language/", $path))),)*]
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
fn dependency(given: &str) -> Result<(String, Option<Vec<u8>>), Error> {
    // A JSON string is also a TOML string.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    if given.contains("://") {
        return Ok((format!("git = {}", quoted(given)), None));
    }
    let folder = Path::new(given);
    let is_hourglass = |folder: &std::path::PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml")).is_ok_and(|manifest| manifest.contains("name = \"hourglass\""))
    };
    let found = fs::canonicalize(folder).ok().filter(is_hourglass).ok_or_else(|| {
        Error::Usage(format!(
            "Hourglass's source is not at `{}`; give its folder or its git URL with --hourglass",
            folder.display()
        ))
    })?;
    Ok((format!("path = {}", quoted(&plain(&found))), fs::read(found.join("Cargo.lock")).ok()))
}

/// On Windows a canonical path starts with `\\?\`, which Cargo cannot join to `..` or `/`.
fn plain(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.strip_prefix(r"\\?\UNC\") {
        Some(shared) => format!(r"\\{shared}"),
        None => text.strip_prefix(r"\\?\").unwrap_or(&text).to_owned(),
    }
}

/// Writes a crate in `folder`, whose name is the language's. `hourglass` is the folder or the git URL of Hourglass.
/// Gives the language's extension.
///
/// # Errors
/// If the name is malformed or taken, the folder has something in it, or it cannot be written.
pub fn write(registry: &Registry, folder: &Path, hourglass: &str) -> Result<String, Error> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let extension = name.to_lowercase();
    check_name(registry, &name)?;
    let is_empty = folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if fs::symlink_metadata(folder).is_ok() && !is_empty {
        return Err(Error::Usage(format!("`{}` already exists, and nothing in it has been touched", folder.display())));
    }

    let (dependency, lock) = dependency(hourglass)?;
    let fill = |text: &str| {
        text.replace("{{name}}", &name).replace("{{extension}}", &extension).replace("{{hourglass}}", &dependency)
    };
    let mut contents: Vec<_> = FILES.iter().map(|(path, text)| (fill(path), fill(text).into_bytes())).collect();
    contents.extend(lock.map(|lock| ("Cargo.lock".to_owned(), lock)));
    write_folder(folder, contents).map_err(|error| files::cannot("write", folder, &error))?;
    Ok(extension)
}

fn check_name(registry: &Registry, name: &str) -> Result<(), Error> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_allowed) {
        let help = "use a letter, and then letters, digits, `-` and `_`";
        return Err(Error::Usage(format!("`{name}` cannot name a language: {help}")));
    }
    let is_registered = registry.frontend(name).is_ok() || registry.frontend_for(format!("a.{name}")).is_ok();
    if is_registered || TAKEN.contains(&&*name.to_lowercase()) {
        return Err(Error::Usage(format!("the name `{name}` is already in use; choose another")));
    }
    Ok(())
}

/// Writes the files elsewhere, and then gives their folder its name.
fn write_folder(folder: &Path, contents: Vec<(String, Vec<u8>)>) -> std::io::Result<()> {
    let scratch = tempfile::Builder::new().prefix(".hourglass").tempdir_in(files::folder_of(folder))?;
    let staged = scratch.path().join("crate");
    for (path, content) in contents {
        let path = staged.join(path);
        fs::create_dir_all(files::folder_of(&path))?;
        fs::write(path, content)?;
    }
    // Windows will not rename onto an empty folder. One that is not empty cannot be removed so.
    if cfg!(windows) {
        _ = fs::remove_dir(folder);
    }
    fs::rename(staged, folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_canonical_windows_path_is_made_plain() {
        assert_eq!(plain(Path::new(r"\\?\C:\src\hourglass")), r"C:\src\hourglass");
        assert_eq!(plain(Path::new(r"\\?\UNC\host\share")), r"\\host\share");
        assert_eq!(plain(Path::new("/src/hourglass")), "/src/hourglass");
    }
}
