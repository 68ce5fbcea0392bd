//! Finds Spot's own `autfilt`, and runs it for a call that `forq autfilt` does not answer.
//!
//! If we have already read from pipes or printed some matches, Spot is given the recorded input, and the matches that
//! it would print a second time are dropped.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::NamedTempFile;

use super::output;
use super::recording::Recordings;
use super::status::{Failure, Outcome, Status, about};

pub const NAME: &str = "autfilt";
/// The environment variable that lists the programs to which this call has already been passed. One of them may be a
/// wrapper that calls forq again, and the list prevents an endless loop.
const TRIED: &str = "FORQ_AUTFILT_TRIED";

pub struct RealAutfilt(PathBuf);

fn tried() -> Vec<PathBuf> {
    env::var_os(TRIED).map_or(Vec::new(), |list| env::split_paths(&list).collect())
}

fn is_program(path: &Path) -> bool {
    let Ok(file) = path.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&file) & 0o111 == 0 {
        return false;
    }
    file.is_file()
}

impl RealAutfilt {
    /// The program that `REAL_AUTFILT` names, or else the first on the path that does not lead back here.
    pub fn find() -> Option<Self> {
        let (tried, this_program) =
            (tried(), env::current_exe().and_then(|this_program| this_program.canonicalize()).ok());
        let is_other = |program: &PathBuf| {
            !tried.contains(program)
                && (this_program.is_none() || program.canonicalize().ok() != this_program)
        };
        if let Some(real) = env::var_os("REAL_AUTFILT").filter(|real| !real.is_empty() && real != NAME) {
            return Some(PathBuf::from(real)).filter(is_other).map(Self);
        }
        let file = format!("{NAME}{}", env::consts::EXE_SUFFIX);
        let folders = env::var_os("PATH")?;
        let candidates = env::split_paths(&folders).map(|folder| Path::new(".").join(folder).join(&file));
        candidates.filter(|program| is_program(program)).find(is_other).map(Self)
    }

    fn command(&self, arguments: &[OsString]) -> Outcome<Command> {
        let mut command = Command::new(&self.0);
        command.args(arguments).env(TRIED, env::join_paths(tried().into_iter().chain([self.0.clone()]))?);
        Ok(command)
    }

    fn cannot_run(&self, error: io::Error) -> Failure {
        about(&self.0, format!("cannot run the real autfilt: {error}"))
    }

    /// Becomes the real program, so that its streams, signals and exit status are the caller's.
    pub fn hand_over(&self, arguments: &[OsString]) -> Outcome {
        let mut command = self.command(arguments)?;
        #[cfg(unix)]
        let error = std::os::unix::process::CommandExt::exec(&mut command);
        #[cfg(not(unix))]
        let error = match command.status() {
            Ok(status) => std::process::exit(status.code().unwrap_or(Status::Error as i32)),
            Err(error) => error,
        };
        Err(self.cannot_run(error))
    }

    /// Passes on a call that we have begun to answer. Spot gets the recorded content of the pipes, and its first
    /// `printed` matches are dropped, because we have printed them already.
    pub fn start_over(&self, arguments: &[OsString], recordings: &Recordings, printed: usize) -> Outcome {
        let (standard_input, named_pipes): (Vec<_>, Vec<_>) =
            recordings.opened().into_iter().partition(|path| path == Path::new("-"));
        if standard_input.is_empty() && named_pipes.is_empty() && printed == 0 {
            return self.hand_over(arguments);
        }
        let (mut arguments, mut copies) = (arguments.to_vec(), Vec::new());
        for pipe in named_pipes {
            let mut copy = NamedTempFile::new()?;
            io::copy(&mut recordings.play(&pipe)?, &mut copy)?;
            arguments =
                arguments.iter().map(|argument| with_path_replaced(argument, &pipe, copy.path())).collect();
            copies.push(copy);
        }
        let piped_if = |is_piped: bool| if is_piped { Stdio::piped() } else { Stdio::inherit() };
        let mut command = self.command(&arguments)?;
        command.stdin(piped_if(!standard_input.is_empty())).stdout(piped_if(printed > 0));
        let mut child = command.spawn().map_err(|error| self.cannot_run(error))?;
        if let Some(mut input) = child.stdin.take() {
            let mut playback = recordings.play(Path::new("-"))?;
            // The program may end without reading all of it.
            std::thread::Builder::new().spawn(move || io::copy(&mut playback, &mut input))?;
        }
        if let Some(automata) = child.stdout.take() {
            relay(BufReader::new(automata), printed)?;
        }
        let status = child.wait()?.code().unwrap_or(Status::Error as i32);
        drop(copies);
        std::process::exit(status)
    }
}

/// The argument, which may also be `--flag=PATH` or `-FPATH`, with another path in the place of `old`.
fn with_path_replaced(argument: &OsStr, old: &Path, new: &Path) -> OsString {
    let flag = argument.to_str().zip(old.to_str()).and_then(|(argument, old)| argument.strip_suffix(old));
    match flag {
        _ if argument == old => new.into(),
        Some(flag) if flag.starts_with('-') && flag.ends_with(['=', 'F']) => {
            OsString::from_iter([OsStr::new(flag), new.as_os_str()])
        }
        _ => argument.to_owned(),
    }
}

/// Copies a stream of HOA to standard output, without its first `skipped` automata.
fn relay(mut automata: impl BufRead, mut skipped: usize) -> Outcome<()> {
    let mut line = Vec::new();
    while automata.read_until(b'\n', &mut line)? > 0 {
        if skipped > 0 {
            skipped -= usize::from(line.trim_ascii_end() == b"--END--");
        } else if !output::write(&line)? {
            break;
        }
        line.clear();
    }
    Ok(())
}
