//! `forq autfilt`: a replacement for Spot's `autfilt` in existing scripts.
//!
//! A call that only tests languages (inclusion, equivalence, emptiness, or membership of a word) is translated into
//! `forq filter`. Any other call is passed to the real `autfilt`. If that program is installed and all inputs are in
//! Spot's formats, it also gets the calls whose input we cannot read or Spot might read differently. This may show only
//! in the middle of a stream, so pipes are recorded, and Spot starts again from their beginning.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{CommandFactory, FromArgMatches, Parser};
use forq::{ErrorKind, Word};

use super::arguments::Filter;
use super::filter::{self, Compatibility, Tally};
use super::inputs;
use super::operands::{Operand, Operands};
use super::real_autfilt::{NAME, RealAutfilt};
use super::recording::{self, Recordings};
use super::status::{Failure, Outcome};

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
    // In Spot, `-c` and `-q` both set the output format, so the last one given wins.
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
    let Some(mut filter) = as_filter(arguments) else {
        let missing =
            "this call needs Spot's autfilt, but there is none: set REAL_AUTFILT, or put it on the PATH";
        return RealAutfilt::find().ok_or(missing)?.hand_over(arguments);
    };
    let Some(real) = RealAutfilt::find() else {
        return filter::run(&filter, Compatibility::Spot, &Arc::default());
    };
    let (paths, recordings) = (filter.inputs(), Arc::new(Recordings::default()));
    let is_for_spot = |path: &PathBuf| {
        let answer = inputs::open_recorded(path, &recordings).and_then(|mut reader| reader.is_for_spot());
        answer.unwrap_or(false)
    };
    filter.is_strict = paths.iter().all(is_for_spot);
    filter.recordings = Some(recordings.clone());
    if !filter.is_strict {
        return filter::run(&filter, Compatibility::Spot, &Arc::default());
    } else if default_format_matters(&filter) {
        return real.start_over(arguments, &recordings, 0);
    }
    // Output is held back where possible, in case Spot has to start over. With a pipe as input it is not, since the
    // pipe's writer may wait for our answer before it sends more.
    let tally = Arc::new(if paths.iter().any(|path| recording::is_pipe(path)) {
        Tally::default()
    } else {
        Tally::holding()
    });
    match filter::run(&filter, Compatibility::Spot, &tally) {
        Err(failure) if is_about_the_input(&failure) => {
            real.start_over(arguments, &recordings, tally.printed())
        }
        outcome => tally.release().and(outcome),
    }
}

fn is_about_the_input(failure: &Failure) -> bool {
    let kind = failure.downcast_ref().map(forq::Error::kind);
    matches!(kind, Some(ErrorKind::Syntax | ErrorKind::Unsupported | ErrorKind::TooLarge))
}

/// Whether `SPOT_DEFAULT_FORMAT` changes what Spot prints, or makes it fail.
fn default_format_matters(filter: &Filter) -> bool {
    let Some(value) = env::var_os("SPOT_DEFAULT_FORMAT") else { return false };
    let value = value.to_string_lossy();
    match value.split_once('=').unwrap_or((&value, "")) {
        ("hoa" | "hoaf", "") => false,
        ("hoa" | "hoaf" | "dot", _) => !filter.count && !filter.quiet,
        _ => true,
    }
}

/// The `forq filter` with the same meaning, if there is one.
fn as_filter(arguments: &[OsString]) -> Option<Filter> {
    let matches = Call::command().try_get_matches_from(arguments).ok()?;
    let mut call = Call::from_arg_matches(&matches).ok()?;
    let indices = |flag| matches.indices_of(flag).into_iter().flatten();
    let mut streams: Vec<_> =
        indices("files").zip(call.files).chain(indices("more_files").zip(call.more_files)).collect();
    streams.sort();
    let words: Vec<&String> = call.accept_word.iter().chain(&call.reject_word).collect();
    let has_test =
        call.is_empty || !call.included_in.is_empty() || !call.equivalent_to.is_empty() || !words.is_empty();
    let is_ours = has_test
        && call.equivalent_to.len() <= 1
        && words.iter().all(|word| word.parse::<Word>().is_ok())
        && !streams.iter().any(|(_, stream)| names_csv_column(stream));
    is_ours.then(|| Filter {
        operands: Operands {
            list: streams.into_iter().map(|(_, stream)| Operand::File(stream)).collect(),
            ..Operands::default()
        },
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

/// Whether the path uses Spot's syntax for a column of a CSV file, as in `table.csv/2`.
fn names_csv_column(path: &Path) -> bool {
    path.parent().is_some_and(|table| table.is_file() || table == "-")
}
