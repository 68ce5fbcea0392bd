//! Decides whether an SCC of the product has an accepting cycle whose word B rejects.
//!
//! Take any accepting cycle, and run B on it. If B rejects, that is the answer. If it accepts, its run lies in some
//! [`Part`](super::parts::Part) of B, and a counterexample must have no accepting run in that part. A deterministic
//! tracker says so, and its product with the SCC has fewer accepting cycles. B has finitely many parts, and none
//! comes up twice on the way down.

use std::cmp::Reverse;
use std::sync::Arc;

use super::alphabet::Alphabet;
use super::parts::Parts;
use super::regions::{GoodRegions, Reason, Region};
use super::subsets::{StepId, Subsets};
use crate::graph::StateId;
use crate::graph::explore::Explored;
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::meter::Meter;

/// The nodes and steps of such a cycle, in one of the regions.
pub(super) async fn rejected_cycle(
    regions: GoodRegions<StepId>,
    subsets: &Subsets,
    alphabet: &Alphabet,
    parts: &mut Parts,
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<(StateId, StepId)>>> {
    let mut refinements = vec![regions];
    while let Some(regions) = refinements.last_mut() {
        let Some((region, reason)) = regions.next(meter).await? else {
            refinements.pop();
            continue;
        };
        let cycle = region.cycle(&reason.required, &regions.condition.mark_sets, meter)?;
        let steps: Vec<StepId> = cycle.iter().map(|(_, edge)| edge.label).collect();
        let Some((state, reason)) = accepting_run(&steps, subsets, alphabet, meter).await? else {
            return Ok(Some(
                cycle.iter().map(|&(source, edge)| (region.origin[source], edge.label)).collect(),
            ));
        };
        let (tracked, condition) =
            parts.track(state, reason, (region, &regions.condition), (subsets, alphabet), meter).await?;
        refinements.push(GoodRegions::new(vec![tracked], Arc::new(condition)));
    }
    Ok(None)
}

/// A state that some accepting run of B on the repeated steps returns to, and why that run accepts.
pub(super) async fn accepting_run(
    steps: &[StepId],
    subsets: &Subsets,
    alphabet: &Alphabet,
    meter: &mut Meter<'_>,
) -> Result<Option<(StateId, Reason)>> {
    let right = &subsets.right;
    let start = Explored::new(subsets.sets.view(subsets.steps[steps[0]].0).iter().map(|state| (state, 0)));
    let runs = start.complete(meter, |(state, position): (StateId, usize), runs, meter| {
        meter.charge(right.graph.out(state).len());
        for edge in subsets.taken(state, steps[position], alphabet) {
            runs.add(edge.labelled(()).to((edge.target, (position + 1) % steps.len())));
        }
        Ok(())
    });
    let Explored { graph, states, .. } = runs.await?;
    let mut components = Region::whole(graph).split(|_| true, |_| true);
    // The latest SCC of B is tried first. Trees rely on that, when they leave a run to one that simulates it.
    components.sort_by_key(|region| Reverse(right.components.of(states[region.origin[StateId::FIRST]].0)));
    let found = GoodRegions::new(components, right.condition.clone()).next(meter).await?;
    Ok(found.map(|(region, reason)| (states[region.origin[StateId::FIRST]].0, reason)))
}
