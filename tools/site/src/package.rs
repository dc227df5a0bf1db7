//! Asks Cargo which package's site is meant.

use std::path::{Path, PathBuf};
use std::process::Command;

use hourglass_driver::Error;
use serde_json::Value;

/// A package whose program calls `hourglass::main`.
pub struct Package {
    /// The folder with its `Cargo.toml`.
    pub folder: PathBuf,
    pub(crate) binary: String,
    pub(crate) target_folder: PathBuf,
}

fn metadata(folder: &Path, flags: &[&str]) -> Result<Value, Error> {
    let printed =
        Command::new("cargo").current_dir(folder).args(["metadata", "--format-version=1"]).args(flags).output();
    let printed = printed.map_err(|_| Error::Usage("`site` needs Rust's `cargo`; see https://rustup.rs".into()))?;
    serde_json::from_slice(&printed.stdout)
        .map_err(|_| Error::Usage(String::from_utf8_lossy(&printed.stderr).trim().into()))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn folder_of(package: &Value) -> PathBuf {
    Path::new(package["manifest_path"].as_str().unwrap_or_default()).with_file_name("")
}

/// The programs of a folder's workspace that are Hourglass or depend on it.
fn programs(folder: &Path) -> Result<Vec<Package>, Error> {
    let workspace = metadata(folder, &["--no-deps"])?;
    let is_hourglass = |package: &Value| package["name"] == "hourglass";
    let mut found = Vec::new();
    for package in items(&workspace["packages"]) {
        if is_hourglass(package) || items(&package["dependencies"]).any(is_hourglass) {
            found.extend(items(&package["targets"]).filter(|target| target["kind"][0] == "bin").map(|target| {
                Package {
                    folder: folder_of(package),
                    binary: target["name"].as_str().unwrap_or_default().into(),
                    target_folder: workspace["target_directory"].as_str().unwrap_or_default().into(),
                }
            }));
        }
    }
    Ok(found)
}

impl Package {
    /// The package that is meant when a `program` of that name is run in the current folder.
    ///
    /// A plugin's program means its own package. `hourglass` means the one that the folder is in, or else Hourglass
    /// itself, whose source is at `home`.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(program: &str, home: &Path) -> Result<Package, Error> {
        let here = std::env::current_dir().unwrap_or_default();
        let is_in_a_package = here.ancestors().any(|folder| folder.join("Cargo.toml").is_file());
        let mut nearby = if is_in_a_package { programs(&here)? } else { Vec::new() };
        if program != "hourglass" {
            let own = nearby.into_iter().find(|package| package.binary == program);
            return own
                .ok_or(Error::Usage(format!("`site` compiles {program} again, so run it in that crate's folder")));
        }
        nearby.retain(|package| here.starts_with(&package.folder));
        let innermost = nearby.into_iter().max_by_key(|package| package.folder.components().count());
        let at_home = || programs(home).ok()?.into_iter().find(|package| package.binary == program);
        innermost
            .or_else(at_home)
            .ok_or(Error::Usage("run `site` in Hourglass's source, or in a plugin's crate".into()))
    }

    /// The folder of the page's crate, in the version that this package is built with.
    pub(crate) fn page_crate(&self) -> Result<PathBuf, Error> {
        let all = metadata(&self.folder, &["--filter-platform", crate::TARGET])?;
        let page = items(&all["packages"]).find(|package| package["name"] == "hourglass-page");
        page.map(folder_of).ok_or(Error::Usage("the crate must turn on Hourglass's feature `page`".into()))
    }
}
