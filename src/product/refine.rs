//! Decides whether an SCC of the product has an accepting cycle whose word B rejects.
//!
//! Take any accepting cycle, and run B on it. If B rejects, that is the answer. If it accepts, its run lies in some
//! [part](super::parts) of B, and a counterexample must have no accepting run in that part. A deterministic
//! Safra automaton says so, and its product with the SCC has fewer accepting cycles. B has finitely many parts, and
//! none comes up twice on the way down.

use std::cmp::Reverse;
use std::sync::Arc;

use super::complement::{Complement, Means};
use super::parts::Parts;
use super::regions::{GoodRegions, Reason, Region};
use super::safra::Multiplied;
use super::subsets::StepId;
use crate::graph::StateId;
use crate::graph::explore::{Explored, runs_on_period};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::meter::Meter;

/// An accepting cycle in one of the `regions` whose word B rejects, as its nodes and the steps that leave them.
pub(super) async fn rejected_cycle(
    regions: GoodRegions<StepId>,
    complement: &mut Complement,
    parts: &mut Parts,
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<(StateId, StepId)>>> {
    let mut refinements = vec![regions];
    while let Some(regions) = refinements.last_mut() {
        let Some((region, reason)) = regions.next(meter).await? else {
            refinements.pop();
            continue;
        };
        let cycle = regions.condition.cycle(&region, &reason.required, meter)?;
        let steps: Vec<StepId> = cycle.iter().map(|(_, edge)| edge.label).collect();
        let Some((state, reason)) = accepting_run(&steps, complement, meter).await? else {
            return Ok(Some(
                cycle.iter().map(|&(source, edge)| (region.origin[source], edge.label)).collect(),
            ));
        };
        complement.used.insert(Means::Trees);
        let (multiplied, _) =
            parts.multiply_with_safra(state, reason, &region, &regions.condition, complement, meter).await?;
        let Multiplied { mut bottom, pairs, condition } = multiplied;
        for origin in bottom.origin.iter_mut() {
            *origin = region.origin[pairs[*origin].0];
        }
        refinements.push(GoodRegions::new(vec![bottom], Arc::new(condition)));
    }
    Ok(None)
}

/// A state that some accepting run of B on the repeated steps returns to, and why that run accepts.
pub(super) async fn accepting_run(
    steps: &[StepId],
    complement: &Complement,
    meter: &mut Meter<'_>,
) -> Result<Option<(StateId, Reason)>> {
    let Complement { subsets, alphabet, .. } = complement;
    let right = &subsets.right;
    let sources = subsets.sets.view(subsets.steps[steps[0]].0).iter();
    let enabled = |state, position: usize| subsets.taken(state, steps[position], alphabet);
    let Explored { graph, states, .. } = runs_on_period(sources, steps.len(), enabled, meter).await?;
    let mut components = Region::whole(graph).sccs();
    // The SCC of B that is last in topological order is tried first. The Safra trees rely on this order when they drop
    // a run in favour of a simulating run, which may move on to a later SCC.
    components.sort_by_key(|region| Reverse(right.components.of(states[region.origin[StateId::FIRST]].0)));
    let found = GoodRegions::new(components, right.condition.clone()).next(meter).await?;
    Ok(found.map(|(region, reason)| (states[region.origin[StateId::FIRST]].0, reason)))
}
