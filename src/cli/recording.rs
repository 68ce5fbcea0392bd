//! Records what is read from pipes, so that they can be read again from the start.
//!
//! `forq autfilt` needs this to look at a stream's format before reading it, and to pass a half-read stream to Spot.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::SpooledTempFile;

/// More than this goes to a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 64 << 20;

/// The pipes that have been opened, by their paths. `-` is standard input.
#[derive(Default)]
pub struct Recordings(Mutex<HashMap<PathBuf, Arc<Recording>>>);

/// A pipe and what has been read from it. They have separate locks, so that a reader that blocks on the pipe does not
/// keep others from the recorded bytes.
struct Recording {
    pipe: Mutex<Box<dyn Read + Send>>,
    arrived: Mutex<SpooledTempFile>,
}

/// Reads a pipe from its start.
pub struct Playback {
    recording: Arc<Recording>,
    offset: u64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path can be read only once, like a pipe or a device.
pub fn is_pipe(path: &Path) -> bool {
    path == "-" || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

impl Recordings {
    pub fn play(&self, path: &Path) -> io::Result<Playback> {
        let known = lock(&self.0).get(path).cloned();
        let recording = match known {
            Some(recording) => recording,
            None => {
                let pipe: Box<dyn Read + Send> =
                    if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
                let arrived = Mutex::new(SpooledTempFile::new(MOST_BYTES_IN_MEMORY));
                let recording = Arc::new(Recording { pipe: Mutex::new(pipe), arrived });
                lock(&self.0).insert(path.to_owned(), recording.clone());
                recording
            }
        };
        Ok(Playback { recording, offset: 0 })
    }

    /// The pipes that have been opened. Another program would miss their start unless it is given the recording.
    pub fn opened(&self) -> Vec<PathBuf> {
        lock(&self.0).keys().cloned().collect()
    }
}

impl Recording {
    fn read_arrived(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut arrived = lock(&self.arrived);
        arrived.seek(SeekFrom::Start(offset))?;
        arrived.read(buffer)
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.read_arrived(offset, buffer)? {
            return Ok(count);
        }
        let mut pipe = lock(&self.pipe);
        // Another reader may have recorded more while we waited for the lock.
        if let count @ 1.. = self.read_arrived(offset, buffer)? {
            return Ok(count);
        }
        let count = pipe.read(buffer)?;
        let mut arrived = lock(&self.arrived);
        arrived.seek(SeekFrom::End(0))?;
        arrived.write_all(&buffer[..count])?;
        Ok(count)
    }
}

impl Read for Playback {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.recording.read_at(self.offset, buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}
