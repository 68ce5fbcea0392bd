//! A certificate in memory: how it is put together from proofs or from a counterexample, and written out.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::claim::Claim;
use super::codec::{self, Method, Numbers, Version};
use super::digest;
use crate::model::Operand;
use crate::model::word::Word;
use crate::support::error::Result;
use crate::support::output_file::OutputFile;

/// The proof of one inclusion.
pub(crate) struct Proof {
    pub(crate) method: Method,
    pub(crate) tables: Vec<Numbers>,
}

impl Proof {
    /// The proof's tables, preceded by a table that says which kind of proof it is.
    pub(crate) fn with_kind(self) -> Vec<Numbers> {
        let kind: Numbers = [[self.method.number()]].into_iter().collect();
        [kind].into_iter().chain(self.tables).collect()
    }
}

/// Evidence for a verdict, which [`Checker::verify`](crate::Checker::verify) checks without a search.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) version: Version,
    pub(crate) claim: Claim,
    pub(crate) digests: [String; 2],
    pub(crate) tables: Vec<Numbers>,
}

impl Certificate {
    /// A certificate of these proofs, in the lowest version of the format that can express them all.
    pub(crate) fn new(claim: Claim, automata: [&Operand; 2], proofs: Vec<Proof>) -> Self {
        let version = proofs.iter().map(|proof| proof.method.version()).max().unwrap_or(Version::First);
        let tables_of =
            |proof: Proof| if version == Version::First { proof.tables } else { proof.with_kind() };
        let tables = proofs.into_iter().flat_map(tables_of).collect();
        Self { version, claim, digests: automata.map(digest::digest), tables }
    }

    /// A certificate for `not included` or `not equivalent`, which holds just the text of the word that shows it.
    pub(crate) fn of_word(claim: Claim, automata: [&Operand; 2], word: &Word) -> Self {
        let mut table = Numbers::default();
        table.push(&word.to_string().chars().map(u32::from).collect::<Vec<_>>());
        Self { version: Version::First, claim, digests: automata.map(digest::digest), tables: vec![table] }
    }

    /// Writes the certificate to any sink.
    pub fn write_to(&self, sink: impl Write) -> Result<()> {
        let mut sink = BufWriter::with_capacity(1 << 16, sink);
        codec::write_header(&mut sink, self.version, self.claim, &self.digests)?;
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
