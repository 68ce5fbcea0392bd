//! The one error type of the crate.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A `Result` whose error is this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is malformed.
    Syntax,
    /// The input is well formed, but cannot be used in the way that was asked.
    Unsupported,
    /// The input is past one of the stated limits.
    TooLarge,
    /// The budget's time ran out.
    Timeout,
    /// The budget's memory ran out.
    OutOfMemory,
    /// The budget was cancelled.
    Cancelled,
    /// A self-check failed. This is a fault in `forq`.
    Internal,
}

/// An error, with the file, line and column where they are known.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    position: Option<(usize, usize)>,
    /// The I/O error behind this one. It is only ever read, so a panic cannot leave it inconsistent.
    source: Option<Arc<AssertUnwindSafe<std::io::Error>>>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, cause: cause.into(), file: None, position: None, source: None }))
    }

    pub(crate) fn syntax(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, cause)
    }

    pub(crate) fn unsupported(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn too_large(what: &str, limit: usize) -> Self {
        Self::new(ErrorKind::TooLarge, format!("past the limit of {limit} {what}"))
    }

    pub(crate) fn internal(cause: &str) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error, please report it: {cause}"))
    }

    /// Whether the error only says that an algorithm cannot take this input, so that another algorithm may still
    /// succeed.
    pub(crate) fn is_refusal(&self) -> bool {
        matches!(self.kind(), ErrorKind::TooLarge | ErrorKind::Unsupported)
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        if !file.is_empty() && !self.is_budget() {
            self.0.file.get_or_insert_with(|| file.to_owned());
        }
        self
    }

    /// Names the line and column, unless they are named already.
    pub(crate) fn at(mut self, position: (usize, usize)) -> Self {
        if !self.is_budget() {
            self.0.position.get_or_insert(position);
        }
        self
    }

    /// Names the line and column, in place of any that are named already.
    pub(crate) fn moved_to(mut self, position: (usize, usize)) -> Self {
        self.0.position = None;
        self.at(position)
    }

    /// For an error about a file that another file refers to at `position`. If the error has no position of its own, as
    /// when the file cannot be opened, it gets that of the reference, and its file name moves into the message.
    pub(crate) fn named_at(mut self, position: (usize, usize)) -> Self {
        if self.0.position.is_none() {
            self.0.cause = self.to_string();
            self.0.file = None;
        }
        self.at(position)
    }

    /// Appends advice to the message of a syntax error. Other errors stay as they are.
    pub(crate) fn with_advice(mut self, advice: &str) -> Self {
        if self.kind() == ErrorKind::Syntax {
            self.0.cause = format!("{}; {advice}", self.0.cause);
        }
        self
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, or what stands for one, such as `formula` or `word`.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The column of the input at fault, counted in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.position.map(|(_, column)| column)
    }

    /// The cause in words, without the place.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// The line of the input at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.position.map(|(line, _)| line)
    }

    /// Whether the [`Budget`](crate::Budget) ended the work, so that the answer is unknown.
    pub fn is_budget(&self) -> bool {
        matches!(self.kind(), ErrorKind::Timeout | ErrorKind::OutOfMemory | ErrorKind::Cancelled)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.position) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (None, Some((line, column))) => write!(f, "{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.0.cause)
    }
}

/// Its source is the [`std::io::Error`] behind it, if there is one.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0.source.as_ref()?.0)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let is_memory = error.kind() == std::io::ErrorKind::OutOfMemory && error.raw_os_error().is_none();
        let mut converted =
            Self::new(if is_memory { ErrorKind::OutOfMemory } else { ErrorKind::Io }, error.to_string());
        converted.0.source = Some(Arc::new(AssertUnwindSafe(error)));
        converted
    }
}
