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

/// Refuses to write a by-product over a file that it was made from.
pub fn protect<'a>(output: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    let real = output.filter(|path| path.is_file()).and_then(|path| path.canonicalize().ok());
    match inputs.into_iter().find(|input| real.is_some() && input.canonicalize().ok() == real) {
        Some(input) => Err(about(input, "this file is an input, and would be overwritten")),
        None => Ok(()),
    }
}
