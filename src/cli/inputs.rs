//! Opens the automata that a command names, and passes on the warnings about them.

use std::path::Path;

use forq::{Automaton, Reader};

use super::operands::{Operand, Operands};
use super::status::{Outcome, about};
use super::watchdog::Watchdog;

/// Two files of this many bytes each repay a second thread.
const LARGE_FILE: u64 = 48 << 10;

pub fn open(path: &Path, watchdog: &Watchdog) -> forq::Result<Reader<'static>> {
    let reader =
        if path == "-" { Reader::new("standard input", std::io::stdin()) } else { Reader::open(path) };
    Ok(reader?.budget(&watchdog.budget))
}

pub fn read(operand: &Operand, watchdog: &Watchdog) -> Outcome<Automaton> {
    match operand {
        Operand::File(path) => read_file(path, watchdog),
        Operand::Formula(text) => Ok(Automaton::from_ltl(text)?),
    }
}

pub fn read_only(operands: &Operands, watchdog: &Watchdog) -> Outcome<Automaton> {
    let [only] = operands.exactly()?;
    read(only, watchdog)
}

pub fn read_file(path: &Path, watchdog: &Watchdog) -> Outcome<Automaton> {
    let automaton = open(path, watchdog)?.single()?;
    automaton.warnings().iter().for_each(|warning| watchdog.warn(warning));
    Ok(automaton)
}

/// The first automaton of a stream, whatever follows it. A file of formulas counts whole.
pub fn read_first(path: &Path, watchdog: &Watchdog) -> Outcome<Automaton> {
    let mut reader = open(path, watchdog)?;
    if reader.holds_formulas() {
        return Ok(reader.single()?);
    }
    Ok(reader.next().ok_or_else(|| about(path, "the file holds no automaton"))??)
}

pub fn check_one_standard_input<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    match paths.into_iter().filter(|&path| path == "-").count() {
        0 | 1 => Ok(()),
        _ => Err("only one of the files can be standard input".into()),
    }
}

pub fn read_pair(
    operands: &Operands,
    by_position: bool,
    may_spawn: bool,
    watchdog: &Watchdog,
) -> Outcome<[Automaton; 2]> {
    let [left, right] = operands.exactly()?;
    check_one_standard_input(operands.paths())?;
    let is_large = |path: &&Path| path.metadata().is_ok_and(|file| file.len() > LARGE_FILE);
    let read_right = || read(right, watchdog);
    let (left, right) = std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, read_right).ok();
        let thread = (may_spawn && operands.paths().filter(is_large).count() == 2).then(spawn).flatten();
        let left = read(left, watchdog)?;
        Outcome::Ok((left, thread.and_then(|thread| thread.join().ok()).unwrap_or_else(read_right)?))
    })?;
    let mut pair = [left, right];
    let [left, right] = &mut pair;
    if by_position {
        right.rename_by_position(left)?;
    } else if left.shares_no_proposition_with(right) {
        watchdog.warn(
            "the two automata have no proposition in common, so each is free in the other's; \
             if they are meant to correspond in order, use --by-position",
        );
    }
    Ok(pair)
}

/// The likely typing errors of a formula. On the left, it may well name more than an automaton with propositions does.
pub fn strange_names(left: &Automaton, right: &Automaton, both_ways: bool) -> Vec<String> {
    match left.is_formula() && (both_ways || right.has_letters()) {
        true => left.warnings_against(right),
        false => right.warnings_against(left),
    }
}
