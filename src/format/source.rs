//! Where automata come from: a file, a string or a stream, in a format told from the content.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::decode::{Bytes, decoded};
use super::read_ba::read_ba;
use super::read_hoa::read_hoa;
use super::scanner::{Scanner, position_after};
use crate::automaton::Automaton;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::limits;

/// Bytes read between two looks at the budget.
const BLOCK: usize = 1 << 16;
const END: &[u8] = b"--END--";

/// Reads one automaton or, as an iterator, a stream of them.
///
/// The input is HOA or .ba, perhaps in gzip or UTF-16. The iterator yields each automaton as soon as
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
}

impl Reader<'static> {
    /// Reads from a file, or a pipe with a path.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len() as usize);
        let mut reader = Self::new(&name, file)?;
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
        })
    }

    /// Puts the reading under a budget.
    pub fn budget(mut self, budget: &Budget) -> Self {
        self.budget = budget.clone();
        self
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
        self.read_rest()?;
        let mut scanner = Scanner::new(&self.buffer[self.last.end..], self.position);
        let none = match scanner.text.trim_ascii() {
            [] => "the file is empty",
            _ => "the file holds no automaton, only comments or aborted ones",
        };
        let first = self.parse(&mut scanner)?.ok_or_else(|| Error::syntax(none))?;
        let second = scanner.token_start();
        match read_hoa(&mut scanner, &mut self.budget.meter())? {
            Some(_) => Err(scanner.error(second, "a second automaton starts here, but one is wanted")),
            None => Ok(first),
        }
    }

    fn parse(&self, scanner: &mut Scanner) -> Result<Option<Automaton>> {
        let meter = &mut self.budget.meter();
        let mut automaton = if self.position != (1, 1) || is_hoa(scanner.text) {
            read_hoa(scanner, meter)?
        } else {
            scanner.at = scanner.text.len();
            Some(read_ba(scanner, meter)?)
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

    fn read_next(&mut self) -> Result<Option<Automaton>> {
        let mut finder = EndFinder::default();
        let len = loop {
            if let Some(len) = finder.find(&self.buffer[self.last.end..]) {
                break len;
            } else if !self.read_some()? {
                break self.buffer.len();
            }
        };
        self.last = self.last.end..self.last.end + len;
        let text = &self.buffer[self.last.clone()];
        let automaton = self.parse(&mut Scanner::new(text, self.position));
        self.position = position_after(text, self.position);
        automaton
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

fn is_hoa(text: &[u8]) -> bool {
    let mut scanner = Scanner::new(text, (1, 1));
    scanner.peek().is_none() || ["HOA:", "VAR_MAP:", "--ABORT--", "/*"].iter().any(|start| scanner.eat(start))
}

/// Finds the first `--END--` outside strings and comments in a text that grows, without starting over.
#[derive(Default)]
struct EndFinder {
    at: usize,
    in_string: bool,
    comment_depth: usize,
}

impl EndFinder {
    fn find(&mut self, text: &[u8]) -> Option<usize> {
        while let Some(rest) = text.get(self.at..).filter(|rest| rest.len() >= END.len()) {
            self.at += 1;
            match (self.in_string, self.comment_depth, &rest[..2]) {
                (true, _, [b'\\', _]) => self.at += 1,
                (_, 0, [b'"', _]) => self.in_string = !self.in_string,
                (false, _, b"/*") => (self.comment_depth, self.at) = (self.comment_depth + 1, self.at + 1),
                (false, 1.., b"*/") => (self.comment_depth, self.at) = (self.comment_depth - 1, self.at + 1),
                (false, 0, b"--") if rest.starts_with(END) => return Some(self.at - 1 + END.len()),
                _ => {}
            }
        }
        None
    }
}

impl Automaton {
    /// Reads the one automaton of a HOA or .ba file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Reader::open(path)?.single()
    }
}

/// Reads the one automaton of a HOA or .ba text.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new("", text.as_bytes())?.single()
    }
}
