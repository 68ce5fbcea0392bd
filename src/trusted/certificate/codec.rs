//! Reads and writes the bytes of a certificate: four lines of text (the version, the claim and a digest of each side),
//! and then tables of numbers in unsigned LEB128.

use std::io::{self, BufRead, Read, Write};

use super::claim::Claim;
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};

const MAGIC: &str = "forq certificate ";
const LONGEST_LINE: u64 = 100;

/// The first version has only FORQ proofs. The second says before each proof which kind it is, and the third
/// has proofs by cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    First = 1,
    Second = 2,
    Third = 3,
}

/// How an inclusion is proved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Forq,
    Product,
    /// A FORQ proof that may also have states that need no periods (`strands.rs`), or check the periods from each state
    /// of B separately (`periods.rs`).
    ExtendedForq,
    Cases,
}

impl Method {
    pub(super) fn number(self) -> u32 {
        match self {
            Self::Forq => 0,
            Self::Product => 1,
            Self::ExtendedForq => 2,
            Self::Cases => 3,
        }
    }

    /// The first version of the format that has this kind of proof.
    pub(super) fn version(self) -> Version {
        match self {
            Self::Forq => Version::First,
            Self::Product | Self::ExtendedForq => Version::Second,
            Self::Cases => Version::Third,
        }
    }

    pub(super) fn from_number(number: u32, version: Version) -> Result<Self> {
        let known = [Self::Forq, Self::Product, Self::ExtendedForq, Self::Cases]
            .into_iter()
            .find(|method| method.number() == number && method.version() <= version);
        known.ok_or_else(|| Error::unsupported(format!("a proof of kind {number} is not known here")))
    }
}

/// A table of a certificate: a list of lists of numbers.
pub(crate) type Numbers = Lists<u32, u32>;

pub(super) fn write_header(
    sink: &mut impl Write,
    version: Version,
    claim: Claim,
    [left, right]: &[String; 2],
) -> io::Result<()> {
    let version = version as u8;
    write!(sink, "{MAGIC}{version}\n{claim}\n{left}\n{right}\n")
}

pub(super) fn write_table(sink: &mut impl Write, table: &Numbers) -> io::Result<()> {
    let mut number = |mut value: u32| {
        while value >= 0x80 {
            sink.write_all(&[value.to_le_bytes()[0] | 0x80])?;
            value >>= 7;
        }
        sink.write_all(&[value.to_le_bytes()[0]])
    };
    number(u32::new(table.len()))?;
    table
        .iter()
        .try_for_each(|list| [u32::new(list.len())].iter().chain(list).try_for_each(|&value| number(value)))
}

/// Reads a certificate one table at a time. Memory grows with the bytes actually read, never with a length that the
/// file declares, so a damaged file cannot cause a huge allocation.
pub(crate) struct Input<'a> {
    pub(crate) source: &'a mut dyn BufRead,
    /// Charged for each number that is read. That charge also covers any one pass over the table.
    pub(crate) meter: Meter<'a>,
}

impl Input<'_> {
    /// The next line, with its newline if it has one.
    fn raw_line(&mut self) -> Result<String> {
        let mut line = Vec::new();
        self.source.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
        Ok(String::from_utf8_lossy(&line).into_owned())
    }

    fn line(&mut self) -> Result<String> {
        whole_line(&self.raw_line()?).map(str::to_owned)
    }

    pub(crate) fn header(&mut self) -> Result<(Version, Claim, [String; 2])> {
        let version = match self.raw_line()?.strip_prefix(MAGIC).map(whole_line).transpose()? {
            Some("1") => Version::First,
            Some("2") => Version::Second,
            Some("3") => Version::Third,
            Some(other) => {
                return Err(Error::unsupported(format!("certificate version {other:?} is not known here")));
            }
            None => return Err(Error::syntax("this is not a forq certificate")),
        };
        let (line, claims) =
            (self.line()?, [Claim::Included, Claim::NotIncluded, Claim::Equivalent, Claim::NotEquivalent]);
        let claim = claims.into_iter().find(|claim| claim.to_string() == line);
        Ok((version, claim.ok_or_else(|| damaged("its claim is unknown"))?, [self.line()?, self.line()?]))
    }

    fn number(&mut self) -> Result<u32> {
        self.meter.tick(cost::TEXT_ITEM)?;
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = *self.source.fill_buf()?.first().ok_or_else(|| damaged("it is cut short"))?;
            self.source.consume(1);
            value |= u64::from(byte & 0x7f) << shift;
            if let (0..0x80, Ok(value)) = (byte, u32::try_from(value)) {
                return Ok(value);
            }
        }
        Err(damaged("a number has more than 32 bits"))
    }

    pub(crate) fn table(&mut self) -> Result<Numbers> {
        let mut table = Numbers::default();
        for _ in 0..self.number()? {
            for _ in 0..self.number()? {
                table.push_item(self.number()?);
            }
            table.close();
        }
        Ok(table)
    }

    pub(super) fn end(&mut self) -> Result<()> {
        if self.source.fill_buf()?.is_empty() { Ok(()) } else { Err(damaged("it goes on after its end")) }
    }
}

fn whole_line(line: &str) -> Result<&str> {
    line.strip_suffix('\n').map(str::trim_ascii_end).ok_or_else(|| damaged("its header is cut short"))
}

fn damaged(why: &str) -> Error {
    Error::syntax(format!("the certificate is damaged: {why}"))
}
