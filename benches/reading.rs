//! The readers' speed: on the corpus's largest files, on ten times those, and beside `hoars`.
//!
//!     FORQ_CORPUS=DIR cargo bench --bench reading

mod common;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use forq::Automaton;
use forq::hoars::HoaRepresentation;

/// The best time and the memory of several fresh processes that read the file.
fn cost(file: &Path) -> (f64, f64) {
    let runs = (0..7).map(|_| common::in_new_process([Path::new("--read"), file]));
    runs.fold((f64::INFINITY, 0.0), |(best, _), run| (best.min(run[0]), run[1]))
}

/// The automaton ten times over, each copy with states of its own. HOA must have one item a line.
fn tenfold(text: &str, states: usize) -> String {
    let Some((header, body)) = text.split_once("--BODY--") else {
        let edges = || text.lines().filter_map(|line| line.split_once("->"));
        return (0..10)
            .flat_map(|copy| edges().map(move |(from, to)| format!("{from}[{copy}]->{to}[{copy}]\n")))
            .collect();
    };
    let moved = |line: &str, copy: usize| {
        let (before, after) =
            line.split_at(line.find("State:").map(|at| at + 6).or(line.find(']').map(|at| at + 1))?);
        let (state, rest) = after.trim().split_once(' ').unwrap_or((after.trim(), ""));
        Some(format!("{before} {} {rest}\n", state.parse::<usize>().ok()? + copy * states))
    };
    let header: String = header.split_inclusive('\n').filter(|line| !line.starts_with("States:")).collect();
    let body: String =
        (0..10).flat_map(|copy| body.lines().filter_map(move |line| moved(line, copy))).collect();
    format!("{header}--BODY--\n{body}--END--\n")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let [_, flag, file] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--read"
    {
        let (before, start) = (common::peak_megabytes(), Instant::now());
        Automaton::from_path(file)?;
        println!("{} {}", start.elapsed().as_secs_f64(), common::peak_megabytes() - before);
        return Ok(());
    }
    let pairs = common::corpus();
    let megabytes = |file: &Path| file.metadata().map_or(0.0, |file| file.len() as f64 / 1e6);
    let mut files: Vec<&PathBuf> =
        pairs.iter().flat_map(|pair| &pair.files).collect::<BTreeSet<_>>().into_iter().collect();
    files.sort_by(|a, b| megabytes(b).total_cmp(&megabytes(a)));
    for file in files.iter().take(8) {
        let large = tempfile::NamedTempFile::new()?;
        std::fs::write(
            &large,
            tenfold(&std::fs::read_to_string(file)?, Automaton::from_path(file)?.state_count()),
        )?;
        let figures = [file.as_path(), large.path()].map(|file| {
            let ((seconds, memory), size) = (cost(file), megabytes(file));
            format!(
                "{size:.1} MB at {:.0} MB/s in {:.1} times its size",
                size / seconds,
                memory * 1.048_576 / size
            )
        });
        println!("{}: {}", file.file_name().unwrap_or_default().display(), figures.join("; "));
    }

    let hoa: BTreeSet<_> =
        pairs.iter().filter(|pair| pair.suite == "pecan-hoa").flat_map(|pair| &pair.files).collect();
    let (mut refused, mut size, mut ours, mut theirs) = (0, 0.0, 0.0, 0.0);
    for file in &hoa {
        let (text, start) = (std::fs::read_to_string(file)?, Instant::now());
        if HoaRepresentation::try_from(text.as_str()).is_err() {
            refused += 1;
            continue;
        }
        theirs += start.elapsed().as_secs_f64();
        let start = Instant::now();
        text.parse::<Automaton>()?;
        (ours, size) = (ours + start.elapsed().as_secs_f64(), size + megabytes(file));
    }
    if !hoa.is_empty() {
        println!("hoars refuses {refused} of the {} pecan-hoa files", hoa.len());
        println!("it reads the rest at {:.1} MB/s, and forq at {:.0} MB/s", size / theirs, size / ours);
    }
    Ok(())
}
