//! Degeneralisation: turns an automaton with several marks into a Büchi automaton with one.
//!
//! Each state is paired with a counter that waits for the marks in order. The counter starts afresh in each SCC, and
//! skips the marks that other marks imply there.

use super::buchi::{Buchi, Derived, check_growth};
use crate::graph::components::{ComponentId, Components};
use crate::graph::explore::Explored;
use crate::graph::{MarkMask, StateId};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// A new state is an old state with a *level*: the mark that it waits for. An edge is accepting when it takes the last
/// of the marks that its SCC needs, and the level then starts again.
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

impl<L: Copy> Buchi<L> {
    pub(crate) async fn with_one_mark(&self, meter: &mut Meter<'_>) -> Result<Self> {
        Ok(degeneralized(self, meter).await?.0)
    }

    /// An equivalent automaton in which each SCC keeps only the marks that it needs, since they imply the others there.
    /// The kept marks are renumbered from 0, and any higher marks are put on all edges of the SCC.
    ///
    /// So a product of weak automata has one mark again. No certificate depends on this.
    pub(crate) fn with_fewest_marks(&self) -> Self {
        let components = Components::new(&self.graph);
        let needed = needed_marks(self, &components);
        let mark_count = needed.iter().map(|marks| marks.iter().count()).max().unwrap_or(1);
        let graph = self.graph.filter_map(|source, edge| {
            let kept = needed[components.of(source)].iter().enumerate();
            let missing: MarkMask =
                kept.filter(|&(_, old)| !edge.marks.has(old)).map(|(new, _)| new).collect();
            Some(edge.marked(MarkMask::below(mark_count) - missing))
        });
        Self { graph, mark_count }
    }
}

/// For each SCC, a set of marks such that a cycle in the SCC which takes them takes all marks. The set is never empty.
fn needed_marks<L: Copy>(buchi: &Buchi<L>, components: &Components) -> Table<ComponentId, MarkMask> {
    let needed = |members: &[StateId]| {
        // A mark implies the marks that are on every edge that has it. A mark that is on no edge implies all marks.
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
