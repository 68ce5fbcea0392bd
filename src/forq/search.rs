//! Figure 2 of Doveri, Ganty and Mazzocchi (CAV 2022), with the tuning behind the names.
//!
//! The figure also computes W, the maximal stems, to know which states of B a context needs rows for. Here
//! [`Periods`] finds those states as it goes, so each anchor has one search, not one for each stem of W.
//! `trusted/reference` computes W as the figure does.

use super::anchors::Anchors;
use super::periods::Periods;
use super::problem::Problem;
use super::proof::proof;
use super::schedule::{Schedule, Worker};
use super::settled::Settled;
use super::stems::Stems;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::parallel::first_found;
use crate::support::step::as_long_as;
use crate::trusted::certificate::Proof;

pub(crate) enum Finding {
    Refuted(LassoWord),
    /// The inclusion holds. There is a proof if a certificate is wanted, which `Stage::history` says.
    Included(Option<Proof>),
}

pub(crate) async fn search(problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<Finding> {
    // U: for each state of A, the stems that reach it with minimal targets in B.
    let mut stems = Stems::new(problem, meter);
    if let Some(stuck) = stems.explore(meter).await? {
        return stems.continued_in_left(stuck).map(Finding::Refuted);
    }

    // The anchors are the accepting states of A that a stem reaches. `Settled` first proves for many of those states at
    // once that no period from them is a counterexample, and the states that it proves are left out.
    let settled = Settled::find(&mut stems, problem, meter).await?;
    let is_settled = |state| settled.as_ref().is_some_and(|settled| settled.is_settled[state]);
    let anchors = Anchors::new(stems.left, |state| stems.needs_periods_at(state) && !is_settled(state));

    // The anchors are independent of each other, so each spare thread takes some of them.
    meter.budget.enter("periods");
    let schedule = Schedule::new(problem, &stems, anchors);
    let worker = || Box::pin(search_anchors(&schedule, meter.fork())) as _;
    if let Some(counterexample) = first_found(problem.spare_threads, || schedule.waiting(), worker).await? {
        return Ok(Finding::Refuted(counterexample));
    }

    let Some(mut invariants) = schedule.into_invariants() else { return Ok(Finding::Included(None)) };
    invariants.add_stems(&mut stems, settled.as_ref(), meter)?;
    Ok(Finding::Included(Some(proof(problem.stage, invariants))))
}

async fn search_anchors<'a>(schedule: &Schedule<'a>, mut meter: Meter<'a>) -> Result<Option<LassoWord>> {
    let mut worker = Worker::default();
    while let Some((periods, mut quantum)) = schedule.next(&mut worker, &mut meter) {
        let goes_on = || quantum.spend_turn() || schedule.waiting() == 0;
        match as_long_as(goes_on, search_periods(periods, &mut meter)).await? {
            Some(Some(counterexample)) => return Ok(Some(counterexample)),
            Some(None) => schedule.finish(periods, &mut meter)?,
            None => schedule.requeue(periods, quantum, &meter),
        }
    }
    Ok(None)
}

/// The paper's V: tests each period that returns to the anchor with a minimal context against each stem of the anchor.
async fn search_periods(periods: &mut Periods<'_>, meter: &mut Meter<'_>) -> Result<Option<LassoWord>> {
    while let Some(period) = periods.next_minimal(meter).await? {
        if let Some(stem) = periods.stem_that_is_rejected_with(period, meter).await? {
            periods.count(meter);
            return Ok(Some(periods.spell(stem, period)));
        }
    }
    Ok(None)
}
