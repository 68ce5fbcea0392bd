//! Reads and writes the results file of a batch, which has one JSON object per line.
//!
//! Records are only appended, and the reader tolerates a line that was cut short. So the batch can be killed at any
//! moment, and the files of several batches can be merged by concatenating them.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use forq::OutputFile;
use serde::{Deserialize, Serialize};

use super::status::{Outcome, about};

const VERSION: u32 = 1;
/// How every record begins. These bytes cannot occur inside a JSON string, where the quotes would be escaped.
const START: &[u8] = b"{\"version\":";

#[derive(Clone, Deserialize, Serialize)]
pub struct Record {
    version: u32,
    pub name: String,
    pub left: String,
    pub right: String,
    #[serde(flatten)]
    pub answer: Answer,
    /// SHA-256 of the two files, each with the leaves of its expression, or null for one that cannot be read.
    pub digests: [Option<String>; 2],
    /// The flags that the pair was checked under.
    pub flags: Vec<String>,
}

/// What `forq check --json` prints.
#[derive(Clone, Deserialize, Serialize)]
pub struct Answer {
    pub verdict: String,
    pub seconds: f64,
    #[serde(flatten)]
    pub rest: serde_json::Map<String, serde_json::Value>,
}

impl Record {
    pub fn new(
        name: &str,
        [left, right]: [String; 2],
        answer: Answer,
        digests: [Option<String>; 2],
        flags: &[String],
    ) -> Self {
        Self { version: VERSION, name: name.to_owned(), left, right, answer, digests, flags: flags.to_vec() }
    }

    /// Identifies the pair. Of several records with the same key, the last one counts.
    pub fn key(&self) -> [&str; 3] {
        [&self.name, &self.left, &self.right]
    }

    pub fn line(&self) -> Outcome<String> {
        Ok(serde_json::to_string(self)? + "\n")
    }

    pub fn is_decided(&self) -> bool {
        self.answer.verdict.ends_with("included")
    }
}

/// The records of a file and, if a kill has cut its last line short, the offset at which that line begins.
fn parse(path: &Path, bytes: &[u8]) -> Outcome<(Vec<Record>, Option<usize>)> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let is_cut_short = |part: &[u8]| part.starts_with(START) || START.starts_with(part);
    let (mut records, mut end) = (Vec::new(), 0);
    for (line, number) in bytes.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let fault = |cause: &str| format!("{}:{number}: {cause}", path.display());
        end += line.len();
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        // After concatenation, one file's cut line runs into the next file's first.
        let (cut, whole) = line.split_at(
            memchr::memmem::rfind(line, START).filter(|&at| is_cut_short(&line[..at])).unwrap_or(0),
        );
        records.extend(serde_json::from_slice::<Record>(cut).ok().filter(|record| record.version == VERSION));
        match serde_json::from_slice::<Versioned>(whole) {
            Ok(Versioned { version: VERSION }) => {
                records.push(serde_json::from_slice(whole).map_err(|error| fault(&error.to_string()))?);
            }
            Ok(Versioned { version }) => {
                return Err(fault(&format!("results of version {version} are not known here")).into());
            }
            Err(_) if whole.trim_ascii().is_empty() => {}
            Err(_) if !line.ends_with(b"\n") && is_cut_short(whole) => {
                return Ok((records, Some(end - whole.len())));
            }
            Err(_) if is_cut_short(whole.trim_ascii_end()) => {}
            Err(_) => return Err(fault("this line is not a result of `forq batch`").into()),
        }
    }
    Ok((records, None))
}

pub fn read(path: &Path) -> Outcome<Vec<Record>> {
    Ok(parse(path, &std::fs::read(path).map_err(|error| about(path, error))?)?.0)
}

/// A results file that this process alone appends to.
pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    pub fn open(path: &Path) -> Outcome<(Self, Vec<Record>)> {
        let io = |error: std::io::Error| about(path, error);
        // The summary or a warning would land among the results of a file that is also a standard stream.
        if path == "-" || OutputFile::new(path)?.is_stream() {
            return Err(about(
                path,
                "results need a regular file of their own, which a later run can resume from",
            ));
        }
        // Windows cannot shorten a file that is open for appending, so there each write seeks the end.
        let mut options = File::options();
        options.read(true).write(true).append(!cfg!(windows)).create(true).truncate(false);
        let mut file = options.open(path).map_err(io)?;
        // A batch that was just killed may hold the lock for a moment. Some file systems have no locks.
        let is_taken = |_| matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock));
        if (0..50).inspect(|&tries| std::thread::sleep(Duration::from_millis(tries.min(20)))).all(is_taken) {
            return Err(about(path, "another batch is writing to this file; give each shard its own"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(io)?;
        let (records, cut) = parse(path, &bytes)?;
        if let Some(cut) = cut {
            file.set_len(cut as u64).map_err(io)?;
            bytes.truncate(cut);
        }
        let mut journal = Self { path: path.to_owned(), file };
        if bytes.last().is_some_and(|&last| last != b'\n') {
            journal.write_at_end("\n")?;
        }
        Ok((journal, records))
    }

    /// One write, so that only the last line can ever be incomplete.
    pub fn append(&mut self, record: &Record) -> Outcome<()> {
        self.write_at_end(&record.line()?)
    }

    fn write_at_end(&mut self, text: &str) -> Outcome<()> {
        let written = self.file.seek(SeekFrom::End(0)).and_then(|_| self.file.write_all(text.as_bytes()));
        written.map_err(|error| about(&self.path, error))
    }

    /// Puts the results on the disk, and lets go of the lock.
    pub fn close(self) -> Outcome<()> {
        forq::OutputFile::sync(&self.file).map_err(|error| about(&self.path, error))
    }
}
