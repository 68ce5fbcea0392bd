//! The proof format and its verifier. `docs/certificates.md` defines both, and argues soundness.
//!
//! Nothing here can see the search, the reductions or the minterm classes.

pub(crate) mod codec;
mod digest;
mod invariants;
mod labels;
mod recode;
mod simulations;
pub(crate) mod verify;

use std::fmt;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::automaton::Automaton;
use crate::automaton::word::Word;
use crate::support::error::{Error, Result};
use crate::support::output_file::OutputFile;
use codec::Table;

/// What a certificate says about its two automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The right automaton accepts every word that the left one does.
    Included,
    /// The left automaton accepts a word that the right one rejects.
    NotIncluded,
    /// The two accept the same words.
    Equivalent,
    /// One of the two accepts a word that the other rejects.
    NotEquivalent,
}

/// The verdict's words, such as `not included`.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Claim::Included => "included",
            Claim::NotIncluded => "not included",
            Claim::Equivalent => "equivalent",
            Claim::NotEquivalent => "not equivalent",
        })
    }
}

/// Evidence for a verdict, which [`Checker::verify`](crate::Checker::verify) checks without a search.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) claim: Claim,
    pub(crate) digests: [String; 2],
    pub(crate) tables: Vec<Table>,
}

impl Certificate {
    pub(crate) fn new(claim: Claim, automata: [&Automaton; 2], tables: Vec<Table>) -> Self {
        Self { claim, digests: automata.map(digest::digest), tables }
    }

    /// The certificate of a negative claim is its word.
    pub(crate) fn of_word(claim: Claim, automata: [&Automaton; 2], word: &Word) -> Self {
        let mut table = Table::default();
        table.push(&word.to_string().chars().map(u32::from).collect::<Vec<_>>());
        Self::new(claim, automata, vec![table])
    }

    /// Writes the certificate to any sink.
    pub fn write_to(&self, sink: impl Write) -> Result<()> {
        let mut sink = BufWriter::with_capacity(1 << 16, sink);
        codec::write_header(&mut sink, self.claim, &self.digests)?;
        self.tables.iter().try_for_each(|table| codec::write_table(&mut sink, table))?;
        Ok(sink.flush()?)
    }

    /// Writes the certificate to a file, which appears whole or not at all. See [`OutputFile`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (mut file, mut bytes) = (OutputFile::new(path)?, Vec::new());
        self.write_to(&mut bytes)?;
        file.write(&bytes)?;
        file.commit()
    }
}

/// Why a verification stops early.
enum Stop {
    /// The certificate fails this obligation.
    Invalid(String),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Error(error)
    }
}

type Checked<T = ()> = std::result::Result<T, Stop>;

/// Fails the named obligation unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err($crate::certificate::Stop::Invalid(format!($($message)*)));
        }
    };
}
use require;

/// Fails unless all numbers are below `count`.
fn in_range<'a>(numbers: impl IntoIterator<Item = &'a u32>, count: usize, what: &str) -> Checked {
    require!(numbers.into_iter().all(|&number| (number as usize) < count), "form: there is no such {what}");
    Ok(())
}
