//! Turns any Emerson-Lei acceptance condition into a generalised Büchi condition, one SCC at a time.
//!
//! `trusted/accepting.rs` finds the *parts* of an SCC. A part is a strongly connected set of edges with a list of
//! *clauses*, which are disjunctions of `Inf`s. A run accepts iff it eventually stays in some part, and meets each
//! clause of that part infinitely often.
//!
//! One part that is the whole SCC can have its marks put on the SCC's own edges. Any other part gets a copy, which a
//! run may enter but not leave. The copy is entered only on edges that meet the first clause. That loses no word, since
//! a run that accepts in the part takes such edges infinitely often.

use super::buchi::{Buchi, Derived, check_growth};
use crate::graph::subgraph::Subgraph;
use crate::graph::{Edge, EdgeId, Graph, MarkMask, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Mark, MarkSetId};
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::trusted::accepting::{AcceptingCycles, Part};

pub(super) async fn to_generalized_buchi(
    automaton: &Explicit,
    meter: &mut Meter<'_>,
) -> Result<Derived<GuardId>> {
    let usable = automaton.usable_graph();
    if !automaton.is_generalized_buchi() {
        let (graph, origin) = usable.reachable_part(|_| true);
        return unfold(automaton, &graph, origin, meter).await;
    }
    let mask = |marks: &[Mark]| match automaton.mark_count {
        0 => MarkMask::BUCHI,
        _ => marks.iter().map(|mark| mark.index()).collect(),
    };
    let masks: Table<MarkSetId, MarkMask> = automaton.mark_sets.iter().map(mask).collect();
    let graph = usable.map(|edge| edge.marked(masks[edge.marks]));
    Ok((Buchi { graph, mark_count: automaton.mark_count.max(1) }, usable.states().collect()))
}

async fn unfold(
    automaton: &Explicit,
    graph: &Graph<GuardId, MarkSetId>,
    origin: Table<StateId, StateId>,
    meter: &mut Meter<'_>,
) -> Result<Derived<GuardId>> {
    let edges = graph.sourced_edges().map(|(source, edge)| (source, edge.marked(MarkMask::NONE))).collect();
    let mut unfolding =
        Unfolding { cycles: AcceptingCycles::new(graph, &automaton.mark_sets), edges, origin };
    let mut mark_count = 1;
    for component in unfolding.cycles.components() {
        let mut is_unmarked = true;
        for part in unfolding.cycles.parts(&component, &automaton.acceptance, meter).await? {
            // If a part has more clauses than a `MarkMask` has marks, it is degeneralised at once: it gets one copy, or
            // level, for each clause, and a run waits for the clauses in order.
            let levels = if part.clauses.len() > MarkMask::CAPACITY { part.clauses.len() } else { 1 };
            meter.charge(cost::VISIT * part.edges.len() * (2 + part.clauses.len()));
            meter.pause().await?;
            if levels == 1 && is_unmarked && part.edges.len() == component.len() {
                is_unmarked = false;
                for &edge in &part.edges {
                    unfolding.edges[edge].1.marks = unfolding.mask(&part, edge);
                }
            } else {
                check_growth(unfolding.edges.len() + part.edges.len() * (levels + 1), graph.edges().len())?;
                unfolding.copy(&part, levels);
            }
            mark_count = mark_count.max(part.clauses.len() / levels);
        }
    }
    let Unfolding { mut edges, origin, .. } = unfolding;
    edges.iter_mut().for_each(|(_, edge)| edge.marks = edge.marks & MarkMask::below(mark_count));
    let graph = Graph::from_edges(origin.len(), graph.initial.clone(), &edges);
    Ok((Buchi { graph, mark_count }, origin))
}

struct Unfolding<'a> {
    cycles: AcceptingCycles<'a, GuardId>,
    /// Edges with their sources. The edges of the original graph come first, and keep their ids.
    edges: Table<EdgeId, (StateId, Edge<GuardId, MarkMask>)>,
    origin: Table<StateId, StateId>,
}

impl Unfolding<'_> {
    /// Mark `i` says that the edge meets clause `i`. Another part may need more marks than this one has clauses, so all
    /// higher marks follow the last clause.
    fn mask(&self, part: &Part, edge: EdgeId) -> MarkMask {
        let mut mask = MarkMask::ALL;
        for (index, clause) in part.clauses.iter().enumerate() {
            if !self.cycles.meets(edge, clause) {
                let is_last = index + 1 == part.clauses.len();
                mask = if is_last { mask & MarkMask::below(index) } else { mask - MarkMask::single(index) };
            }
        }
        mask
    }

    /// Adds `levels` copies of the part. With several, level `i` waits for clause `i`.
    fn copy(&mut self, part: &Part, levels: usize) {
        let Subgraph { graph: inner, origin: states } = self.cycles.splitter.subgraph(&part.edges);
        let base = self.origin.len();
        let copy = |state: StateId, level: usize| state.plus(base + level * states.len());
        for _ in 0..levels {
            states.iter().for_each(|&state| _ = self.origin.push(self.origin[state]));
        }
        for (source, Edge { target, label: id, .. }) in inner.sourced_edges() {
            let edge = self.cycles.splitter.edge(id);
            if part.clauses.first().is_none_or(|first| self.cycles.meets(id, first)) {
                self.edges.push((states[source], edge.to(copy(target, 0)).marked(MarkMask::NONE)));
            }
            if levels == 1 {
                self.edges.push((copy(source, 0), edge.to(copy(target, 0)).marked(self.mask(part, id))));
                continue;
            }
            let mut first_missed = levels;
            for level in (0..levels).rev() {
                if !self.cycles.meets(id, &part.clauses[level]) {
                    first_missed = level;
                }
                let marks = MarkMask::ALL.when(first_missed == levels);
                self.edges
                    .push((copy(source, level), edge.to(copy(target, first_missed % levels)).marked(marks)));
            }
        }
    }
}
