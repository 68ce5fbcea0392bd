//! A right side that is normalised and reduced once, for many left sides.

use std::borrow::Cow;

use super::convert::union;
use super::inclusion::confirm;
use super::options::{Checker, Technique};
use super::report::{Report, Stats};
use crate::automaton::Automaton;
use crate::normalize::Normal;
use crate::support::error::{ErrorKind, Result};

/// A few hundredths of a second, which a stream repays and a single check can afford.
const REDUCTION_FUEL: u64 = 1 << 23;

/// The union of some automata, ready to be the right side of many inclusions.
///
/// ```
/// use forq::{Automaton, Checker};
///
/// let checker = Checker::new();
/// let spec = checker.prepare(vec![Automaton::from_path("examples/automata/spec.hoa")?])?;
/// let fixed = Automaton::from_path("examples/automata/fixed.hoa")?;
/// assert!(checker.included_in_prepared(&fixed, &spec)?.verdict.holds());
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Prepared {
    /// As they were read, for the replay.
    parts: Vec<Automaton>,
    union: Automaton,
    /// `None` if it is past a limit, in which case only the deterministic product can answer.
    normal: Option<Normal<'static>>,
}

impl Checker {
    /// Prepares the union of some automata, which all have letters or all have propositions.
    pub fn prepare(&self, parts: Vec<Automaton>) -> Result<Prepared> {
        let meter = &mut self.budget.meter();
        let mut union = match union(&parts, meter) {
            Err(error) if error.kind() == ErrorKind::TooLarge && parts.len() == 1 => {
                return Ok(Prepared { union: parts[0].clone(), parts, normal: None });
            }
            union => union?,
        };
        if self.uses(Technique::Quotients) {
            union = self.reduced(&union, REDUCTION_FUEL)?;
        }
        let normal = Normal::generalized(&union, meter)?.into_owned();
        Ok(Prepared { parts, union, normal: Some(normal) })
    }

    /// Does one of the prepared automata accept each word of `left`? This makes no certificate.
    pub fn included_in_prepared(&self, left: &Automaton, right: &Prepared) -> Result<Report> {
        let checker =
            if self.certifies { Cow::Owned(self.clone().certify(false)) } else { Cow::Borrowed(self) };
        let mut stats = Stats::default();
        let word = checker.inclusion(left, &right.union, right.normal.as_ref(), &mut stats)?.into_word();
        if let Some(word) = &word {
            for part in &right.parts {
                confirm(word, &*part.facing(left)?, false, &mut self.budget.meter())?;
            }
        }
        Ok(Report::new(word, stats))
    }
}
