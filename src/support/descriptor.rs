//! Recognises paths such as `/dev/stdout` and `/dev/fd/3`, which name a file descriptor that this process has open.
//!
//! Opening such a path again would give the file a second offset, and two writers would overwrite each other. So the
//! descriptor itself is duplicated.

pub(super) use platform::{is_same_file, named, standard_stream};

#[cfg(unix)]
mod platform {
    use std::ffi::OsStr;
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::{AsFd, BorrowedFd, RawFd};
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    pub(crate) fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
        (a.dev(), a.ino()) == (b.dev(), b.ino())
    }

    /// Standard output or standard error, if it goes to this file.
    pub(crate) fn standard_stream(file: &Metadata) -> Option<File> {
        let (output, error) = (io::stdout(), io::stderr());
        let copies = [output.as_fd(), error.as_fd()].map(|stream| stream.try_clone_to_owned());
        let mut streams = copies.into_iter().flatten().map(File::from);
        streams.find(|stream| stream.metadata().is_ok_and(|stream| is_same_file(&stream, file)))
    }

    /// A duplicate of the descriptor with the number `name`, if `folder` is `/dev/fd` or `/proc/self/fd`.
    #[allow(unsafe_code)]
    pub(crate) fn named(folder: &Path, name: &OsStr) -> io::Result<Option<File>> {
        let is_folder = |known: &&str| Path::new(known).canonicalize().is_ok_and(|known| known == folder);
        let number = name.to_str().and_then(|name| name.parse::<RawFd>().ok());
        let Some(number) = number.filter(|_| ["/dev/fd", "/proc/self/fd"].iter().any(is_folder)) else {
            return Ok(None);
        };
        folder.join(name).metadata()?;
        // SAFETY: the folder lists the descriptor as open, and it is borrowed only to be copied.
        let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
        Ok(Some(descriptor.try_clone_to_owned()?.into()))
    }
}

/// No path names a descriptor here, and files are told apart by their real paths alone.
#[cfg(not(unix))]
mod platform {
    use std::ffi::OsStr;
    use std::fs::{File, Metadata};
    use std::path::Path;

    pub(crate) fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    pub(crate) fn standard_stream(_: &Metadata) -> Option<File> {
        None
    }

    pub(crate) fn named(_: &Path, _: &OsStr) -> std::io::Result<Option<File>> {
        Ok(None)
    }
}
