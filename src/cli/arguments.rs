//! The commands and their flags. The doc comments here are the text of `--help` and the man page.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use forq::{Engine, Technique};

use super::operands::{Operands, Reading};
use super::recording::Recordings;

const EXAMPLES: &str = "\
Examples:
  forq check program.hoa -f 'G(request -> F grant)' --explain
  forq equiv <(ltl2tgba 'GFa') <(ltl2tgba 'GXFa')
  forq check A.ba B.ba --certificate proof.forq && forq verify A.ba B.ba proof.forq
  randaut -n 100 a b | forq filter --included-in=spec.hoa -c
  forq batch pairs.tsv --results results.jsonl --timeout 60

Files are HOA, never claims or .ba, told from their content, and `-` is standard input.
A file named .ltl, or any other under --ltl, holds LTL formulas, and `-f FORMULA` can stand
in the place of a file.
Exit status: 0 yes, 1 no, 2 error, 3 unknown because a limit was reached.";

/// Decides whether every infinite word that one automaton accepts is accepted by another
#[derive(Parser)]
#[command(name = "forq", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Does B accept every word that A does?
    #[command(after_help = "Examples:\n  forq check program.hoa spec.hoa --explain\n  \
                            ltl2tgba 'G(a -> Fb)' | forq check program.hoa - --timeout 10 --json")]
    Check(Pair),
    /// Do A and B accept the same words?
    #[command(after_help = "Example:\n  forq equiv before.hoa after.hoa")]
    Equiv(Pair),
    /// Does A accept no word?
    ///
    /// With several, each gets a line, and the status is 0 only if all are empty.
    #[command(after_help = "Example:\n  forq empty -f 'Ga & F!a'")]
    Empty(One),
    /// Does A accept every word?
    ///
    /// With several, each gets a line, and the status is 0 only if all are universal.
    #[command(after_help = "Example:\n  ltl2tgba 'Ga | F!a' | forq universal -")]
    Universal(One),
    /// Does A accept a word?
    ///
    /// The word is in Spot's syntax. It is accepted if some way of filling in its steps is.
    #[command(after_help = "Example:\n  forq accepts spec.hoa 'request & !grant; cycle{grant}'")]
    Accepts(Common),
    /// Check a certificate, without a search
    #[command(
        after_help = "Example:\n  forq check A.hoa B.hoa --certificate proof.forq\n  forq verify A.hoa B.hoa proof.forq"
    )]
    Verify(Verify),
    /// Write automata in another format
    ///
    /// Those that are converted together get one alphabet.
    #[command(after_help = "Examples:\n  forq convert rabin.hoa --to hoa --buchi\n  \
                            forq convert A.hoa B.hoa --to ba -o A.ba -o B.ba")]
    Convert(Convert),
    /// Write a smaller automaton with the same language
    #[command(after_help = "Example:\n  forq reduce protocol.ba -o small.ba")]
    Reduce(Reduce),
    /// Print an automaton's sizes and properties
    #[command(after_help = "Example:\n  forq info spec.hoa --json")]
    Info(Common),
    /// Print the automata or formulas of a stream that pass some tests
    ///
    /// Without a file, the stream is standard input.
    #[command(after_help = "Example:\n  randaut -n 100 a b | forq filter --included-in=spec.hoa -c")]
    Filter(Filter),
    /// Stand in for Spot's autfilt, as a link to forq named `autfilt` also does
    ///
    /// It answers --included-in, --equivalent-to, --is-empty, --accept-word and --reject-word, with -F, -q,
    /// -c, -v and -n. Every other call goes unchanged to $REAL_AUTFILT, or to the next autfilt on the PATH.
    #[command(after_help = "Example:\n  forq autfilt --included-in=spec.hoa -q program.hoa")]
    Autfilt {
        /// The arguments of autfilt
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Check a list of pairs, and resume where an earlier run stopped
    #[command(after_help = "Example:\n  forq batch pairs.tsv --results results.jsonl --timeout 60 --jobs 4")]
    Batch(Batch),
    /// Draw the survival plot of result files, as SVG
    #[command(after_help = "Example:\n  forq plot auto.jsonl forq.jsonl -o survival.svg")]
    Plot(Plot),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Give up after this long: seconds, or a time such as 500ms, 10s, 2m or 1h
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up above this much resident memory, such as 512M or 8G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Search")]
pub struct Method {
    /// The algorithm
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    /// Compute no simulations
    #[arg(long)]
    pub no_reduce: bool,
    /// Use at most N threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Switch techniques off, to measure their worth
    #[arg(long, value_enum, value_name = "TECHNIQUE", value_delimiter = ',', hide = true)]
    pub without: Vec<Technique>,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Output")]
pub struct Style {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print the steps taken, and their sizes, on standard error
    #[arg(long)]
    pub stats: bool,
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Showing {
    /// Say why: a counterexample as a table, or whether a yes is vacuous and which requirements it needs
    #[arg(long)]
    pub explain: bool,
    /// Draw a counterexample as a timing diagram
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Draw the accepting automaton with a counterexample's run, in DOT
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Print up to N different counterexamples, all accepted by the same side
    #[arg(long, value_name = "N")]
    pub counterexamples: Option<NonZeroUsize>,
}

impl Showing {
    pub fn has_drawing(&self) -> bool {
        self.dot.is_some() || self.svg.is_some()
    }
}

#[derive(Args)]
pub struct Pair {
    #[command(flatten)]
    pub operands: Operands,
    /// Match the propositions by their positions, not their names
    #[arg(long)]
    pub by_position: bool,
    /// Write evidence for the verdict, which `forq verify` checks
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub showing: Showing,
    /// Stop when standard input closes, which is how a pair learns that its batch was killed.
    #[arg(long, hide = true)]
    pub in_batch: bool,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct One {
    #[command(flatten)]
    pub operands: Operands,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub limits: Limits,
}

// The arguments of a command that has no flag of its own.
#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    pub operands: Operands,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub operands: Operands,
    /// Match the propositions by their positions, as the check did
    #[arg(long)]
    pub by_position: bool,
    #[command(flatten)]
    pub style: Style,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Hoa,
    Ba,
    Dot,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub operands: Operands,
    /// The format to write
    #[arg(long, value_enum, default_value = "hoa")]
    pub to: Format,
    /// Normalise to Büchi acceptance, as .ba always does
    #[arg(long)]
    pub buchi: bool,
    /// Where to write, once for each automaton [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Reduce {
    #[command(flatten)]
    pub operands: Operands,
    /// The format to write [default: that of A]
    #[arg(long, value_enum)]
    pub to: Option<Format>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args, Clone, Default)]
#[command(mut_arg("ltl", |ltl| ltl.help("Read the streams as LTL formulas, whatever they are called")))]
pub struct Filter {
    #[command(flatten)]
    pub operands: Operands,
    /// Where pipes are kept, if the real `autfilt` may have to start over on them.
    #[arg(skip)]
    pub recordings: Option<Arc<Recordings>>,
    /// Whether to refuse what Spot would diagnose.
    #[arg(skip)]
    pub is_strict: bool,
    /// Read this stream too
    #[arg(short = 'F', long = "file", value_name = "FILE")]
    pub more_files: Vec<PathBuf>,
    /// Keep automata whose words this one accepts. Repeated, it means the union
    #[arg(long, value_name = "FILE")]
    pub included_in: Vec<PathBuf>,
    /// Keep automata whose words this one accepts. Repeated, it means each of them, as in autfilt
    #[arg(long, value_name = "FILE")]
    pub included_in_each: Vec<PathBuf>,
    /// Keep automata that accept the same words as this one
    #[arg(long, value_name = "FILE")]
    pub equivalent_to: Option<PathBuf>,
    /// Keep automata that accept no word
    #[arg(long)]
    pub is_empty: bool,
    /// Keep automata that accept this word
    #[arg(long, value_name = "WORD")]
    pub accept_word: Vec<String>,
    /// Keep automata that reject this word
    #[arg(long, value_name = "WORD")]
    pub reject_word: Vec<String>,
    /// Keep the automata that would be dropped, and no others
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Print only how many are kept
    #[arg(short, long)]
    pub count: bool,
    /// Print only the names of the streams that have an automaton to keep
    #[arg(short = 'l', long, conflicts_with = "count")]
    pub files_with_matches: bool,
    /// Print nothing but errors
    #[arg(short, long)]
    pub quiet: bool,
    /// Stop once N are kept
    #[arg(short = 'n', long, value_name = "N")]
    pub max_count: Option<usize>,
    /// Print no warnings, for callers that take any text on standard error as failure
    #[arg(long)]
    pub no_warnings: bool,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Batch {
    /// A table with the columns `left` and `right`, and optionally `name` and `verdict`
    pub pairs: PathBuf,
    /// The JSON Lines file that results are appended to, and resumed from [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub results: Option<PathBuf>,
    /// Check N pairs at a time [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Take only every Nth pair, from the Ith, where I is 1 to N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Draw the survival plot of the results, as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Match the propositions by their positions, not their names
    #[arg(long)]
    pub by_position: bool,
    #[command(flatten)]
    pub reading: Reading,
    /// Show no progress bar and no warnings
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten, next_help_heading = "Limits for each pair")]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Plot {
    /// Result files of `forq batch`, one for each curve
    #[arg(required = true)]
    pub results: Vec<PathBuf>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let units = [("", 1.0), ("ms", 0.001), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)];
    let unit = units.into_iter().find(|(unit, _)| *unit == &text[number.len()..]);
    let seconds =
        number.trim_end().parse::<f64>().ok().zip(unit).map(|(number, (_, seconds))| number * seconds);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5, or a time such as 500ms, 10s, 2m or 1h")
}

/// Units are powers of 1024, however they are spelt.
fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].trim_end_matches("IB").trim_end_matches('B');
    match (number.trim().parse::<f64>(), ["", "K", "M", "G", "T"].iter().position(|&known| known == unit)) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as usize),
        _ => Err("expected a size, such as 512M or 8G"),
    }
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("expected I/N with I from 1 to N, such as 2/8")
}
