//! Tarjan's search for the SCCs of the system's product with the observer, which stores no edge.
//!
//! Each SCC is handed to [`refine`](super::refine) once it is finished. So is the open part each time the work
//! has multiplied, so that a counterexample does not wait for the end of a huge SCC.

use std::collections::VecDeque;
use std::sync::Arc;

use super::alphabet::LetterId;
use super::empties::{Empties, EntryId};
use super::observer::{Move, Observer, ObserverId};
use super::parts::Parts;
use super::refine::rejected_cycle;
use super::regions::{Condition, GoodRegions, Region};
use super::subsets::StepId;
use super::system::System;
use crate::automaton::GuardedEdge;
use crate::graph::explore::Numbering;
use crate::graph::pairs::PairNumbering;
use crate::graph::{Edge, Graph, StateId};
use crate::logic::acceptance::{Formula, MarkSetId};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The open part is first looked at after this many edges, or moves that took a SAT call.
const FIRST_LOOK: usize = 256;
const SAT_MOVE: usize = 32;
/// From this many edges on, looks are far apart, since they cost more than the search.
const MANY_EDGES: usize = 1 << 16;
/// The place of a node whose SCC is finished.
const CLOSED: u32 = u32::MAX;

/// A lasso of the product: at each step, the observer's state and the letter that it reads.
pub(super) struct Found {
    pub(super) stem: Vec<(ObserverId, LetterId)>,
    pub(super) cycle: Vec<(ObserverId, LetterId)>,
}

/// A node on the path of the search.
struct Visit {
    node: StateId,
    /// How many of the system's edges are done, and how many moves on the next.
    edges_done: u32,
    moves_done: u32,
    /// The lowest place that it is known to reach over an edge, or `CLOSED`.
    low: u32,
    /// The latest empty node that it has been compared with.
    compared: Option<EntryId>,
}

/// Why the visit to a node is interrupted.
enum Next {
    Enter(StateId),
    FindMoves(GuardedEdge),
    Leave,
}

pub(super) struct Search<'s> {
    system: &'s System<'s>,
    observer: &'s mut Observer,
    parts: &'s mut Parts,
    nodes: PairNumbering<ObserverId>,
    /// Each node's place in `open`, or `CLOSED`.
    places: Table<StateId, u32>,
    /// The nodes whose SCC is not finished.
    open: Vec<StateId>,
    path: Vec<Visit>,
    empties: Empties,
    edges_followed: usize,
}

impl<'s> Search<'s> {
    pub(super) fn new(system: &'s System<'s>, observer: &'s mut Observer, parts: &'s mut Parts) -> Self {
        let states = system.automaton.state_count();
        let (nodes, empties) = (PairNumbering::new(states), Empties::new(states));
        Self {
            system,
            observer,
            parts,
            nodes,
            places: Table::default(),
            open: Vec::new(),
            path: Vec::new(),
            empties,
            edges_followed: 0,
        }
    }

    /// A word that the system accepts, that meets the obligations of `start`, and that B rejects from its subset.
    pub(super) async fn counterexample(
        mut self,
        start: ObserverId,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Found>> {
        let mut next_look = FIRST_LOOK;
        for initial in &self.system.automaton.graph.initial {
            let root = self.nodes.id((initial.state(), start));
            if self.places.is_next(root) {
                self.enter(root, meter);
            }
            while let Some(next) = self.advance(meter) {
                let mut cycle = None;
                match next {
                    Next::Enter(node) => self.enter(node, meter),
                    Next::FindMoves(edge) => self.find_moves(edge, meter).await?,
                    Next::Leave => cycle = self.leave(meter).await?,
                }
                if cycle.is_none() && self.edges_followed >= next_look {
                    next_look = self.edges_followed.saturating_mul(if self.edges_followed < MANY_EDGES {
                        3
                    } else {
                        16
                    });
                    cycle = self.cycle_from(0, false, meter).await?;
                }
                if let Some(cycle) = cycle {
                    return self.with_stem(start, cycle, meter).map(Some);
                }
                meter.pause().await?;
            }
        }
        Ok(None)
    }

    fn enter(&mut self, node: StateId, meter: &mut Meter) {
        let key = self.nodes.keys()[node];
        meter.charge(2 * cost::LOOK_UP);
        if self.empties.covers(key, None, self.observer, meter) {
            self.places.push(CLOSED);
            return;
        }
        self.places.push(u32::new(self.open.len()));
        self.open.push(node);
        self.path.push(Visit {
            node,
            edges_done: 0,
            moves_done: 0,
            low: CLOSED,
            compared: self.empties.latest(key.0),
        });
    }

    /// Follows the edges of the last node on the path, for as long as they lead to known nodes.
    fn advance(&mut self, meter: &mut Meter) -> Option<Next> {
        let visit = self.path.last_mut()?;
        let key @ (state, observer) = self.nodes.keys()[visit.node];
        // No accepting path passes through an empty node, so its other edges do not matter to its SCC.
        let compared = std::mem::replace(&mut visit.compared, self.empties.latest(state));
        if self.empties.covers(key, compared, self.observer, meter) {
            return Some(Next::Leave);
        }
        for edge in &self.system.automaton.graph.out(state)[visit.edges_done.index()..] {
            let (moves, is_complete) = self.observer.known_moves(observer, self.system.guards[edge.label]);
            meter.charge(cost::VISIT);
            for next in &moves[visit.moves_done.index()..] {
                meter.charge(2 * cost::VISIT);
                (visit.moves_done, self.edges_followed) = (visit.moves_done + 1, self.edges_followed + 1);
                let target = self.nodes.id((edge.target.state(), next.target));
                match self.places.get(target) {
                    Some(&place) => visit.low = visit.low.min(place),
                    None => return Some(Next::Enter(target)),
                }
            }
            if !is_complete {
                return Some(Next::FindMoves(*edge));
            }
            (visit.edges_done, visit.moves_done) = (visit.edges_done + 1, 0);
        }
        Some(Next::Leave)
    }

    async fn find_moves(&mut self, edge: GuardedEdge, meter: &mut Meter<'_>) -> Result<()> {
        let Some(visit) = self.path.last() else { return Ok(()) };
        let (_, observer) = self.nodes.keys()[visit.node];
        self.edges_followed += if self.observer.obligations.is_empty() { 0 } else { SAT_MOVE };
        self.observer.find_moves(observer, self.system.guards[edge.label], meter).await
    }

    /// Ends the last visit. If that finishes an SCC, returns a cycle of it that is a counterexample's.
    async fn leave(&mut self, meter: &mut Meter<'_>) -> Result<Option<Vec<(StateId, StepId)>>> {
        let Some(Visit { node, low, .. }) = self.path.pop() else { return Ok(None) };
        let place = self.places[node];
        if let Some(parent) = self.path.last_mut().filter(|_| low < place) {
            parent.low = parent.low.min(low);
            return Ok(None);
        }
        if low == place
            && let Some(cycle) = self.cycle_from(place.index(), true, meter).await?
        {
            return Ok(Some(cycle));
        }
        for member in self.open.drain(place.index()..) {
            self.places[member] = CLOSED;
            self.empties.insert(self.nodes.keys()[member], self.observer);
        }
        Ok(None)
    }

    /// Each known edge from a node to a node that has been seen.
    #[inline]
    fn for_each_edge(&self, node: StateId, mut visit: impl FnMut(&GuardedEdge, &Move, StateId)) {
        let (state, observer) = self.nodes.keys()[node];
        for edge in self.system.automaton.graph.out(state) {
            for next in self.observer.known_moves(observer, self.system.guards[edge.label]).0 {
                if let Some(target) = self.nodes.get((edge.target.state(), next.target)) {
                    visit(edge, next, target);
                }
            }
        }
    }

    /// A counterexample's cycle among the open nodes from this place on, which may be known to form one SCC.
    async fn cycle_from(
        &mut self,
        first: usize,
        is_component: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<(StateId, StepId)>>> {
        let (mut graph, mut kinds) = (Graph::default(), Interner::<MarkSetId, _>::default());
        for &node in &self.open[first..] {
            let known = graph.edges().len();
            self.for_each_edge(node, |edge, next, target| {
                let place = self.places[target];
                if place != CLOSED && place.index() >= first {
                    let marks = kinds.intern((edge.marks, next.owed));
                    graph.rows.push_item(Edge {
                        target: StateId::new(place.index() - first),
                        marks,
                        label: next.step,
                    });
                }
            });
            graph.rows.close();
            meter.charge(cost::LOOK_UP * (1 + graph.edges().len() - known));
            meter.pause().await?;
        }
        let (system, obligations) = (self.system.automaton, &self.observer.obligations);
        let marks = |&(own, owed): &(MarkSetId, MarkSetId)| {
            system.mark_sets[own]
                .iter()
                .copied()
                .chain(obligations.owed(owed).iter().map(|group| group.plus(system.mark_count)))
        };
        let paid = obligations.all_paid(kinds.values().iter().map(|kind| kind.1)).shifted(system.mark_count);
        let formula = Formula::all(vec![system.acceptance.clone(), paid]);
        let condition = Condition::new(
            formula,
            kinds.values().iter().map(marks).collect(),
            system.mark_count + obligations.group_count(),
        );
        let region = Region { graph, origin: self.open[first..].to_vec().into() };
        let components = if is_component { vec![region] } else { { region }.split(|_| true, |_| true) };
        let regions = GoodRegions::new(components, Arc::new(condition));
        rejected_cycle(regions, &self.observer.subsets, &self.observer.alphabet, self.parts, meter).await
    }

    /// Finds a shortest stem, since the path of the search can be very long.
    fn with_stem(
        &self,
        start: ObserverId,
        mut cycle: Vec<(StateId, StepId)>,
        meter: &mut Meter,
    ) -> Result<Found> {
        let (mut is_seen, mut came_from) =
            (Table::filled(self.places.len(), false), Table::filled(self.places.len(), None));
        let mut is_on_cycle = Table::filled(self.places.len(), false);
        cycle.iter().for_each(|&(node, _)| is_on_cycle[node] = true);
        let roots = self
            .system
            .automaton
            .graph
            .initial
            .iter()
            .filter_map(|initial| self.nodes.get((initial.state(), start)));
        let mut queue: VecDeque<StateId> = roots.filter(|&root| is_seen.insert(root)).collect();
        let mut node = loop {
            let node =
                queue.pop_front().ok_or_else(|| Error::internal("a cycle of the product is unreachable"))?;
            if is_on_cycle[node] {
                break node;
            }
            meter.tick(4 * cost::LOOK_UP)?;
            self.for_each_edge(node, |_, next, target| {
                if is_seen.insert(target) {
                    came_from[target] = Some((node, next.step));
                    queue.push_back(target);
                }
            });
        };
        let entry = cycle.iter().position(|&(source, _)| source == node).unwrap_or(0);
        cycle.rotate_left(entry);
        let mut stem = Vec::new();
        while let Some((source, step)) = came_from[node] {
            stem.push((source, step));
            node = source;
        }
        let read = |&(node, step): &(StateId, StepId)| {
            (self.nodes.keys()[node].1, self.observer.subsets.steps[step].1)
        };
        Ok(Found { stem: stem.iter().rev().map(read).collect(), cycle: cycle.iter().map(read).collect() })
    }
}
