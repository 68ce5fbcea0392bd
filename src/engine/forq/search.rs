//! Figure 2 of Doveri, Ganty and Mazzocchi (CAV 2022), with the tuning behind the names.
//!
//! The figure also computes W, the maximal stems, to know which states of B a context needs rows for. Here
//! [`Periods`](super::periods::Periods) finds those states as it goes, so each anchor has one search, not one
//! for each stem of W. `engine/reference` has the figure unchanged.

use super::anchors::Anchors;
use super::invariants::Invariants;
use super::problem::Problem;
use super::schedule::Schedule;
use super::settled::Settled;
use super::stems::Stems;
use crate::automaton::word::LassoWord;
use crate::support::error::Result;
use crate::support::meter::Meter;

pub(crate) enum Finding {
    Refuted(LassoWord),
    /// With the final antichains, if they are recorded.
    Included(Option<Box<Invariants>>),
}

pub(crate) async fn search(problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<Finding> {
    // U: for each state of A, the stems that reach it with minimal targets in B.
    let mut stems = Stems::new(problem, meter);
    if let Some(stuck) = stems.explore(meter).await? {
        return stems.continued_in_left(stuck).map(Finding::Refuted);
    }

    // For each accepting state of A that a stem reaches, unless one search settles it along with many others ...
    let settled = Settled::find(&mut stems, problem, meter).await?;
    let is_settled = |state| settled.as_ref().is_some_and(|settled| settled.is_settled[state]);
    let anchors =
        Anchors::new(&problem.pair.left.graph, |state| stems.needs_periods_at(state) && !is_settled(state));
    let schedule = Schedule::new(problem, &stems, anchors);
    let found = schedule.first_counterexample(meter, &|periods, meter| {
        Box::pin(async move {
            // ... V: each period that returns to it with a minimal context ...
            while let Some(period) = periods.next_minimal(meter).await? {
                // ... is tested after each of its stems.
                if let Some(stem) = periods.stem_that_is_rejected_with(period, meter).await? {
                    return Ok(Some(periods.spell(stem, period)));
                }
            }
            Ok(None)
        })
    });
    if let Some(counterexample) = found.await? {
        return Ok(Finding::Refuted(counterexample));
    }

    let mut invariants = schedule.into_invariants();
    if let Some(invariants) = &mut invariants {
        invariants.add_stems(&mut stems, settled.as_ref(), meter)?;
    }
    Ok(Finding::Included(invariants.map(Box::new)))
}
