//! Where automata come from: a file, a string or a stream, in a format told from the content.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::ba::read::read_ba;
use super::decode::{Bytes, decoded};
use super::detect::{self, Format};
use super::hoa::boundary::BoundaryFinder;
use super::hoa::read::read_hoa;
use super::ltl::read::Conjunction;
use super::never::boundary::BraceFinder;
use super::never::read::read_claim;
use super::never::tokens::Tokens;
use super::scanner::{Scanner, position_after};
use crate::automaton::Automaton;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::Meter;

/// Bytes read between two looks at the budget.
const BLOCK: usize = 1 << 16;
const NO_FORMULA: &str = "the file holds no formula";

/// Reads one automaton or, as an iterator, a stream of them.
///
/// The input is HOA, never claims or .ba, perhaps in gzip or UTF-16. The iterator yields each automaton as soon as
/// its text has arrived, holds no more than that text, and ends after an error.
///
/// ```
/// let stream = "HOA: v1 Acceptance: 0 t --BODY-- --END--\n".repeat(3);
/// let automata = forq::Reader::new("stream", stream.as_bytes())?.collect::<forq::Result<Vec<_>>>()?;
/// assert_eq!(automata.len(), 3);
/// # Ok::<(), forq::Error>(())
/// ```
pub struct Reader<'a> {
    file: String,
    input: Bytes<'a>,
    budget: Budget,
    buffer: Vec<u8>,
    /// The span of `buffer` that the last automaton came from. What follows is yet to be parsed.
    last: std::ops::Range<usize>,
    /// The line and column where `last` ends.
    position: (usize, usize),
    has_failed: bool,
    /// Whether each line is an LTL formula.
    holds_formulas: bool,
    /// Whether it is a file of formulas that has shown none yet. A stream may be empty, but such a file may not.
    owes_formula: bool,
}

impl Reader<'static> {
    /// Reads from a file, or a pipe with a path, as [`named`](Self::named) does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len() as usize);
        let mut reader = Self::named(&name, file)?;
        reader.buffer.reserve(size.min(1 << 26) + 1);
        Ok(reader)
    }
}

impl<'a> Reader<'a> {
    /// Reads from anything. Messages call it `name`.
    pub fn new(name: &str, input: impl Read + Send + 'a) -> Result<Self> {
        Ok(Self {
            file: name.to_owned(),
            input: decoded(Box::new(input)).map_err(|error| Error::from(error).in_file(name))?,
            budget: Budget::new(),
            buffer: Vec::new(),
            last: 0..0,
            position: (1, 1),
            has_failed: false,
            holds_formulas: false,
            owes_formula: false,
        })
    }

    /// Reads the content of a file. If its name ends in `.ltl` or `.ltl.gz`, it holds [`formulas`](Self::formulas).
    pub fn named(file: &str, input: impl Read + Send + 'a) -> Result<Self> {
        let (reader, name) = (Self::new(file, input)?, file.to_ascii_lowercase());
        Ok(if name.ends_with(".ltl") || name.ends_with(".ltl.gz") {
            Self { owes_formula: true, ..reader.formulas() }
        } else {
            reader
        })
    }

    /// Puts the reading under a budget.
    pub fn budget(mut self, budget: &Budget) -> Self {
        self.budget = budget.clone();
        self
    }

    /// Takes each line for an LTL formula, and passes over blank lines and `#` comments.
    ///
    /// The iterator yields them one by one, and [`single`](Self::single) their conjunction.
    pub fn formulas(mut self) -> Self {
        self.holds_formulas = true;
        self
    }

    /// Whether it takes each line for a formula.
    pub fn holds_formulas(&self) -> bool {
        self.holds_formulas
    }

    /// Reads to the end of the input, which must hold exactly one automaton.
    pub fn single(mut self) -> Result<Automaton> {
        self.read_single().map_err(|error| error.in_file(&self.file))
    }

    /// The text of the automaton that the iterator yielded last, as UTF-8 or whatever bytes it came in.
    pub fn last_text(&self) -> &[u8] {
        self.buffer[self.last.clone()].trim_ascii()
    }

    fn read_single(&mut self) -> Result<Automaton> {
        self.budget.enter("reading");
        if self.holds_formulas {
            return self.read_formulas(true)?.ok_or_else(|| Error::syntax(NO_FORMULA));
        }
        self.read_rest()?;
        let mut scanner = Scanner::new(&self.buffer[self.last.end..], self.position);
        let none = match scanner.text.trim_ascii() {
            [] => "the file is empty",
            _ => "the file holds no automaton, only comments or aborted ones",
        };
        let mut found = None;
        while !is_blank(&scanner) {
            let start = scanner.text.len() - scanner.rest().trim_ascii_start().len();
            if let Some(automaton) = self.parse(&mut scanner)?
                && found.replace(automaton).is_some()
            {
                return Err(scanner.error(start, "a second automaton starts here, but one is wanted"));
            }
        }
        found.ok_or_else(|| Error::syntax(none))
    }

    /// The automaton that starts here, or `None` if it is aborted.
    fn parse(&self, scanner: &mut Scanner) -> Result<Option<Automaton>> {
        let meter = &mut Meter::new(&self.budget);
        let is_first = scanner.is_at_start();
        let mut automaton = match detect::format(scanner.rest()) {
            Format::Hoa => read_hoa(scanner, meter)?,
            Format::NeverClaim => Some(read_claim(scanner, meter)?),
            Format::Ba => {
                detect::refuse_foreign(scanner)?;
                // A .ba text has no end of its own, so it cannot share a stream.
                if is_first { Some(read_ba(scanner, meter)?) } else { read_hoa(scanner, meter)? }
            }
        };
        if let Some(Automaton { notes, .. }) = automaton.as_mut().filter(|_| !self.file.is_empty()) {
            notes.file.clone_from(&self.file);
            notes.warnings.iter_mut().for_each(|warning| *warning = format!("{}:{warning}", self.file));
        }
        Ok(automaton)
    }

    fn check_size(&self) -> Result<()> {
        if self.buffer.len() - self.last.end > limits::TEXT_BYTES {
            return Err(Error::too_large("bytes in one automaton", limits::TEXT_BYTES));
        }
        self.budget.check()
    }

    fn read_rest(&mut self) -> Result<()> {
        while self.input.by_ref().take(16 * BLOCK as u64).read_to_end(&mut self.buffer)? == 16 * BLOCK {
            self.check_size()?;
        }
        Ok(())
    }

    /// Reads what has arrived, and says whether there was any.
    fn read_some(&mut self) -> Result<bool> {
        self.check_size()?;
        self.buffer.drain(..self.last.end);
        self.last = 0..0;
        let mut block = [0; BLOCK];
        let count = loop {
            match self.input.read(&mut block) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.buffer.extend_from_slice(&block[..count]);
        Ok(count > 0)
    }

    /// The text that has arrived and is yet to be parsed.
    fn unparsed(&self) -> &[u8] {
        &self.buffer[self.last.end..]
    }

    /// Reads until `find` has an answer about the unparsed text, or the input ends.
    fn read_until<T>(&mut self, mut find: impl FnMut(&[u8]) -> Option<T>) -> Result<Option<T>> {
        loop {
            if let Some(found) = find(self.unparsed()) {
                return Ok(Some(found));
            } else if !self.read_some()? {
                return Ok(None);
            }
        }
    }

    /// Reads until the next automaton's text is there, and returns its length.
    fn read_item(&mut self) -> Result<usize> {
        // Each look starts over, so after a long comment they are spaced out.
        let mut next_look = 0;
        let format = self.read_until(|text| {
            if text.len() < next_look {
                return None;
            }
            next_look = if text.len() > 16 * BLOCK { 2 * text.len() } else { 0 };
            detect::format_so_far(text)
        })?;
        let (mut boundary, mut braces) = (BoundaryFinder::default(), BraceFinder::default());
        let is_first = self.position == (1, 1);
        let len = match format.unwrap_or_else(|| detect::format(self.unparsed())) {
            Format::NeverClaim => self.read_until(|text| braces.find(text))?,
            Format::Ba if is_first => self.read_until(|_| None)?,
            _ => self.read_until(|text| boundary.find(text))?,
        };
        Ok(len.unwrap_or(self.unparsed().len()))
    }

    /// The next formula, or the conjunction of all that are left.
    fn read_formulas(&mut self, takes_all: bool) -> Result<Option<Automaton>> {
        let mut conjunction = Conjunction::default();
        while takes_all || conjunction.is_empty() {
            let (follows_return, mut searched) = (self.buffer[self.last.clone()].ends_with(b"\r"), 0);
            let len = self.read_until(|text| {
                let from = std::mem::replace(&mut searched, text.len());
                memchr::memchr2(b'\n', b'\r', &text[from..]).map(|end| from + end + 1)
            })?;
            self.last = self.last.end..self.last.end + len.unwrap_or(self.unparsed().len());
            match &self.buffer[self.last.clone()] {
                [] => break,
                b"\n" if follows_return => {}
                line => {
                    conjunction.add(
                        &mut Scanner::new(line.trim_ascii_end(), self.position),
                        Some(self.position.0),
                    )?;
                    self.position.0 += 1;
                }
            }
        }
        if std::mem::take(&mut self.owes_formula) && conjunction.is_empty() {
            return Err(Error::syntax(NO_FORMULA));
        }
        (!conjunction.is_empty()).then(|| conjunction.finish(&self.file)).transpose()
    }

    fn read_next(&mut self) -> Result<Option<Automaton>> {
        if self.holds_formulas {
            return self.read_formulas(false);
        }
        loop {
            let len = self.read_item()?;
            self.last = self.last.end..self.last.end + len;
            let scanner = &mut Scanner::new(&self.buffer[self.last.clone()], self.position);
            if is_blank(scanner) {
                return Ok(None);
            }
            let automaton = self.parse(scanner)?;
            self.position = position_after(scanner.text, self.position);
            if automaton.is_some() {
                return Ok(automaton);
            }
        }
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("file", &self.file)
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Automaton>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let next = self.read_next().map_err(|error| error.in_file(&self.file));
        self.has_failed = next.is_err();
        next.transpose()
    }
}

/// Whether only blanks and comments are left.
fn is_blank(scanner: &Scanner) -> bool {
    let rest = || Scanner::new(scanner.rest(), (1, 1));
    // After a never claim they may be Promela's.
    rest().peek().is_none() || !scanner.is_at_start() && Tokens::new(&mut rest()).peek().is_none()
}

impl Automaton {
    /// Reads the one automaton of a file, or the conjunction of the formulas of a `.ltl` file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Reader::open(path)?.single()
    }
}

/// Reads the one automaton of a text.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new("", text.as_bytes())?.single()
    }
}
