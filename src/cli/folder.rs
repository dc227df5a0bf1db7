//! The one folder whose files a MIPS program may open.

use std::io;
use std::path::Path;

use cap_std::fs::{Dir, OpenOptions};
use hourglass_driver::Error;
use hourglass_files as files;
use hourglass_mips_machine::{Access, Files, Stream};

#[derive(Default)]
pub struct Folder {
    /// No name leads out of this, by `..`, a link or otherwise. Without it, nothing can be opened.
    inside: Option<Dir>,
    /// The first name that was refused for leading elsewhere.
    pub refused: Option<String>,
}

impl Folder {
    pub fn at(path: &Path) -> Result<Folder, Error> {
        let inside = Dir::open_ambient_dir(path, cap_std::ambient_authority());
        Ok(Folder { inside: Some(inside.map_err(|error| files::cannot("open", path, &error))?), refused: None })
    }
}

impl Files for Folder {
    fn open(&mut self, name: &str, access: Access) -> io::Result<Box<dyn Stream>> {
        let mut options = OpenOptions::new();
        options.read(access.reads).write(access.writes).append(access.writes && access.appends);
        if access.writes {
            options.create(access.creates).create_new(access.creates && access.is_exclusive);
            options.truncate(access.truncates && !access.appends);
        }
        let opened = self.inside.as_ref().ok_or(io::ErrorKind::PermissionDenied.into());
        let opened = opened.and_then(|folder| folder.open_with(name, &options));
        if opened
            .as_ref()
            .is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied && error.raw_os_error().is_none())
        {
            self.refused.get_or_insert_with(|| name.to_owned());
        }
        Ok(Box::new(opened?))
    }
}
