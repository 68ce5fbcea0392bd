//! Several marks to one, by a counter that runs only inside accepting SCCs.

use super::buchi::{Buchi, Derived, check_growth};
use crate::graph::components::{ComponentId, Components};
use crate::graph::explore::Explored;
use crate::graph::{MarkMask, StateId};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// A state's *level* is the mark that it waits for. An edge is accepting when it completes a round.
pub(super) async fn degeneralized<L: Copy>(buchi: &Buchi<L>, meter: &mut Meter<'_>) -> Result<Derived<L>> {
    let old = &buchi.graph;
    let components = Components::new(old);
    let needed = needed_marks(buchi, &components);
    let at_first_level = |state: StateId| (state, needed[components.of(state)].lowest());
    let start = Explored::new(old.initial.iter().map(|&state| at_first_level(state)));
    let new = start.complete(meter, |(state, level), new, _| {
        check_growth(new.graph.edges().len(), old.edges().len())?;
        for &edge in old.out(state) {
            let is_inner = components.is_inner(state, &edge);
            let missing = needed[components.of(state)] - MarkMask::below(level) - edge.marks;
            new.add(match is_inner && !missing.is_empty() {
                true => edge.to((edge.target, missing.lowest())).marked(MarkMask::NONE),
                false => edge.to(at_first_level(edge.target)).marked(MarkMask::BUCHI.when(is_inner)),
            });
        }
        Ok(())
    });
    let Explored { graph, states, .. } = new.await?;
    Ok((Buchi { graph, mark_count: 1 }, states.values().iter().map(|&(state, _)| state).collect()))
}

/// For each SCC, marks that imply the others on its inner edges. There is always at least one.
fn needed_marks<L: Copy>(buchi: &Buchi<L>, components: &Components) -> Table<ComponentId, MarkMask> {
    let needed = |members: &[StateId]| {
        // Each mark implies those that are on all of its edges. One that is on no edge implies all.
        let mut implied = [buchi.required(); MarkMask::CAPACITY];
        for &state in members {
            for edge in buchi.graph.out(state).iter().filter(|edge| components.is_inner(state, edge)) {
                edge.marks.iter().for_each(|mark| implied[mark] = implied[mark] & edge.marks);
            }
        }
        let mut needed = buchi.required();
        for mark in buchi.required().iter() {
            if needed.has(mark) {
                needed = (needed - implied[mark]) | MarkMask::single(mark);
            }
        }
        needed
    };
    components.members.iter().map(needed).collect()
}
