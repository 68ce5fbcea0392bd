//! A right side that is normalised and reduced once, for many left sides.

use super::inclusion::{self, Confirmed, confirm};
use super::verdict::Report;
use crate::automaton::Automaton;
use crate::normalize::Normal;
use crate::report::convert::{reduced, union};
use crate::strategy::options::{Options, Technique};
use crate::strategy::stats::Stats;
use crate::support::budget::Budget;
use crate::support::error::{ErrorKind, Result};
use crate::support::meter::Meter;
use crate::support::step::finish;

/// A few hundredths of a second, which a stream repays and a single check can afford.
const REDUCTION_TURNS: usize = 512;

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

impl Prepared {
    pub(super) fn new(parts: Vec<Automaton>, options: &Options, meter: &mut Meter) -> Result<Self> {
        let mut union = match union(&parts, meter) {
            Err(error) if error.kind() == ErrorKind::TooLarge && parts.len() == 1 => {
                return Ok(Self { union: parts[0].clone(), parts, normal: None });
            }
            union => union?,
        };
        if options.uses(Technique::Quotients) {
            union = reduced(&union, REDUCTION_TURNS, options.uses(Technique::GlobalClasses), meter)?;
        }
        let normal = finish(Normal::generalized(&union, meter))?.into_owned();
        Ok(Self { parts, union, normal: Some(normal) })
    }

    pub(super) fn includes(&self, left: &Automaton, options: &Options, budget: &Budget) -> Result<Report> {
        let (options, mut stats) = (Options { certifies: false, ..options.clone() }, Stats::default());
        let Confirmed::Refuted(word) =
            inclusion::decide([left, &self.union], self.normal.as_ref(), &options, budget, &mut stats)?
        else {
            return Ok(Report::new(None, stats));
        };
        for part in &self.parts {
            confirm(&word, &*part.facing(left)?, false, budget)?;
        }
        Ok(Report::new(Some(word), stats))
    }
}
