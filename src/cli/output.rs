//! Writing to the standard streams and to files, without a panic when the reader has gone.

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::{Outcome, Status, about};

/// Returns whether anyone is still reading.
pub fn write(bytes: &[u8]) -> Outcome<bool> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("standard output: {error}").into()),
        Ok(()) => Ok(true),
    }
}

/// A closed pipe does not change the status.
pub fn print(bytes: &[u8], status: Status) -> Outcome {
    write(bytes).map(|_| status)
}

/// To standard output if there is no path, or it is `-`.
pub fn save(path: Option<&Path>, text: &str) -> Outcome {
    match path.filter(|&path| path != "-") {
        Some(path) => std::fs::write(path, text).map(|()| Status::Yes).map_err(|error| about(path, error)),
        None => print(text.as_bytes(), Status::Yes),
    }
}

pub fn complain(line: &str) {
    _ = writeln!(std::io::stderr(), "{line}");
}

/// Refuses an output that has no folder to go in, or that would replace one of the `others`.
pub fn protect<'a>(output: Option<&Path>, others: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    let Some(output) = output.filter(|&path| path != "-" && (path.is_file() || !path.exists())) else {
        return Ok(());
    };
    let real = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize().ok().or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    let place = real(output).ok_or_else(|| about(output, "there is no such folder"))?;
    match others.into_iter().find(|other| real(other).as_ref() == Some(&place)) {
        Some(other) => Err(about(other, "this file is named twice, and would be overwritten")),
        None => Ok(()),
    }
}
