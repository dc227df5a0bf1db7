//! `site`: the playground as static files.
//!
//! Cargo compiles a package's own program to WebAssembly, and `site/build.js` in the page's crate bundles the script.
//! Both work in Cargo's target folder, and the site is written only when both have succeeded.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is a shell around the core")]

mod package;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use hourglass_driver::Error;
use hourglass_files as files;

pub use crate::package::Package;

const TARGET: &str = "wasm32-unknown-unknown";
/// What the first page of a site has, so that only an earlier site is ever written over.
const MARK: &str = r#"<meta name="generator" content="Hourglass">"#;

/// The settings of Cargo's profile `site`. They are given here so that no plugin need declare them.
const PROFILE: [&str; 6] =
    ["inherits='release'", "opt-level='s'", "lto='thin'", "codegen-units=4", "panic='abort'", "strip=true"];

/// Writes a package's site in `folder`. `lessons` has the name and the HTML of each of their pages.
///
/// # Errors
/// If a tool is missing or fails, or the folder has another `index.html` or cannot be written.
pub fn write(package: &Package, lessons: Vec<(String, String)>, folder: &Path) -> Result<(), Error> {
    let index = folder.join("index.html");
    if index.exists() && !String::from_utf8_lossy(&files::read(&index)?).contains(MARK) {
        return Err(Error::Usage(format!("`{}` is not a playground's, and has not been touched", index.display())));
    }
    check_tools()?;
    let built = bundle(package, &compile(package)?, !lessons.is_empty())?;

    let mut outputs = Vec::new();
    for entry in built.read_dir().map_err(|error| files::cannot("open", &built, &error))?.flatten() {
        outputs.push((folder.join(entry.file_name()), files::read(&entry.path())?));
    }
    outputs.extend(lessons.into_iter().map(|(name, html)| (folder.join("lessons").join(name), html.into_bytes())));
    for (path, _) in &outputs {
        let parent = files::folder_of(path);
        fs::create_dir_all(parent).map_err(|error| files::cannot("make", parent, &error))?;
    }
    files::write_all(&outputs, &[])
}

fn npm() -> Command {
    Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
}

/// Says all that is missing at once, and before anything slow.
fn check_tools() -> Result<(), Error> {
    let mut missing = Vec::new();
    let libraries = Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output();
    if !libraries.is_ok_and(|printed| Path::new(String::from_utf8_lossy(&printed.stdout).trim()).is_dir()) {
        missing.push(format!("Rust's WebAssembly target, which `rustup target add {TARGET}` installs"));
    }
    if npm().arg("--version").output().is_err() {
        missing.push("npm, which comes with Node.js from https://nodejs.org or your system's packages".to_owned());
    }
    if missing.is_empty() { Ok(()) } else { Err(Error::Usage(format!("`site` needs {}", missing.join("; and ")))) }
}

/// Runs a tool, all of whose messages go to standard error.
fn run(command: &mut Command) -> Result<(), Error> {
    let name = command.get_program().to_string_lossy().into_owned();
    match command.stdin(Stdio::null()).stdout(std::io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(_) => Err(Error::Usage(format!("`{name}` has failed, as it says above, so no site has been written"))),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(Error::Usage(format!("`site` needs `{name}` on the PATH")))
        }
        Err(error) => Err(Error::Usage(format!("cannot run `{name}`: {error}"))),
    }
}

/// Gives the WebAssembly module.
fn compile(package: &Package) -> Result<PathBuf, Error> {
    let mut cargo = Command::new("cargo");
    cargo.current_dir(&package.folder).args([
        "build",
        "--target",
        TARGET,
        "--profile",
        "site",
        "--bin",
        &package.binary,
    ]);
    for setting in PROFILE {
        cargo.arg("--config").arg(format!("profile.site.{setting}"));
    }
    run(cargo.arg("--target-dir").arg(&package.target_folder))?;
    Ok(package.target_folder.join(TARGET).join("site").join(format!("{}.wasm", package.binary)))
}

/// Gives the folder that has the site's files.
fn bundle(package: &Package, module: &Path, has_lessons: bool) -> Result<PathBuf, Error> {
    // npm writes where it works, and the page's crate may be anyone's to read and nobody's to change.
    let page = package.page_crate()?;
    let workshop = package.target_folder.join("site-script");
    let cannot_copy = |error| files::cannot("copy", &page, &error);
    let lock = |folder: &Path| fs::read(folder.join("site/package-lock.json")).ok();
    let is_installed = lock(&workshop) == lock(&page) && workshop.join("site/node_modules/.package-lock.json").exists();
    copy_folder(&page, &workshop).map_err(cannot_copy)?;

    let site = workshop.join("site");
    if !is_installed {
        run(npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&site))?;
    }
    run(Command::new("node").arg("build.js").arg(module).args(has_lessons.then_some("--lessons")).current_dir(&site))?;
    Ok(site.join("built"))
}

fn copy_folder(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in from.read_dir()? {
        let entry = entry?;
        let name = entry.file_name();
        if !entry.file_type()?.is_dir() {
            fs::write(to.join(name), fs::read(entry.path())?)?;
        } else if name != "node_modules" {
            copy_folder(&entry.path(), &to.join(name))?;
        }
    }
    Ok(())
}
