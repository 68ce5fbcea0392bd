//! Each technique on and off, on a family of pairs that needs it, and a large system. It needs no setting.
//!
//!     cargo bench --bench families [-- WORD]
//!
//! `WORD` keeps the rows whose technique or family has it in its name. Each time is that of a whole process, best of
//! three. Spot's `autfilt` runs beside `forq` if it is on the path, on the pairs that have no formula.

mod expressions;
mod hoa;
mod pairs;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use pairs::Pair;

const LIMIT: Duration = Duration::from_secs(5);
const RUNS: usize = 3;
/// A technique has stopped working unless its family is this many times as slow without it.
const LEAST_GAIN: f64 = 3.0;

struct Row {
    /// The word for `--without`.
    technique: Option<&'static str>,
    /// For `forq check`, which runs in a temporary folder.
    flags: &'static str,
    family: &'static str,
    make: fn(usize) -> Pair,
    size: usize,
    /// Of the names of the two files.
    suffix: &'static str,
}

macro_rules! row {
    ($technique:expr, $flags:literal, $family:ident($size:literal)) => {
        row!($technique, $flags, $family($size), pairs, "")
    };
    ($technique:expr, expression, $family:ident($size:literal)) => {
        row!($technique, "", $family($size), expressions, ".expr")
    };
    ($technique:expr, $flags:literal, $family:ident($size:literal), $module:ident, $suffix:literal) => {
        Row {
            technique: $technique,
            flags: $flags,
            family: stringify!($family),
            make: $module::$family,
            size: $size,
            suffix: $suffix,
        }
    };
}

#[rustfmt::skip]
const ROWS: &[Row] = &[
    row!(Some("quotients"),           "",              redundant_states(100)),
    row!(Some("up-to-simulation"),    "",              two_chains(20)),
    row!(Some("fair-simulation"),     "",              shifted_marks(200)),
    row!(Some("simulation-by-marks"), "",              fewer_pairs(6)),
    row!(Some("safety"),              "",              refinement(5000)),
    row!(Some("global-classes"),      "",              mixed_guards(10)),
    row!(Some("settling"),            "",              early_guesses(2000)),
    row!(Some("lazy-sources"),        "--engine forq", idle_sources(9)),
    row!(Some("sources-apart"),       "--engine forq", marked_permutations(10)),
    row!(Some("deterministic"),       "",              fair_in_two_modes(12)),
    row!(Some("factors"),             "--threads 1",   responses(8)),
    row!(Some("projection"),          "--threads 1",   recurring_bits(10)),
    row!(Some("projection"),          "",              recurring_bits_as_formula(10)),
    row!(Some("abstractions"),        "",              local_property(11)),
    row!(Some("short-lassos"),        "",              long_detour(16)),
    row!(Some("simulation-by-marks"), "",              same_alternating(12)),
    row!(Some("rewriting"),           "",              lasting_chain(100)),
    row!(Some("fairness-clauses"),    "--engine product --without=omission", strong_fairness(12)),
    row!(Some("bdd-moves"),           "",              eventualities(8)),
    row!(Some("trimming"),            "--engine product", rejecting_sink(20)),
    row!(Some("learning"),            "",              dead_ends(20)),
    row!(Some("prefixes"),            "",              copied_parity(16)),
    row!(Some("cases"),               "--certificate c", weaker_requirements(12)),
    row!(Some("omission"),            expression,      idle_choices(14)),
    row!(Some("product-order"),       expression,      shuffled_chain(24)),
    row!(Some("early-hiding"),        expression,      private_memories(12)),
    row!(Some("reduced-pieces"),      expression,      private_memories(12)),
    row!(Some("omission"),            expression,      one_needed(11)),
    row!(None,                        "",              large_system(12)),
];

/// How a process ended, unless it reached the limit.
#[derive(Clone, Copy)]
struct Timing {
    seconds: f64,
    is_included: bool,
}

fn run_once(command: &mut Command) -> Option<Timing> {
    let start = Instant::now();
    let mut process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("a new process");
    while start.elapsed() < LIMIT {
        if let Some(status) = process.try_wait().expect("the process's status") {
            let code = status.code().filter(|code| matches!(code, 0 | 1))?;
            return Some(Timing { seconds: start.elapsed().as_secs_f64(), is_included: code == 0 });
        }
        std::thread::sleep(Duration::from_micros(200));
    }
    process.kill().and_then(|()| process.wait()).expect("an end to the process");
    None
}

/// The best run of each. They take turns, so that a slow spell of the machine hits all alike.
fn best_of(mut commands: Vec<Command>) -> Vec<Option<Timing>> {
    let mut best: Vec<Option<Timing>> = commands.iter_mut().map(run_once).collect();
    for _ in 1..RUNS {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            if let Some(best) = best
                && let Some(run) = run_once(command)
            {
                best.seconds = best.seconds.min(run.seconds);
            }
        }
    }
    best
}

fn forq(row: &Row, files: &[PathBuf; 2], without: Option<&str>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_forq"));
    command.args(["check", "--ltl"]).args(row.flags.split_whitespace()).args(files);
    command.current_dir(files[0].parent().expect("a folder"));
    command.args(without.map(|technique| format!("--without={technique}")));
    command
}

fn autfilt([left, right]: &[PathBuf; 2]) -> Command {
    let mut command = Command::new("autfilt");
    command.args(["-q", "--included-in"]).args([right, left]);
    command
}

fn cell(timing: Option<Timing>) -> String {
    timing.map_or("unsolved".to_owned(), |timing| format!("{:.3}", timing.seconds))
}

/// Prints the row, and says whether its technique still works.
fn measure(row: &Row, folder: &Path, has_autfilt: bool) -> bool {
    let texts = (row.make)(row.size);
    let files = ["left", "right"].map(|side| folder.join(format!("{side}{}", row.suffix)));
    for (file, text) in files.iter().zip(&texts) {
        std::fs::write(file, text).expect("a temporary file");
    }
    let suits_autfilt = has_autfilt && texts.iter().all(|text| text.starts_with("HOA:"));
    let mut commands = vec![forq(row, &files, None)];
    commands.extend(row.technique.map(|technique| forq(row, &files, Some(technique))));
    commands.extend(suits_autfilt.then(|| autfilt(&files)));
    let mut timings = best_of(commands).into_iter();
    let on = timings.next().flatten().unwrap_or_else(|| panic!("{} is unsolved", row.family));
    let off = row.technique.and_then(|_| timings.next());
    let peer = timings.next();
    for other in [off, peer].into_iter().flatten().flatten() {
        assert_eq!(other.is_included, on.is_included, "two verdicts on {}", row.family);
    }
    let technique = row.technique.map_or("-".to_owned(), |technique| format!("`{technique}`"));
    let [off_cell, peer_cell] = [off, peer].map(|timing| timing.map_or("-".to_owned(), cell));
    let Row { family, size, flags, .. } = row;
    println!(
        "| {technique} | `{family}({size})` | {flags} | {} | {off_cell} | {peer_cell} |",
        cell(Some(on))
    );
    let off_seconds = off.map(|off| off.map_or(LIMIT.as_secs_f64(), |off| off.seconds));
    off_seconds.is_none_or(|off| off >= LEAST_GAIN * on.seconds)
}

fn main() -> ExitCode {
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with("--")).unwrap_or_default();
    let is_chosen =
        |row: &&Row| row.family.contains(&word) || row.technique.is_some_and(|name| name.contains(&word));
    let has_autfilt = Command::new("autfilt").arg("--version").output().is_ok();
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, text) in expressions::leaves() {
        std::fs::write(folder.path().join(name), text).expect("a temporary file");
    }
    println!("| technique | family | flags | on | off | autfilt |\n|---|---|---|---|---|---|");
    let mut code = ExitCode::SUCCESS;
    for row in ROWS.iter().filter(is_chosen) {
        if !measure(row, folder.path(), has_autfilt) {
            eprintln!("{} is not {LEAST_GAIN} times as slow without its technique", row.family);
            code = ExitCode::FAILURE;
        }
    }
    code
}
