//! `Reader`, the entry point for reading automata, formulas and expressions from a file, a string or a stream.
//!
//! This file buffers the input, chooses the format from the content and the file's name, and calls that format's
//! parser. A stream is cut into automata as it arrives, so each can be used before the next is written. `formulas` and
//! `expressions` add the methods for those two kinds of input.

mod expressions;
mod formulas;

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::ba::mistaken::{refuse_mistaken, with_cure};
use super::ba::read::read_ba;
use super::decode::{Bytes, decoded};
use super::detect::{self, Format};
use super::expression::files::Copies;
use super::hoa::boundary::BoundaryFinder;
use super::hoa::read::read_hoa;
use super::hoa::strict;
use super::ltl::dialect::Dialect;
use super::ltl::read::Conjunction;
use super::ltl::statements::Statements;
use super::never::boundary::BraceFinder;
use super::never::read::read_claim;
use super::never::tokens::Tokens;
use super::scanner::{Scanner, position_after};
use crate::model::expression::tree::Operator;
use crate::model::{Automaton, Explicit, Operand};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::Meter;

/// Bytes read between two looks at the budget.
const BLOCK: usize = 1 << 16;
const NO_FORMULA: &str = "the file holds no formula";

/// What a text is taken for.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    /// HOA or never claims if the text starts like one, and otherwise .ba, unless it looks like formulas.
    Automata,
    /// The same, but any text can be .ba.
    NamedBa,
    /// Formulas, unless it starts as HOA or a never claim does.
    FormulasByDefault,
    Formulas,
    /// An expression, unless it starts as HOA or a never claim does.
    Expression,
}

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
    /// The input's path. The files that an expression names are relative to its folder.
    path: PathBuf,
    input: Bytes<'a>,
    /// Whether it has no compression, UTF-16 or byte-order mark.
    is_plain_text: bool,
    budget: Budget,
    buffer: Vec<u8>,
    /// The span of `buffer` that the last automaton came from. What follows is yet to be parsed.
    last: std::ops::Range<usize>,
    /// The line and column where `last` ends.
    position: (usize, usize),
    has_failed: bool,
    expected: Expected,
    is_strict: bool,
    /// Whether the input is a `.ltl` file from which no formula has been read yet. A stream may be empty, but such a
    /// file may not.
    needs_formula: bool,
    dialect: Option<Dialect>,
    statements: Statements,
    /// The text of the formula that the iterator yielded last.
    last_formula: Vec<u8>,
    is_regular_file: bool,
    /// Whether the last read filled its block, so that the next is unlikely to wait.
    has_more_at_hand: bool,
}

impl Reader<'static> {
    /// Reads from a file, or a pipe with a path, as [`named`](Self::named) does. If its name ends in `.expr` or
    /// `.expr.gz`, it holds an [`expression`](Self::expression).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(&path).map_err(|error| Error::from(error).in_file(&name))?;
        let size = file
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len() as usize);
        let mut reader = Self { is_regular_file: size.is_some(), ..Self::of_path(path.as_ref(), file)? };
        reader.buffer.reserve(size.unwrap_or(0).min(1 << 26) + 1);
        Ok(reader)
    }
}

impl<'a> Reader<'a> {
    /// Reads from anything. Messages call it `name`.
    pub fn new(name: &str, input: impl Read + Send + 'a) -> Result<Self> {
        let (input, is_plain_text) =
            decoded(Box::new(input)).map_err(|error| Error::from(error).in_file(name))?;
        Ok(Self {
            file: name.to_owned(),
            path: name.into(),
            input,
            is_plain_text,
            budget: Budget::new(),
            buffer: Vec::new(),
            last: 0..0,
            position: (1, 1),
            has_failed: false,
            expected: Expected::Automata,
            is_strict: false,
            needs_formula: false,
            dialect: None,
            statements: Statements::default(),
            last_formula: Vec::new(),
            is_regular_file: false,
            has_more_at_hand: false,
        })
    }

    /// Reads the content of a file. If its name ends in `.ltl` or `.ltl.gz`, it holds
    /// [formulas by default](Self::formulas_by_default).
    ///
    /// Unless it ends in `.ba` or `.ba.gz`, a text that looks like formulas is never taken for .ba.
    pub fn named(file: &str, input: impl Read + Send + 'a) -> Result<Self> {
        let (reader, name) = (Self::new(file, input)?, file.to_ascii_lowercase());
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        Ok(if name.ends_with(".ltl") {
            Self { needs_formula: true, ..reader.formulas_by_default() }
        } else if name.ends_with(".ba") {
            Self { expected: Expected::NamedBa, ..reader }
        } else {
            reader
        })
    }

    fn of_path(path: &Path, input: impl Read + Send + 'a) -> Result<Self> {
        let reader = Self { path: path.to_owned(), ..Self::named(&path.display().to_string(), input)? };
        Ok(if is_named_expression(path) { reader.expression() } else { reader })
    }

    /// Takes the text for one [expression](Automaton::from_expression), unless it is HOA or a never claim.
    ///
    /// The files that it names are opened, relative to the folder in this reader's name.
    pub fn expression(mut self) -> Self {
        self.expected = Expected::Expression;
        self
    }

    /// Puts the reading under a budget.
    pub fn budget(mut self, budget: &Budget) -> Self {
        self.budget = budget.clone();
        self
    }

    /// Says whose grouping and names its bare formulas have, also in an expression and in the files that it names.
    pub fn dialect(mut self, dialect: impl Into<Option<Dialect>>) -> Self {
        self.dialect = dialect.into();
        self.statements.dialect = self.dialect;
        self
    }

    /// Takes the text for LTL formulas: bare ones, Spin's `ltl` blocks, and SMV's `LTLSPEC`.
    ///
    /// The iterator yields them one by one, and [`single`](Self::single) their conjunction.
    pub fn formulas(mut self) -> Self {
        if self.expected != Expected::Expression {
            self.expected = Expected::Formulas;
        }
        self
    }

    /// Reads [`formulas`](Self::formulas), unless the text is HOA or a never claim, or its file is named `.ba`.
    pub fn formulas_by_default(mut self) -> Self {
        if self.expected == Expected::Automata {
            self.expected = Expected::FormulasByDefault;
        }
        self
    }

    /// Refuses, as [unsupported](crate::ErrorKind::Unsupported), what Spot's parser would diagnose or might read
    /// otherwise: never claims, and HOA that is aborted, leaves a state undefined, or declares a false property.
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// Whether the input is in one of Spot's formats for automata, as .ba, Pecan's files and gzip are not.
    ///
    /// It reads as much as it takes to tell, and loses none of it.
    pub fn is_for_spot(&mut self) -> Result<bool> {
        self.resolve_expression()?;
        if !self.is_plain_text || matches!(self.expected, Expected::Formulas | Expected::Expression) {
            return Ok(false);
        }
        Ok(match self.read_format()? {
            Format::NeverClaim => true,
            Format::Hoa => !Scanner::new(self.unparsed(), self.position).eat("VAR_MAP:"),
            Format::Blank | Format::Unsigned if self.holds_formulas() => false,
            Format::Blank => true,
            Format::Unsigned => {
                self.read_rest()?;
                detect::foreign_format(self.unparsed()).is_some()
            }
        })
    }

    /// Whether it takes the text for formulas, as far as can be told from what it has read.
    pub fn holds_formulas(&self) -> bool {
        matches!(self.expected, Expected::Formulas | Expected::FormulasByDefault)
    }

    /// Reads to the end of the input, which must hold exactly one automaton.
    pub fn single(mut self) -> Result<Automaton> {
        self.read_single(None).map(Automaton).map_err(|error| error.in_file(&self.file))
    }

    /// The same, where `copies` stand in for the files that an expression names, and gain each one that they lack.
    ///
    /// With them, the text can be read again after the files are gone.
    pub fn single_with(mut self, copies: &mut BTreeMap<PathBuf, Vec<u8>>) -> Result<Automaton> {
        self.read_single(Some(copies)).map(Automaton).map_err(|error| error.in_file(&self.file))
    }

    /// The text of the automaton that the iterator yielded last, as UTF-8 or whatever bytes it came in.
    pub fn last_text(&self) -> &[u8] {
        if self.holds_formulas() {
            return &self.last_formula;
        }
        let mut scanner = Scanner::new(self.buffer[self.last.clone()].trim_ascii(), (1, 1));
        if scanner.text.ends_with(b"--END--") && !scanner.text.starts_with(b"/*") {
            detect::skip_status_lines(&mut scanner);
        }
        scanner.rest()
    }

    fn read_single(&mut self, copies: Option<&mut Copies>) -> Result<Operand> {
        self.budget.enter("reading");
        if let Some(expression) = self.read_expression(copies)? {
            // A leaf by itself is the automaton that it names.
            return Ok(match &*expression.tree.operator {
                Operator::Leaf(leaf) => leaf.clone().into(),
                _ => expression.into(),
            });
        }
        self.resolve_default()?;
        if self.holds_formulas() {
            return self.read_formulas(true)?.ok_or_else(|| Error::syntax(NO_FORMULA));
        }
        self.read_rest()?;
        let mut scanner = Scanner::new(&self.buffer[self.last.end..], self.position);
        let none = match scanner.text.trim_ascii() {
            [] => "the file is empty",
            _ => "the file holds no automaton, only comments, status lines or aborted ones",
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
        found.map(Operand::from).ok_or_else(|| Error::syntax(none))
    }

    /// Replaces `Expected::FormulasByDefault` by formulas or automata, according to the start of the text.
    fn resolve_default(&mut self) -> Result<()> {
        if self.expected == Expected::FormulasByDefault {
            self.expected = match self.read_format()? {
                Format::Hoa | Format::NeverClaim => Expected::Automata,
                Format::Blank | Format::Unsigned => Expected::Formulas,
            };
        }
        Ok(())
    }

    /// The automaton that starts here, or `None` if it is aborted, or if only status lines are left.
    fn parse(&self, scanner: &mut Scanner) -> Result<Option<Explicit>> {
        let meter = &mut Meter::new(&self.budget);
        let (start, is_first) = (scanner.at, scanner.is_at_start());
        let format = detect::format(scanner.rest());
        let mut automaton = match format {
            Format::NeverClaim => Some(read_claim(scanner, meter)?),
            Format::Hoa | Format::Blank => {
                detect::skip_status_lines(scanner);
                if scanner.peek().is_none() { None } else { read_hoa(scanner, meter)? }
            }
            Format::Unsigned => {
                detect::refuse_foreign(scanner)?;
                // A .ba text has no end of its own, so it cannot share a stream.
                if is_first { Some(self.parse_ba(scanner, meter)?) } else { read_hoa(scanner, meter)? }
            }
        };
        if self.is_strict
            && let Some(what) =
                objection(format, &scanner.text[start..scanner.at], automaton.as_ref(), meter)?
        {
            return Err(Error::unsupported(format!("Spot's parser treats {what} otherwise"))
                .at(scanner.position(start)));
        }
        if let Some(automaton) = &mut automaton {
            automaton.notes.set_file(&self.file);
        }
        Ok(automaton)
    }

    fn parse_ba(&self, scanner: &mut Scanner, meter: &mut Meter) -> Result<Explicit> {
        if self.expected == Expected::NamedBa {
            return read_ba(scanner, true, meter);
        } else if let Some(first) = Conjunction::first_of_formulas(scanner.text) {
            return Err(with_cure(
                Error::syntax("this reads as a formula, and is not taken for .ba").at(first),
            ));
        }
        let automaton = read_ba(scanner, false, meter).map_err(with_cure)?;
        refuse_mistaken(&automaton, scanner).map_err(with_cure)?;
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
        self.has_more_at_hand = count == BLOCK;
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

    /// Reads until the format of the unparsed text shows.
    fn read_format(&mut self) -> Result<Format> {
        // Each attempt at detection rescans the text from its start. So once the text is long, as after a huge comment,
        // try again only when it has doubled.
        let mut next_look = 0;
        let format = self.read_until(|text| {
            if text.len() < next_look {
                return None;
            }
            next_look = if text.len() > 16 * BLOCK { 2 * text.len() } else { 0 };
            detect::format_so_far(text)
        })?;
        Ok(format.unwrap_or_else(|| detect::format(self.unparsed())))
    }

    /// Reads until the next automaton's text is there, and returns its length.
    fn read_item(&mut self) -> Result<usize> {
        let (mut boundary, mut braces) = (BoundaryFinder::default(), BraceFinder::default());
        let is_first = self.position == (1, 1);
        let len = match self.read_format()? {
            Format::NeverClaim => self.read_until(|text| braces.find(text))?,
            Format::Unsigned if is_first => self.read_until(|_| None)?,
            _ => self.read_until(|text| boundary.find(text))?,
        };
        Ok(len.unwrap_or(self.unparsed().len()))
    }

    fn read_next(&mut self) -> Result<Option<Operand>> {
        if let Some(expression) = self.read_expression(None)? {
            return Ok(Some(expression.into()));
        }
        self.resolve_default()?;
        if self.holds_formulas() {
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
            if let Some(automaton) = automaton {
                return Ok(Some(automaton.into()));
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
        next.map(|operand| operand.map(Automaton)).transpose()
    }
}

/// What Spot's parser would diagnose or might read otherwise in a text, given what ours has made of it.
fn objection(
    format: Format,
    text: &[u8],
    automaton: Option<&Explicit>,
    meter: &mut Meter,
) -> Result<Option<&'static str>> {
    match (format, automaton) {
        (Format::NeverClaim, _) => Ok(Some("a never claim")),
        (Format::Hoa, Some(automaton)) => strict::objection(text, automaton, meter),
        (_, Some(_)) => Ok(None),
        (_, None) => Ok(Some("an aborted automaton or a status line")),
    }
}

fn is_named_expression(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes().to_ascii_lowercase();
    name.strip_suffix(b".gz").unwrap_or(&name).ends_with(b".expr")
}

/// Whether only blanks and comments are left.
fn is_blank(scanner: &Scanner) -> bool {
    let rest = || Scanner::new(scanner.rest(), (1, 1));
    // After a never claim they may be Promela's.
    rest().peek().is_none() || !scanner.is_at_start() && Tokens::new(&mut rest()).peek().is_none()
}
