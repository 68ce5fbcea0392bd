//! How a command ends: with an exit status, or with a failure to report.

use std::path::Path;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
    Unknown = 3,
}

impl Status {
    pub fn of(holds: bool) -> Self {
        if holds { Status::Yes } else { Status::No }
    }

    pub fn exit(self) -> ! {
        std::process::exit(self as i32)
    }
}

/// A message for the user, or a [`forq::Error`].
pub type Failure = Box<dyn std::error::Error + Send + Sync>;
pub type Outcome<T = Status> = Result<T, Failure>;

/// Puts the file's name before an error's cause.
pub fn about(path: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("{}: {cause}", path.display()).into()
}
