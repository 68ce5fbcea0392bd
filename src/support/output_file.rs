//! The one way to write a file: a regular file is replaced whole or not at all, and a stream is written
//! in place.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::descriptor;
use super::error::{Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// A place to write to, in two steps, so that several files can be made ready before any is replaced.
///
/// A regular file is replaced whole or not at all. It keeps its mode, and symbolic links to it stay
/// links. A device, a pipe or an inherited descriptor such as `/dev/stdout` is written in place.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("verdict.txt");
/// let mut file = forq::OutputFile::new(&path)?;
/// file.write(b"included\n")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"included\n");
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    /// The path as the caller gave it.
    path: PathBuf,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    /// A regular file, which need not exist yet. `real` is its absolute path, with no symbolic links. `staged` is a
    /// temporary file in the same folder, which holds the new content until it is committed.
    Regular { real: PathBuf, staged: Option<TempPath> },
    /// A copy of an open descriptor, which shares its offset.
    Descriptor(File),
    /// A device or a named pipe. It is opened only when it is written, because opening it can block.
    Special,
}

impl OutputFile {
    /// Finds out what the path leads to, and changes nothing.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self { path: path.to_owned(), kind: Kind::of(path).map_err(|error| about(path, error))? })
    }

    /// Whether it is written in place, which can block and cannot be taken back.
    pub fn is_stream(&self) -> bool {
        !matches!(self.kind, Kind::Regular { .. })
    }

    /// Whether `other` is the same regular file, by any name, or will be once this one is written.
    pub fn is_same_file(&self, other: impl AsRef<Path>) -> bool {
        let other = other.as_ref();
        if let (Ok(mine), Ok(others)) = (self.path.metadata(), other.metadata())
            && descriptor::is_same_file(&mine, &others)
        {
            return mine.is_file();
        }
        match (&self.kind, Kind::of(other)) {
            (Kind::Regular { real, .. }, Ok(Kind::Regular { real: others, .. })) => *real == others,
            _ => false,
        }
    }

    /// Writes the whole content. A regular file stays as it was until [`commit`](Self::commit).
    pub fn write(&mut self, content: &[u8]) -> Result<()> {
        let written = match &mut self.kind {
            Kind::Regular { real, staged } => stage(real, content).map(|new| *staged = Some(new)),
            Kind::Descriptor(file) => file.write_all(content),
            Kind::Special => {
                File::options().write(true).open(&self.path).and_then(|mut file| file.write_all(content))
            }
        };
        written.map_err(|error| about(&self.path, error))
    }

    /// Puts a file's content on the disk, as far as its file system can promise that.
    ///
    /// One that has no such operation, as some on a network do not, is no error. A failed write is.
    pub fn sync(file: &File) -> io::Result<()> {
        // `ENOTTY` and macOS's `ENOTSUP` have no `io::ErrorKind`, so they are recognised by number.
        let kindless: &[i32] = if cfg!(target_vendor = "apple") {
            &[25, 45]
        } else if cfg!(unix) {
            &[25]
        } else {
            &[]
        };
        let is_refused = |error: &io::Error| {
            matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
                || error.raw_os_error().is_some_and(|code| kindless.contains(&code))
        };
        file.sync_all().or_else(|error| if is_refused(&error) { Ok(()) } else { Err(error) })
    }

    /// Puts what was written in the file's place.
    pub fn commit(self) -> Result<()> {
        let Kind::Regular { real, staged: Some(staged) } = self.kind else { return Ok(()) };
        staged.persist(&real).map_err(|failure| about(&self.path, failure.error))?;
        // A failure to sync the folder is ignored: the file is complete either way, and not every system supports it.
        _ = File::open(folder_of(&real)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Kind {
    /// Finds out what a path leads to. Symbolic links are followed one at a time, since the last may point to a file
    /// that does not exist yet, and a link on the way may name an open descriptor.
    fn of(path: &Path) -> io::Result<Self> {
        let existing = path.metadata().ok();
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_as_folder || existing.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::Error::other("this is a folder, not a file"));
        }
        if let Some(stream) = existing.as_ref().and_then(descriptor::standard_stream) {
            return Ok(Kind::Descriptor(stream));
        }
        let mut position = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Ok(folder), Some(name)) = (folder_of(&position).canonicalize(), position.file_name()) else {
                return Err(io::Error::other("there is no such folder"));
            };
            if let Some(file) = descriptor::named(&folder, name)? {
                return Ok(Kind::Descriptor(file));
            }
            let real = folder.join(name);
            match fs::read_link(&real) {
                Ok(target) => position = folder.join(target),
                Err(_) if existing.is_some_and(|existing| !existing.is_file()) => return Ok(Kind::Special),
                Err(_) => return Ok(Kind::Regular { real, staged: None }),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }
}

/// Writes the content to a temporary file beside `real` and syncs it. If `real` exists, the new file gets its mode and,
/// as far as is permitted, its owner.
fn stage(real: &Path, content: &[u8]) -> io::Result<TempPath> {
    // A rename would bypass the old file's write protection. Opening that file for writing checks the permission.
    let old = match File::options().write(true).open(real) {
        Ok(old) => Some(old.metadata()?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let mut settings = File::options();
    settings.write(true).create_new(true);
    #[cfg(unix)]
    if old.is_some() {
        // Nobody else may open the temporary file before it has the old file's mode.
        std::os::unix::fs::OpenOptionsExt::mode(&mut settings, 0o600);
    }
    let new =
        tempfile::Builder::new().prefix(".forq").make_in(folder_of(real), |name| settings.open(name))?;
    let (mut file, staged) = new.into_parts();
    file.write_all(content)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can change a file's owner, but any member of a group can assign the file to that group.
            _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&file, None, Some(old.gid())));
        }
        if file.metadata()?.permissions() != old.permissions() {
            file.set_permissions(old.permissions())?;
        }
    }
    OutputFile::sync(&file)?;
    Ok(staged)
}

fn folder_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}

fn about(path: &Path, error: io::Error) -> Error {
    Error::from(error).in_file(&path.display().to_string())
}
