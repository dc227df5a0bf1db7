//! Finds a package's lessons, for `serve` and `site`.

use std::path::Path;

/// The name and the HTML of each page, for the lessons in a package's `lessons` or `examples/lessons`.
#[cfg(feature = "lessons")]
pub fn pages(package: &Path) -> Vec<(String, String)> {
    let mut folders = ["lessons", "examples/lessons"].map(|name| package.join(name)).into_iter();
    let Some(folder) = folders.find(|folder| folder.join("README.md").is_file()) else { return Vec::new() };
    let read = |name: &str| {
        let path = Some(folder.join(name)).filter(|path| path.is_file())?;
        Some(hourglass_source::decode(&hourglass_files::read(&path).ok()?))
    };
    let page =
        |name: String| Some((hourglass_lessons::page_name(&name)?, hourglass_lessons::page(&read(&name)?, &read)));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter_map(|entry| page(entry.file_name().into_string().ok()?)).collect()
}

#[cfg(not(feature = "lessons"))]
pub fn pages(_: &Path) -> Vec<(String, String)> {
    Vec::new()
}
