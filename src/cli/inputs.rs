//! Reads the operands of a command into automata, and prints warnings about likely mistakes in them.
//!
//! A *split word* is a word of a formula that Spot's syntax reads as an operator and a name, as it reads `Full` as
//! `F ull`. The author may have meant one proposition.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use forq::{Automaton, Reader};

use super::operands::{Operand, Operands, Reading};
use super::recording::{self, Recordings};
use super::status::{Outcome, about};
use super::watchdog::Watchdog;

/// If both files of a pair are larger than this many bytes, reading them in parallel is worth a second thread.
const LARGE_FILE: u64 = 48 << 10;
pub const FORMULA_FOR_FILE: &str = "there is no such file; if this is a formula, put -f before it";
const STANDARD_INPUT: &str = "standard input";

pub fn open(path: &Path, watchdog: &Watchdog) -> forq::Result<Reader<'static>> {
    if path == "/dev/stdin" {
        watchdog.standard_input();
    }
    let reader =
        if path == "-" { Reader::new(STANDARD_INPUT, watchdog.standard_input()) } else { Reader::open(path) };
    Ok(reader?.budget(&watchdog.budget))
}

/// Opens a file or a pipe. A pipe is read through `recordings`, so that it can be read again.
pub fn open_recorded(path: &Path, recordings: &Recordings) -> forq::Result<Reader<'static>> {
    match (recording::is_pipe(path), path == "-") {
        (false, _) => Reader::open(path),
        (true, true) => Reader::new(STANDARD_INPUT, recordings.play(path)?),
        (true, false) => Reader::named(&path.display().to_string(), recordings.play(path)?),
    }
}

pub fn open_expression(text: &str) -> forq::Result<Reader<'static>> {
    Ok(Reader::new("expression", Cursor::new(text.to_owned()))?.expression())
}

/// The files that an operand names, if it is an expression. A pipe is left alone, as it can be read only once.
pub fn named_files(operand: &Operand, reading: Reading) -> forq::Result<Vec<PathBuf>> {
    match operand {
        Operand::Expression(text) => open_expression(text)?.dialect(reading.dialect).named_files(),
        Operand::File(path) if path.is_file() => Reader::open(path)?.dialect(reading.dialect).named_files(),
        Operand::File(_) | Operand::Formula(_) => Ok(Vec::new()),
    }
}

/// Every file that reading the operands would open. An error in an expression is ignored here, and reported when the
/// expression is read.
pub fn all_files(operands: &Operands) -> Vec<PathBuf> {
    operands.paths().map(Path::to_owned).chain(files_of_expressions(operands)).collect()
}

/// The files that the expressions among the operands name.
pub fn files_of_expressions(operands: &Operands) -> Vec<PathBuf> {
    operands
        .list
        .iter()
        .flat_map(|operand| named_files(operand, operands.reading).unwrap_or_default())
        .collect()
}

pub fn read_formula(text: &str, reading: Reading, watchdog: &Watchdog) -> forq::Result<Automaton> {
    warn_if_file(text, watchdog);
    reading.dialect.map_or_else(|| Automaton::from_ltl(text), |dialect| Automaton::from_ltl_in(text, dialect))
}

pub fn read(operand: &Operand, reading: Reading, watchdog: &Watchdog) -> Outcome<Automaton> {
    let single = |reader: Reader| reader.dialect(reading.dialect).budget(&watchdog.budget).single();
    let automaton = match operand {
        Operand::File(path) if is_formula_for_file(path) => {
            return Err(about(path, FORMULA_FOR_FILE));
        }
        Operand::File(path) if reading.ltl => single(open(path, watchdog)?.formulas_by_default())?,
        Operand::File(path) => single(open(path, watchdog)?)?,
        Operand::Expression(text) => single(open_expression(text)?)?,
        Operand::Formula(text) => read_formula(text, reading, watchdog)?,
    };
    watchdog.warn_of(automaton.warnings());
    Ok(automaton)
}

/// Whether the path is probably a formula that lacks its `-f`: no such file exists, and the name parses as LTL with an
/// operator. A name like `Foo.hoa` parses too, but is more likely a mistyped file.
pub fn is_formula_for_file(path: &Path) -> bool {
    let Some(name) = path.to_str().filter(|_| path != "-" && matches!(path.try_exists(), Ok(false) | Err(_)))
    else {
        return false;
    };
    let is_like_a_file = name.contains('.') && name.chars().all(|c| c.is_alphanumeric() || "_.+".contains(c));
    let has_operator = |formula: Automaton| formula.alphabet() != [name];
    !is_like_a_file && Automaton::from_ltl(name).is_ok_and(has_operator)
}

/// Warns if the argument of `-f` names a file. A name such as `spec.ltl` is also a legal proposition, so there would be
/// no error.
fn warn_if_file(formula: &str, watchdog: &Watchdog) {
    let name = formula.trim();
    let is_lone_name = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
    if is_lone_name && Path::new(name).is_file() {
        watchdog.warn(&format!(
            "`-f {name}` is read as a formula, not as the file of that name; drop `-f` to read the file"
        ));
    }
}

pub fn read_sole_operand(operands: &Operands, watchdog: &Watchdog) -> Outcome<Automaton> {
    let [only] = operands.exactly()?;
    read_alone(only, operands.reading, watchdog)
}

/// The one operand of a question.
pub fn read_alone(operand: &Operand, reading: Reading, watchdog: &Watchdog) -> Outcome<Automaton> {
    let automaton = read(operand, reading, watchdog)?;
    watchdog.warn_of(Automaton::warning_of_split_words(&[&automaton]));
    Ok(automaton)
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
    let read_right = || read(right, operands.reading, watchdog);
    let (left, right) = std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, read_right).ok();
        let thread = (may_spawn && operands.paths().filter(is_large).count() == 2).then(spawn).flatten();
        let left = read(left, operands.reading, watchdog)?;
        Outcome::Ok((left, thread.and_then(|thread| thread.join().ok()).unwrap_or_else(read_right)?))
    })?;
    let mut pair = [left, right];
    let [left, right] = &mut pair;
    if by_position {
        right.rename_by_position(left)?;
    } else if left.shares_no_proposition_with(right) {
        let cure = match left.is_expression() || right.is_expression() {
            true => "rename those that are meant to correspond",
            false => "if they are meant to correspond in order, use --by-position",
        };
        watchdog.warn(&format!(
            "the two automata have no proposition in common, so each is free in the other's; {cure}"
        ));
    }
    Ok(pair)
}

/// Warnings about names in a formula that the other side lacks, and that may be misspelt. A formula on the left of an
/// inclusion may well have more propositions than the right side, so it is checked only for equivalence, or against an
/// automaton with named letters.
pub fn strange_names(left: &Automaton, right: &Automaton, both_ways: bool) -> Vec<String> {
    match left.is_formula() && (both_ways || right.has_letters()) {
        true => left.warnings_against(right),
        false => right.warnings_against(left),
    }
}

/// The warnings of `strange_names` or, if there are none, the warning about split words. Both are not needed, since the
/// remainder of a split word is itself a strange name.
pub fn doubtful_names(left: &Automaton, right: &Automaton, both_ways: bool) -> Vec<String> {
    let strange = strange_names(left, right, both_ways);
    if strange.is_empty() {
        Vec::from_iter(Automaton::warning_of_split_words(&[left, right]))
    } else {
        strange
    }
}
