//! A right side that is complemented, normalised and reduced once, for many left sides.

use std::sync::Arc;

use super::convert::reduced;
use super::inclusion::{self, Confirmed, confirm};
use super::verdict::Report;
use crate::alphabet::classes;
use crate::decide::Preparation;
use crate::decide::stats::Stats;
use crate::decide::union::union;
use crate::model::realphabet::facing;
use crate::model::{Leaf, Operand};
use crate::product::Order;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::meter::{Meter, TURN};
use crate::support::settings::{Settings, Technique};
use crate::support::step::{finish, within};
use crate::tableau::explicit;
use crate::trusted::normalize::Normal;

/// The turns allowed for reducing the right side, and again for its simulation order. That is a few hundredths of a
/// second, which many questions repay and a single question can afford.
const REDUCTION_TURNS: usize = 512;
const UNFOLDING_TURNS: usize = 32;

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
    /// The members of the union as they were read, on which counterexamples are replayed.
    parts: Vec<Operand>,
    union: Operand,
    preparation: Preparation,
}

impl Prepared {
    pub(super) fn new(parts: Vec<Operand>, settings: Settings, meter: &mut Meter) -> Result<Self> {
        let union = union(&parts, meter)?;
        let Some(leaf) = union.to_leaf().filter(|leaf| !leaf.has_past()) else {
            // Nothing can be prepared for an expression or a formula with past operators, since the automaton that is
            // built for it depends on the left side.
            return Ok(Self { preparation: Preparation::new(None, None), parts, union });
        };
        let normal = unless_refused(reduced_normal_form(&leaf, settings, meter))?;
        let order = match leaf.as_explicit().filter(|_| settings.uses(Technique::UpToSimulation)) {
            Some(automaton) => {
                unless_refused(finish(within(REDUCTION_TURNS, Order::of(automaton, meter))))?.flatten()
            }
            None => None,
        };
        Ok(Self { preparation: Preparation::new(normal, order.map(Arc::new)), parts, union })
    }

    pub(super) fn includes(&self, left: &Operand, settings: Settings, budget: &Budget) -> Result<Report> {
        let (settings, mut stats) = (settings.without_certificate(), Stats::default());
        let Confirmed::Refuted(word) =
            inclusion::decide([left, &self.union], Some(&self.preparation), settings, budget, &mut stats)?
        else {
            return Ok(Report::new(None, stats));
        };
        // The word has been replayed on the union. Replay it on each part too, so that building the union need not be
        // trusted. That is unnecessary if there is only one part, or if the union is an expression, which is replayed
        // leaf by leaf anyway.
        for part in self.parts.iter().filter(|_| self.parts.len() > 1 && self.union.to_leaf().is_some()) {
            confirm(&word, &facing(part, left)?, false, budget)?;
        }
        Ok(Report::new(Some(word), stats))
    }
}

/// The leaf as a generalised Büchi automaton, reduced unless quotients are switched off. Returns `None` if the
/// conversion takes too long.
fn reduced_normal_form(
    leaf: &Leaf,
    settings: Settings,
    meter: &mut Meter,
) -> Result<Option<Normal<'static>>> {
    let turns =
        UNFOLDING_TURNS + 16 * leaf.as_explicit().map_or(0, |automaton| automaton.graph.pass_cost()) / TURN;
    let Some(listed) = finish(within(turns, explicit(leaf, settings, meter)))? else {
        return Ok(None);
    };
    let Some(normal) = finish(within(turns, Normal::generalized(&listed, meter)))? else { return Ok(None) };
    if !settings.uses(Technique::Quotients) {
        return Ok(Some(normal.into_owned()));
    }
    let reduced = reduced(&normal, REDUCTION_TURNS, classes::steps_for(settings), meter)?;
    Ok(Some(finish(Normal::generalized(&reduced.into(), meter))?.into_owned()))
}

/// Turns a refusal, such as a size limit, into `None`. Preparation is optional, so questions can go on without its
/// result.
fn unless_refused<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_refusal() => Ok(None),
        other => other,
    }
}
