//! Reading files, and writing them whole or not at all.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use hourglass_driver::Error;
use hourglass_source::Sources;
use hourglass_source::limits::SOURCE_BYTES;
use tempfile::NamedTempFile;

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { path.to_string_lossy().into() }
}

/// "cannot `verb` this file", with the reason in plain words.
pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Error {
    let reason = match error.kind() {
        io::ErrorKind::NotFound if verb == "open" => "there is no such folder".to_owned(),
        _ if path.is_dir() => "it is a directory".to_owned(),
        io::ErrorKind::NotFound if verb == "write" => "its directory does not exist".to_owned(),
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    };
    Error::Usage(format!("cannot {verb} `{}`: {reason}", name(path)))
}

/// A file's bytes. Reading stops just past the limit on sources, so an endless one is refused too.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let most = SOURCE_BYTES as u64 + 1;
    let result = match is_standard_stream(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    result.map(|_| bytes).map_err(|error| cannot("read", path, &error))
}

/// Some sources, with these files after them.
pub fn read_sources<'p>(mut sources: Sources, paths: impl IntoIterator<Item = &'p Path>) -> Result<Sources, Error> {
    for path in paths {
        if let Err(too_large) = sources.add(name(path), read(path)?) {
            return Err(Error::Rejected(too_large.into(), sources.into()));
        }
    }
    Ok(sources)
}

/// A file's extension, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes to standard output. A closed pipe means that the reader has seen enough.
pub fn print(bytes: &[u8]) -> Result<(), Error> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Whether a path is standard output, a device or a pipe: something written in place, with nothing beside it.
pub fn is_stream(path: &Path) -> bool {
    is_standard_stream(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The folder that a file is in, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path with something added to the end of its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Where a command's one output goes: where it was told, or beside the first source.
pub fn output_path(given: Option<&Path>, source: &Path, extension: &str) -> Result<PathBuf, Error> {
    match given {
        Some(path) => Ok(path.to_owned()),
        None if is_standard_stream(source) => {
            Err(Error::Usage("the source is standard input, so name the output with -o".into()))
        }
        None => Ok(source.with_extension(extension)),
    }
}

/// Writes files. All are written under other names first, and only then take the places of the old ones.
pub fn write_all(outputs: &[(PathBuf, Vec<u8>)], inputs: &[PathBuf]) -> Result<(), Error> {
    write_with_executables(outputs, &[], inputs)
}

/// The same, where some of the outputs are programs. Whoever may read one of those may run it.
pub fn write_with_executables(
    outputs: &[(PathBuf, Vec<u8>)],
    executables: &[PathBuf],
    inputs: &[PathBuf],
) -> Result<(), Error> {
    let (streams, files): (Vec<_>, Vec<_>) = outputs.iter().partition(|(path, _)| is_stream(path));
    let mut staged = Vec::new();
    for (path, bytes) in files {
        if inputs.iter().any(|input| !is_stream(input) && same_file::is_same_file(input, path).unwrap_or(false)) {
            return Err(Error::Usage(format!("cannot write `{}`: it is one of the inputs", name(path))));
        }
        let target = end_of_links(path);
        let file = stage(&target, bytes).map_err(|error| cannot("write", path, &error))?;
        if executables.contains(path) {
            allow_running(file.as_file()).map_err(|error| cannot("write", path, &error))?;
        }
        staged.push((file, target));
    }
    for (path, bytes) in streams {
        if is_standard_stream(path) {
            print(bytes)?
        } else {
            fs::write(path, bytes).map_err(|error| cannot("write", path, &error))?
        }
    }
    for (file, path) in staged {
        file.persist(&path).map_err(|failed| cannot("write", &path, &failed.error))?;
    }
    Ok(())
}

#[cfg(unix)]
fn allow_running(file: &File) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = file.metadata()?.permissions().mode();
    file.set_permissions(fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))
}

/// Here a file does not say whether it may be run.
#[cfg(not(unix))]
fn allow_running(_: &File) -> io::Result<()> {
    Ok(())
}

/// Replaces the text of one of the user's own files. Every link to it then leads to the new text, and it keeps its owner.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let (target, failed) = (end_of_links(path), |error| cannot("write", path, &error));
    let copy = stage(&target, bytes).map_err(failed)?;
    copy.as_file().sync_all().map_err(failed)?;
    if fs::metadata(&target).ok().is_none_or(|old| can_take_place_of(&copy, &old)) {
        return copy.persist(&target).map(drop).map_err(|refusal| failed(refusal.error));
    }
    // The file must be written where it is. Until that is done, the copy beside it holds the whole new text.
    let mut file = File::options().write(true).open(&target).map_err(failed)?;
    let written = file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64)).and_then(|()| file.sync_all());
    written.map_err(|error| match copy.keep() {
        Ok((_, kept)) => Error::Usage(format!("{}; the whole text is in `{}`", failed(error), kept.display())),
        Err(_) => failed(error),
    })
}

/// Whether renaming a new file over an old one would lose nothing but the old text.
#[cfg(unix)]
fn can_take_place_of(new: &NamedTempFile, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    old.nlink() == 1 && new.as_file().metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()))
}

/// Here a file does not say how many names it has.
#[cfg(not(unix))]
fn can_take_place_of(_: &NamedTempFile, _: &fs::Metadata) -> bool {
    false
}

/// The file that a path leads to through any symbolic links, which need not exist yet.
pub fn end_of_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let end = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default();
    match (fs::canonicalize(folder_of(&end)), end.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => end,
    }
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| found.is_dir() || found.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }

    let mut file =
        tempfile::Builder::new().prefix(".hourglass").make_in(folder_of(path), |path| File::create_new(path))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    Ok(file)
}
