//! Any Emerson-Lei condition to generalised Büchi, SCC by SCC.
//!
//! A run accepts iff it ends in one of the accepting parts of an SCC and meets that part's clauses. A
//! part that is its whole SCC is marked in place. Any other gets a copy, which a run may enter but not
//! leave. Entering only on edges of the first clause loses nothing, as an accepting run has many.

use std::borrow::Cow;

use super::{Buchi, Normal, check_growth, redirected};
use crate::automaton::Automaton;
use crate::automaton::accepting::{AcceptingCycles, Part};
use crate::logic::acceptance::Formula;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};

/// Marks in a bit mask. The copy of a part with more clauses counts them off in turn.
const MOST_MARKS: usize = 32;

pub(super) fn to_generalized_buchi<'a>(automaton: &'a Automaton, meter: &mut Meter) -> Result<Normal<'a>> {
    let is_usable = |edge: &Edge| automaton.vocabulary.is_satisfiable(edge.label);
    let count = automaton.mark_count;
    let (buchi, origin) = if count as usize <= MOST_MARKS
        && automaton.acceptance == Formula::generalized_buchi(count)
    {
        let mask = |marks: &[u32]| marks.iter().fold(u32::from(count == 0), |mask, mark| mask | 1 << mark);
        let masks: Vec<u32> = automaton.mark_sets.iter().map(mask).collect();
        let masked =
            |_, edge: Edge| is_usable(&edge).then(|| Edge { marks: masks[edge.marks as usize], ..edge });
        let graph = automaton.graph.filter_map(masked);
        (Buchi { graph, mark_count: count.max(1) }, automaton.graph.states().collect())
    } else {
        let usable = automaton.graph.filter_map(|_, edge| is_usable(&edge).then_some(edge));
        let (graph, reachable) = usable.reachable_part(|_| true);
        unfold(automaton, &graph, reachable, meter)?
    };
    Ok(Normal { vocabulary: Cow::Borrowed(&automaton.vocabulary), buchi, origin, state_sets: None })
}

fn unfold(
    automaton: &Automaton,
    graph: &Graph,
    origin: Vec<u32>,
    meter: &mut Meter,
) -> Result<(Buchi, Vec<u32>)> {
    let edges = graph.sourced_edges().map(|(source, edge)| (source, Edge { marks: 0, ..edge })).collect();
    let mut unfolding =
        Unfolding { cycles: AcceptingCycles::new(graph, &automaton.mark_sets), edges, origin };
    let mut mark_count = 1;
    for component in unfolding.cycles.components() {
        let mut in_place = Some(component.len());
        for part in unfolding.cycles.parts(component, &automaton.acceptance, meter)? {
            let levels = if part.clauses.len() > MOST_MARKS { part.clauses.len() } else { 1 };
            meter.tick(part.edges.len() * (4 + part.clauses.len()))?;
            if levels == 1 && in_place.take_if(|&mut whole| whole == part.edges.len()).is_some() {
                for &edge in &part.edges {
                    unfolding.edges[edge as usize].1.marks = unfolding.mask(&part, edge);
                }
            } else {
                check_growth(unfolding.edges.len() + part.edges.len() * (levels + 1), graph.edges().len())?;
                unfolding.copy(&part, levels);
            }
            mark_count = mark_count.max(part.clauses.len() / levels);
        }
    }
    let Unfolding { mut edges, origin, .. } = unfolding;
    edges.iter_mut().for_each(|(_, edge)| edge.marks &= u32::MAX >> (32 - mark_count));
    let graph = Graph::from_edges(origin.len(), graph.initial.clone(), &edges);
    Ok((Buchi { graph, mark_count: mark_count as u32 }, origin))
}

struct Unfolding<'a> {
    cycles: AcceptingCycles<'a>,
    /// The given edges first, under their own numbers.
    edges: Vec<(u32, Edge)>,
    origin: Vec<u32>,
}

impl Unfolding<'_> {
    /// Bit `i` says that the edge meets clause `i`. The bits past the last clause repeat it.
    fn mask(&self, part: &Part, edge: u32) -> u32 {
        let misses = part.clauses.iter().zip(0..).filter(|(clause, _)| !self.cycles.meets(edge, clause));
        let bits =
            |place: usize| if place + 1 == part.clauses.len() { u32::MAX << place } else { 1 << place };
        !misses.fold(0, |missed, (_, place)| missed | bits(place))
    }

    /// Adds `levels` copies of the part. With several, level `i` waits for clause `i`.
    fn copy(&mut self, part: &Part, levels: usize) {
        let (inner, states) = self.cycles.splitter.subgraph(&part.edges);
        let base = self.origin.len();
        let copy = |state: u32, level: usize| (base + level * states.len()) as u32 + state;
        for _ in 0..levels {
            states.iter().for_each(|&state| self.origin.push(self.origin[state as usize]));
        }
        for (source, local) in inner.sourced_edges() {
            let (number, edge) = (local.label, self.cycles.splitter.edge(local.label));
            if part.clauses.first().is_none_or(|first| self.cycles.meets(number, first)) {
                self.edges.push((states[source as usize], redirected(edge, copy(local.target, 0), 0)));
            }
            if levels == 1 {
                let marks = self.mask(part, number);
                self.edges.push((copy(source, 0), redirected(edge, copy(local.target, 0), marks)));
                continue;
            }
            let mut next = levels;
            for level in (0..levels).rev() {
                next = if self.cycles.meets(number, &part.clauses[level]) { next } else { level };
                let marks = if next == levels { u32::MAX } else { 0 };
                self.edges
                    .push((copy(source, level), redirected(edge, copy(local.target, next % levels), marks)));
            }
        }
    }
}
