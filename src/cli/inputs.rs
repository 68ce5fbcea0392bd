//! Opens the automata that a command names, and passes on the warnings about them.

use std::path::Path;

use forq::{Automaton, Reader};

use super::status::{Outcome, about};
use super::watchdog::Watchdog;

/// Two files of this many bytes each repay a second thread.
const LARGE_FILE: u64 = 48 << 10;

pub fn open(path: &Path, watchdog: &Watchdog) -> forq::Result<Reader<'static>> {
    let reader =
        if path == "-" { Reader::new("standard input", std::io::stdin()) } else { Reader::open(path) };
    Ok(reader?.budget(&watchdog.budget))
}

pub fn read(path: &Path, watchdog: &Watchdog) -> Outcome<Automaton> {
    let automaton = open(path, watchdog)?.single()?;
    automaton.warnings().iter().for_each(|warning| watchdog.warn(warning));
    Ok(automaton)
}

/// The first automaton of a stream, whatever follows it.
pub fn read_first(path: &Path, watchdog: &Watchdog) -> Outcome<Automaton> {
    Ok(open(path, watchdog)?.next().ok_or_else(|| about(path, "the file holds no automaton"))??)
}

pub fn check_one_standard_input<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    match paths.into_iter().filter(|&path| path == "-").count() {
        0 | 1 => Ok(()),
        _ => Err("only one of the files can be standard input".into()),
    }
}

pub fn read_pair(
    paths: [&Path; 2],
    by_position: bool,
    may_spawn: bool,
    watchdog: &Watchdog,
) -> Outcome<[Automaton; 2]> {
    check_one_standard_input(paths)?;
    let is_large = |path: &&Path| path.metadata().is_ok_and(|file| file.len() > LARGE_FILE);
    let read_right = || read(paths[1], watchdog);
    let (left, right) = std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, read_right).ok();
        let thread = (may_spawn && paths.iter().all(is_large)).then(spawn).flatten();
        let left = read(paths[0], watchdog)?;
        Outcome::Ok((left, thread.and_then(|thread| thread.join().ok()).unwrap_or_else(read_right)?))
    })?;
    let mut pair = [left, right];
    let [left, right] = &mut pair;
    if by_position {
        right.rename_by_position(left)?;
    } else if share_no_proposition(left, right) {
        watchdog.warn(
            "the two automata have no proposition in common, so each is free in the other's; \
             if they are meant to correspond in order, use --by-position",
        );
    }
    Ok(pair)
}

pub fn share_no_proposition(left: &Automaton, right: &Automaton) -> bool {
    let has_propositions = |side: &Automaton| !side.has_letters() && !side.alphabet().is_empty();
    has_propositions(left) && has_propositions(right) && {
        let names: std::collections::HashSet<&String> = left.alphabet().iter().collect();
        !right.alphabet().iter().any(|name| names.contains(name))
    }
}
