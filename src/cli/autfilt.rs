//! `forq autfilt`: stands in for Spot's `autfilt`, and hands it every call that is not a test of languages.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::{CommandFactory, FromArgMatches, Parser};
use forq::{ErrorKind, Word};

use super::arguments::Filter;
use super::filter::{self, Manners};
use super::operands::{Operand, Operands};
use super::status::{Outcome, about};

const NAME: &str = "autfilt";
/// Lists the programs that this call has been handed to. A wrapper among them leads back here.
const TRIED: &str = "FORQ_AUTFILT_TRIED";

/// The flags of `autfilt` that are answered here.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
struct Call {
    files: Vec<PathBuf>,
    #[arg(short = 'F', long = "file")]
    more_files: Vec<PathBuf>,
    #[arg(long)]
    included_in: Vec<PathBuf>,
    #[arg(long)]
    equivalent_to: Vec<PathBuf>,
    #[arg(long)]
    is_empty: bool,
    #[arg(long)]
    accept_word: Vec<String>,
    #[arg(long)]
    reject_word: Vec<String>,
    #[arg(short = 'v', long)]
    invert_match: bool,
    // Both set the output format, so the last one stands.
    #[arg(short, long, overrides_with = "quiet")]
    count: bool,
    #[arg(short, long, overrides_with = "count")]
    quiet: bool,
    #[arg(short = 'n', long)]
    max_count: Option<usize>,
}

/// The arguments for `autfilt`, if the process was started under that name or with that command.
pub fn arguments() -> Option<Vec<OsString>> {
    let mut arguments = env::args_os();
    let is_link = Path::new(&arguments.next()?).file_stem().is_some_and(|name| name == NAME);
    (is_link || arguments.next()? == NAME).then(|| arguments.collect())
}

pub fn run(arguments: &[OsString]) -> Outcome {
    let Some(filter) = as_filter(arguments) else {
        let missing =
            "this call needs Spot's autfilt, but there is none: set REAL_AUTFILT, or put it on the PATH";
        return hand_over(&real_autfilt().ok_or(missing)?, arguments);
    };
    let mut kept = 0;
    let outcome = filter::run(&filter, Manners::Spot, &mut kept);
    // Spot reads more formats. It can start over if nothing is printed yet, and no pipe was drained.
    let kind = outcome.as_ref().err().and_then(|failure| failure.downcast_ref()).map(forq::Error::kind);
    let can_start_over =
        (kept == 0 || filter.count || filter.quiet) && filter.inputs().iter().all(|path| path.is_file());
    if matches!(kind, Some(ErrorKind::Unsupported | ErrorKind::TooLarge))
        && can_start_over
        && let Some(real) = real_autfilt()
    {
        return hand_over(&real, arguments);
    }
    outcome
}

/// The `forq filter` with the same meaning, if there is one.
fn as_filter(arguments: &[OsString]) -> Option<Filter> {
    let matches = Call::command().try_get_matches_from(arguments).ok()?;
    let mut call = Call::from_arg_matches(&matches).ok()?;
    let places = |flag| matches.indices_of(flag).into_iter().flatten();
    let mut streams: Vec<_> =
        places("files").zip(call.files).chain(places("more_files").zip(call.more_files)).collect();
    streams.sort();
    let words: Vec<&String> = call.accept_word.iter().chain(&call.reject_word).collect();
    let has_test =
        call.is_empty || !call.included_in.is_empty() || !call.equivalent_to.is_empty() || !words.is_empty();
    let is_ours = has_test
        && call.equivalent_to.len() <= 1
        && words.iter().all(|word| word.parse::<Word>().is_ok())
        && !streams.iter().any(|(_, stream)| names_csv_column(stream));
    is_ours.then(|| Filter {
        operands: Operands(streams.into_iter().map(|(_, stream)| Operand::File(stream)).collect()),
        included_in_each: call.included_in,
        equivalent_to: call.equivalent_to.pop(),
        is_empty: call.is_empty,
        accept_word: call.accept_word,
        reject_word: call.reject_word,
        invert_match: call.invert_match,
        count: call.count,
        quiet: call.quiet,
        // Spot looks at the count only after a match.
        max_count: call.max_count.map(|count| count.max(1)),
        no_warnings: true,
        ..Filter::default()
    })
}

/// As in `table.csv/2`.
fn names_csv_column(path: &Path) -> bool {
    path.parent().is_some_and(|table| table.is_file() || table == "-")
}

fn tried() -> Vec<PathBuf> {
    env::var_os(TRIED).map_or(Vec::new(), |list| env::split_paths(&list).collect())
}

/// The program that `REAL_AUTFILT` names, or else the first on the path that does not lead back here.
fn real_autfilt() -> Option<PathBuf> {
    let (tried, own) = (tried(), env::current_exe().and_then(|own| own.canonicalize()).ok());
    let is_other =
        |program: &PathBuf| !tried.contains(program) && (own.is_none() || program.canonicalize().ok() != own);
    if let Some(real) = env::var_os("REAL_AUTFILT").filter(|real| !real.is_empty() && real != NAME) {
        return Some(PathBuf::from(real)).filter(is_other);
    }
    let file = format!("{NAME}{}", env::consts::EXE_SUFFIX);
    let candidates = env::split_paths(&env::var_os("PATH")?)
        .map(|folder| Path::new(".").join(folder).join(&file))
        .collect::<Vec<_>>();
    candidates.into_iter().filter(|program| is_program(program)).find(is_other)
}

fn is_program(path: &Path) -> bool {
    let Ok(file) = path.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&file) & 0o111 == 0 {
        return false;
    }
    file.is_file()
}

/// Becomes the real program, so that its streams, signals and exit status are the caller's.
fn hand_over(real: &Path, arguments: &[OsString]) -> Outcome {
    let mut command = Command::new(real);
    command.args(arguments).env(TRIED, env::join_paths(tried().into_iter().chain([real.to_owned()]))?);
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(2)),
        Err(error) => error,
    };
    Err(about(real, format!("cannot run the real autfilt: {error}")))
}
