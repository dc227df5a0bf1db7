//! The one folder whose files a MIPS program may open.

use std::io;
use std::path::Path;

use hourglass_driver::Error;
use hourglass_mips_machine::{Access, Files, Stream};

#[derive(Default)]
pub struct Folder {
    /// Without this, nothing can be opened.
    inside: Option<Box<dyn Files>>,
    /// The first name that was refused for leading elsewhere.
    pub refused: Option<String>,
}

impl Folder {
    #[cfg(feature = "allow-files")]
    pub fn at(path: &Path) -> Result<Folder, Error> {
        let inside = cap_std::fs::Dir::open_ambient_dir(path, cap_std::ambient_authority());
        let inside = inside.map_err(|error| hourglass_files::cannot("open", path, &error))?;
        Ok(Folder { inside: Some(Box::new(Confined(inside))), refused: None })
    }

    #[cfg(not(feature = "allow-files"))]
    pub fn at(_: &Path) -> Result<Folder, Error> {
        Err(Error::Usage("--allow-files needs Hourglass's feature `allow-files`, which this build lacks".into()))
    }
}

impl Files for Folder {
    fn open(&mut self, name: &str, access: Access) -> io::Result<Box<dyn Stream>> {
        let opened = match &mut self.inside {
            Some(folder) => folder.open(name, access),
            None => Err(io::ErrorKind::PermissionDenied.into()),
        };
        let is_ours =
            |error: &io::Error| error.kind() == io::ErrorKind::PermissionDenied && error.raw_os_error().is_none();
        if opened.as_ref().is_err_and(is_ours) {
            self.refused.get_or_insert_with(|| name.to_owned());
        }
        opened
    }
}

/// A folder that no name leads out of, by `..`, a link or otherwise.
#[cfg(feature = "allow-files")]
struct Confined(cap_std::fs::Dir);

#[cfg(feature = "allow-files")]
impl Files for Confined {
    fn open(&mut self, name: &str, access: Access) -> io::Result<Box<dyn Stream>> {
        let mut options = cap_std::fs::OpenOptions::new();
        options.read(access.reads).write(access.writes).append(access.writes && access.appends);
        if access.writes {
            options.create(access.creates).create_new(access.creates && access.is_exclusive);
            options.truncate(access.truncates && !access.appends);
        }
        Ok(Box::new(self.0.open_with(name, &options)?))
    }
}
