//! Writes a command's results to files and to the standard streams.
//!
//! A command collects its output in a `Reply`, which writes the files first and standard output last. A closed pipe on
//! standard output, as after `| head`, is neither a panic nor an error.

use std::io::{ErrorKind, Write};
use std::path::Path;

use forq::OutputFile;

use super::status::{Outcome, Status, about};

/// All that a command writes once its work is done.
pub struct Reply {
    files: Vec<(OutputFile, Vec<u8>)>,
    /// The text for standard output. It is written last, so that a caller who sees the verdict can rely on the
    /// certificate and the other files being there.
    text: Vec<u8>,
    status: Status,
}

impl Reply {
    pub fn new(text: impl Into<Vec<u8>>, status: Status) -> Self {
        Self { files: Vec::new(), text: text.into(), status }
    }

    /// Adds content for a file or, without one, for standard output.
    pub fn with(mut self, file: Option<OutputFile>, content: impl Into<Vec<u8>>) -> Self {
        match file {
            Some(file) => self.files.push((file, content.into())),
            None => self.text.extend(content.into()),
        }
        self
    }

    /// Writes to the pipes and devices, which can block for ever.
    pub fn write_streams(&mut self) -> Outcome<()> {
        for (mut stream, content) in self.files.extract_if(.., |(file, _)| file.is_stream()) {
            stream.write(&content)?;
        }
        Ok(())
    }

    /// Writes the regular files. All new contents are on the disk before any file is replaced, since one output may
    /// overwrite the input from which another was made.
    pub fn replace_files(&mut self) -> Outcome<()> {
        for (file, content) in &mut self.files {
            file.write(content)?;
        }
        Ok(self.files.drain(..).try_for_each(|(file, _)| file.commit())?)
    }

    /// Writes whatever is not written yet. A closed pipe does not change the status.
    pub fn deliver(mut self) -> Outcome {
        self.write_streams()?;
        self.replace_files()?;
        write(&self.text).map(|_| self.status)
    }
}

/// Writes to standard output, and returns whether anyone is still reading.
pub fn write(bytes: &[u8]) -> Outcome<bool> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("standard output: {error}").into()),
        Ok(()) => Ok(true),
    }
}

pub fn complain(line: &str) {
    _ = writeln!(std::io::stderr(), "{line}");
}

/// The file to write, or `None` for standard output. It may be none of the `protected` files, where
/// `-` is the one on standard input.
pub fn destination<'a>(
    path: Option<&Path>,
    protected: impl IntoIterator<Item = &'a Path>,
) -> Outcome<Option<OutputFile>> {
    let Some(path) = path.filter(|&path| path != "-") else { return Ok(None) };
    let file = OutputFile::new(path)?;
    let is_lost =
        |&other: &&Path| file.is_same_file(if other == "-" { Path::new("/dev/stdin") } else { other });
    match protected.into_iter().find(is_lost) {
        Some(_) => Err(about(path, "this file is named twice, and would be overwritten")),
        None => Ok(Some(file)),
    }
}

/// Whether the path is one of the usual names of standard output.
pub fn names_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|&name| path == name)
}

/// A warning if the suffix of an output names another format than the one that is written to it.
pub fn misleading_suffix(path: &Path, format: &str) -> Option<String> {
    const FORMATS: [&str; 15] = [
        "hoa", "ba", "dot", "svg", "png", "pdf", "jpg", "ltl", "never", "expr", "json", "csv", "tsv", "html",
        "gz",
    ];
    let suffix = path.extension()?.to_str()?.to_ascii_lowercase();
    let named = match suffix.as_str() {
        "gv" => "dot",
        "jsonl" => "json",
        other => other,
    };
    (named != format && FORMATS.contains(&named)).then(|| {
        format!("{} is named .{suffix}, but the format that is written to it is {format}", path.display())
    })
}

/// Whether the error says that the input exceeds a built-in size limit, or that the operation does not support its
/// kind.
pub fn is_stated_limit(error: &forq::Error) -> bool {
    matches!(error.kind(), forq::ErrorKind::TooLarge | forq::ErrorKind::Unsupported)
}

pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
