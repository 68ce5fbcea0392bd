//! Reads and writes lassos in Spot's syntax, such as `a & !b; cycle{b; a & b}`.
//!
//! The steps before `cycle` are the stem, and those in the braces are the period. A step is a Boolean formula over
//! propositions or, for an automaton with named letters, the name of one letter.

use std::fmt;
use std::str::FromStr;

use super::boolean::{self, Operand};
use super::scanner::Scanner;
use super::text::{joined, quoted};
use crate::model::guard::{self, Bdd, Cube, Proposition};
use crate::model::state_names::decode;
use crate::model::vocabulary::Vocabulary;
use crate::model::word::{StepId, Word};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::hash::Set;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A name as Spot reads it back: bare, unless it could be taken for an operator or a constant.
pub(crate) fn name_text(name: &str) -> String {
    let is_bare = name.starts_with(|c: char| (c.is_ascii_alphabetic() || c == '_') && !"FGX".contains(c))
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !["U", "V", "W", "M", "R", "xor", "first_match", "cycle"].contains(&name)
        && !["true", "false"].iter().any(|constant| name.eq_ignore_ascii_case(constant));
    if is_bare { name.to_owned() } else { quoted(name) }
}

/// A disjunction of cubes over names.
pub(crate) fn formula_text(cubes: &[Cube], names: &Table<Proposition, String>) -> String {
    let literal = |&(name, value): &(Proposition, bool)| {
        format!("{}{}", if value { "" } else { "!" }, name_text(&names[name]))
    };
    let cube =
        |cube: &Cube| if cube.is_empty() { "1".to_owned() } else { joined(cube.iter().map(literal), " & ") };
    if cubes.is_empty() { "0".to_owned() } else { joined(cubes.iter().map(cube), " | ") }
}

/// Reads a Boolean formula over names, and adds new names to `names`.
pub(super) fn read_formula(
    scanner: &mut Scanner,
    names: &mut Interner<Proposition, String>,
    meter: &mut Meter,
) -> Result<Bdd> {
    boolean::guard(scanner, meter, |scanner| {
        let (start, is_quoted) = (scanner.token_start(), scanner.peek() == Some(b'"'));
        let name = if is_quoted { scanner.string()? } else { decode(scanner.name()) };
        match name.to_ascii_lowercase().as_str() {
            "1" | "true" if !is_quoted => return Ok(Operand::Guard(guard::constant(true))),
            "0" | "false" if !is_quoted => return Ok(Operand::Guard(guard::constant(false))),
            _ if !is_quoted
                && (name.contains('-') || !name.starts_with(|c: char| c.is_alphabetic() || c == '_')) =>
            {
                scanner.at = start;
                return Err(scanner.expected("a name, in double quotes if it is not an identifier"));
            }
            _ => {}
        }
        match names.intern(name) {
            proposition if proposition.index() < limits::PROPOSITIONS => {
                Ok(Operand::Literal((proposition, true)))
            }
            _ => Err(Error::too_large("propositions", limits::PROPOSITIONS)),
        }
    })
}

fn read_guarded_step(
    scanner: &mut Scanner,
    names: &mut Interner<Proposition, String>,
    meter: &mut Meter,
) -> Result<Vec<Cube>> {
    let guard = read_formula(scanner, names, meter)?;
    match guard::cubes(&guard, limits::STEP_CUBES) {
        Some(cubes) if cubes.is_empty() => Err(Error::syntax("no letter satisfies this step")),
        Some(cubes) => {
            meter.tick(cost::LOOK_UP * cubes.iter().map(|cube| 4 + cube.len()).sum::<usize>()).map(|()| cubes)
        }
        None => Err(Error::too_large("conjunctions in one step", limits::STEP_CUBES)),
    }
}

fn read_letter(
    scanner: &mut Scanner,
    names: &mut Interner<Proposition, String>,
    _: &mut Meter,
) -> Result<Vec<Cube>> {
    let name = match scanner.peek() {
        Some(b'"') => scanner.string()?,
        Some(byte) if byte.is_ascii_alphanumeric() || byte == b'_' => decode(scanner.name()),
        _ => return Err(scanner.expected("a letter, in double quotes if it is not an identifier")),
    };
    Ok(vec![vec![(names.intern(name), true)]])
}

type StepReader = fn(&mut Scanner, &mut Interner<Proposition, String>, &mut Meter) -> Result<Vec<Cube>>;

fn read_word(text: &str, read_step: StepReader) -> Result<Word> {
    let scanner = &mut Scanner::new(text.as_bytes(), (1, 1));
    let (mut names, mut steps) = (Interner::default(), Interner::default());
    // A short step can expand into many cubes, so the work is limited in proportion to the length of the text.
    let budget = Budget::new();
    let meter = &mut Meter::new(&budget).refusing_past(
        limits::WORD_STEPS + 128 * text.len(),
        Error::too_large("steps in expanding the formulas of a word", limits::WORD_STEPS),
    );
    let (mut positions, mut stem_len) = (Vec::new(), None);
    loop {
        let start = scanner.token_start();
        if stem_len.is_none() && scanner.eat_name("cycle") && scanner.eat("{") {
            stem_len = Some(positions.len());
            continue;
        }
        scanner.at = start;
        let step =
            read_step(scanner, &mut names, meter).map_err(|error| error.at(scanner.position(start)))?;
        positions.push(steps.intern(step));
        match stem_len {
            _ if scanner.eat(";") => {}
            Some(stem_len) if scanner.eat("}") => {
                let word = Word {
                    names: names.into_values(),
                    steps: steps.into_values(),
                    positions,
                    stem_len,
                    has_letters: false,
                    doubtful_names: Vec::new(),
                };
                return if scanner.peek().is_none() {
                    Ok(word)
                } else {
                    Err(scanner.expected("the end of the word"))
                };
            }
            Some(_) => return Err(scanner.expected("`&`, `|`, `;` or `}`, or double quotes round a name")),
            None => return Err(scanner.expected("`;` and, in the end, `cycle{...}`")),
        }
    }
}

/// Reads a word whose steps are Boolean formulas. See also [`Automaton::parse_word`](crate::Automaton::parse_word).
impl FromStr for Word {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = read_word(text, read_guarded_step).map_err(|error| error.in_file("word"))?;
        Ok(Word { doubtful_names: doubtful_names(text)?, ..word })
    }
}

/// The first use of each bare name in a word's text that Spot takes for a temporal operator.
fn doubtful_names(text: &str) -> Result<Vec<(String, (usize, usize))>> {
    let scanner = &mut Scanner::new(text.as_bytes(), (1, 1));
    let (mut seen, mut found) = (Set::default(), Vec::new());
    while let Some(byte) = scanner.peek() {
        let (start, name) = (scanner.at, scanner.name());
        match name {
            [] if byte == b'"' => scanner.string_fragments(|_| {})?,
            [] => scanner.at += 1,
            [b'F' | b'G' | b'X', b'0'..=b'9', ..] => {}
            _ if name.eq_ignore_ascii_case(b"false") => {}
            [b'F' | b'G' | b'X', ..] | b"U" | b"V" | b"W" | b"M" | b"R" if seen.insert(name) => {
                found.push((decode(name), scanner.position(start)));
            }
            _ => {}
        }
    }
    Ok(found)
}

/// Reads a word over a vocabulary. If the vocabulary has named letters, each step is the name of a letter, even `0` and
/// `1`.
pub(crate) fn parse_word(text: &str, vocabulary: &Vocabulary) -> Result<Word> {
    if vocabulary.has_letters() {
        let word = read_word(text, read_letter).map_err(|error| error.in_file("word"))?;
        Ok(Word { has_letters: true, ..word })
    } else {
        let word: Word = text.parse()?;
        word.check_names(&vocabulary.names).map(|()| word)
    }
}

/// The text of each of some steps of a word.
pub(crate) fn step_texts(word: &Word, steps: &[StepId]) -> Vec<String> {
    steps.iter().map(|&step| formula_text(&word.steps[step], &word.names)).collect()
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (stem, period) = self.positions.split_at(self.stem_len);
        step_texts(self, stem).iter().try_for_each(|step| write!(f, "{step}; "))?;
        write!(f, "cycle{{{}}}", step_texts(self, period).join("; "))
    }
}
