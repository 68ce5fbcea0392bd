//! Finds the SCCs of the product of the system (a nondeterministic A) with the complement, on the fly.
//!
//! This is Tarjan's algorithm (SIAM Journal on Computing, 1972). It stores no edge of the product, since edges can be
//! recomputed from the system and the cached moves of the complement. A node is *open* until its SCC is finished, and
//! *empty* if no counterexample starts from it.
//!
//! Each finished SCC is handed to [`refine`](super::refine), which checks it for a counterexample. The open nodes get
//! the same check, called a *look*, each time the work has grown by some factor. So a counterexample does not have to
//! wait for the end of a huge SCC.

use std::collections::VecDeque;
use std::sync::Arc;

use super::complement::{Complement, ComplementState, Move};
use super::condition::{EdgeKind, condition};
use super::parts::Parts;
use super::refine::rejected_cycle;
use super::regions::{Condition, GoodRegions, Region};
use super::subsets::StepId;
use super::subsumption::{EmptyNodes, EntryId};
use super::system::System;
use crate::alphabet::diagrams::Diagram;
use crate::graph::pairs::PairTable;
use crate::graph::{Edge, Graph, StateId};
use crate::model::GuardedEdge;
use crate::model::acceptance::MarkSetId;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, id, numbered};
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Technique;

/// The open nodes are first checked after this many edges. A move that takes a SAT call counts as `SAT_MOVE` edges.
const FIRST_LOOK: usize = 256;
/// Nodes are counted in batches of this many, so that threads seldom contend for the shared budget.
const REPORT_EVERY: usize = 256;
const SAT_MOVE: usize = 32;
/// From this many edges on, looks are far apart, since they cost more than the search.
const MANY_EDGES: usize = 1 << 13;
/// The system is trimmed once the search has done the work of this many passes over it.
const PASSES_BEFORE_TRIM: usize = 8;
/// `never_fulfils_from` gives up on an SCC that has more states of the complement than this.
const FEW_COMPLEMENT_STATES: usize = 16;

id! {
    /// A node's index on the stack of those whose SCC is not finished.
    struct StackIndex;
}

impl StackIndex {
    const CLOSED: Self = Self::at(u32::MAX - 1);
}

/// A state of the system, and one of the complement.
pub(super) type Node = (StateId, ComplementState);
/// Nodes, each with the step that leads on from it.
pub(super) type Trail = Vec<(Node, StepId)>;

/// A lasso of the product.
pub(super) struct Found {
    pub(super) stem: Trail,
    pub(super) cycle: Trail,
}

/// A node on the path of the search.
struct Visit {
    node: Node,
    position: StackIndex,
    /// How many of the system's edges have been followed, and how many moves of the complement on the next edge.
    edges_done: u32,
    moves_done: u32,
    /// Tarjan's low-link: the lowest stack index that the node is known to reach by at least one edge.
    low: StackIndex,
    /// The latest entry of `empties` that the node has been compared with for subsumption.
    compared: Option<EntryId>,
}

/// Why the visit to a node is interrupted.
enum Next {
    Enter(Node),
    FindMoves(ComplementState, Diagram),
    Leave,
}

pub(super) struct Search<'s> {
    system: &'s System<'s>,
    complement: &'s mut Complement,
    parts: &'s mut Parts,
    /// The stack index of each node that has been seen, or `CLOSED` once the node is finished or subsumed.
    indices: PairTable<ComplementState, StackIndex>,
    open: Vec<Node>,
    path: Vec<Visit>,
    empties: EmptyNodes,
    /// The nodes entered since the last report of progress.
    unreported: usize,
    pub(super) edges_followed: usize,
    /// The share of `edges_followed` that stands for SAT calls.
    spent_on_moves: usize,
    /// Set only when a proof is written, and then no SCC is checked for a counterexample. Maps each subsumed node to
    /// the complement state of the node that subsumes it.
    subsumed_by: Option<Map<Node, ComplementState>>,
}

impl<'s> Search<'s> {
    pub(super) fn new(system: &'s System<'s>, complement: &'s mut Complement, parts: &'s mut Parts) -> Self {
        let states = system.automaton.state_count();
        let (indices, empties) = (PairTable::new(states), EmptyNodes::new(states));
        Self {
            system,
            complement,
            parts,
            indices,
            open: Vec::new(),
            path: Vec::new(),
            empties,
            unreported: 0,
            edges_followed: 0,
            spent_on_moves: 0,
            subsumed_by: None,
        }
    }

    /// A word that the system accepts, that meets the obligations of `start`, and that B rejects from its subset.
    pub(super) async fn counterexample(
        &mut self,
        start: ComplementState,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Found>> {
        let mut next_look = FIRST_LOOK;
        for initial in &self.system.automaton.graph.initial {
            if self.indices.get((initial.state(), start)).is_none() {
                self.enter((initial.state(), start), meter);
            }
            while let Some(next) = self.advance(meter) {
                let mut cycle = None;
                match next {
                    Next::Enter(node) => self.enter(node, meter),
                    Next::FindMoves(complement, label) => {
                        let before = self.complement.sat_moves;
                        self.complement.find_moves(complement, label, meter).await?;
                        let cost = SAT_MOVE * (self.complement.sat_moves - before);
                        self.edges_followed += cost;
                        self.spent_on_moves += cost;
                        if cost > 0 {
                            self.report(meter);
                            meter.budget.count(["tableau", "moves by SAT"], cost / SAT_MOVE);
                        }
                    }
                    Next::Leave => cycle = self.leave(meter).await?,
                }
                if cycle.is_none() && self.edges_followed >= next_look {
                    next_look = self.next_look();
                    self.trim_if_it_pays(meter);
                    cycle = self.cycle_from(0, false, meter).await?;
                }
                if let Some(cycle) = cycle {
                    self.report(meter);
                    return self.with_stem(start, cycle, meter).map(Some);
                }
                meter.pause().await?;
            }
        }
        self.report(meter);
        Ok(None)
    }

    fn report(&mut self, meter: &Meter) {
        meter.budget.count(["lazy product", "states"], std::mem::take(&mut self.unreported));
    }

    /// Explores a product that is known to have no counterexample, and returns which nodes were subsumed by which.
    pub(super) async fn subsumed_by(
        mut self,
        start: ComplementState,
        meter: &mut Meter<'_>,
    ) -> Result<Map<Node, ComplementState>> {
        self.subsumed_by = Some(Map::default());
        self.counterexample(start, meter).await?;
        Ok(self.subsumed_by.unwrap_or_default())
    }

    /// Trims the system once the search has run long enough. Most searches of a large system pass over it about once,
    /// and trimming at the start would double their time.
    fn trim_if_it_pays(&self, meter: &mut Meter) {
        if self.complement.settings.uses(Technique::Trimming)
            && self.edges_followed >= PASSES_BEFORE_TRIM * self.system.automaton.graph.size()
        {
            self.system.trim(meter);
        }
    }

    fn next_look(&self) -> usize {
        let (followed, system) = (self.edges_followed, self.system.automaton.edge_count());
        // If most of the work goes into SAT calls, a look costs little in comparison, so looks can be frequent.
        if 2 * self.spent_on_moves > followed {
            return followed + followed / 2;
        }
        let next = followed.saturating_mul(if followed < MANY_EDGES { 4 } else { 16 });
        // A search that has followed about as many edges as the system has is likely to end soon, so a look that would
        // fall in that range is put off.
        if followed >= MANY_EDGES && (system / 8..8 * system).contains(&next) { 8 * system } else { next }
    }

    fn enter(&mut self, node: Node, meter: &mut Meter) {
        meter.charge(2 * cost::LOOK_UP);
        self.unreported += 1;
        if self.unreported == REPORT_EVERY {
            self.report(meter);
        }
        if let Some(subsuming) = self.empties.subsuming(node, self.complement, meter) {
            if let Some(subsumed_by) = &mut self.subsumed_by {
                subsumed_by.insert(node, subsuming);
            }
            *self.indices.entry(node) = Some(StackIndex::CLOSED);
            return;
        }
        let (position, compared) = (StackIndex::new(self.open.len()), self.empties.latest(node.0));
        *self.indices.entry(node) = Some(position);
        self.open.push(node);
        self.path.push(Visit {
            node,
            position,
            edges_done: 0,
            moves_done: 0,
            low: StackIndex::CLOSED,
            compared,
        });
    }

    /// Follows the edges of the last node on the path, for as long as they lead to known nodes.
    fn advance(&mut self, meter: &mut Meter) -> Option<Next> {
        let visit = self.path.last_mut()?;
        let (state, complement) = visit.node;
        // A node that is dead or subsumed is empty. No accepting path passes through it, so its remaining edges do not
        // matter to its SCC.
        if self.system.is_dead(state) {
            return Some(Next::Leave);
        }
        let compared = std::mem::replace(&mut visit.compared, self.empties.latest(state));
        if let Some(subsuming) = self.empties.recent_subsuming(visit.node, compared, self.complement) {
            if let Some(subsumed_by) = &mut self.subsumed_by {
                subsumed_by.insert(visit.node, subsuming);
            }
            return Some(Next::Leave);
        }
        for edges in self.system.automaton.graph.out(state)[visit.edges_done.index()..]
            .chunk_by(|a, b| a.label == b.label)
        {
            let label = self.system.guards[edges[0].label];
            let (moves, is_complete) = self.complement.known_moves(complement, label);
            meter.charge(cost::VISIT);
            for edge in edges {
                for next in &moves[visit.moves_done.index()..] {
                    meter.charge(2 * cost::VISIT);
                    visit.moves_done += 1;
                    self.edges_followed += 1;
                    let target = (edge.target.state(), next.target);
                    match self.indices.get(target) {
                        Some(position) => visit.low = visit.low.min(position),
                        None => return Some(Next::Enter(target)),
                    }
                }
                if !is_complete {
                    return Some(Next::FindMoves(complement, label));
                }
                visit.edges_done += 1;
                visit.moves_done = 0;
            }
        }
        Some(Next::Leave)
    }

    /// Ends the last visit. If that finishes an SCC that has the cycle of a counterexample, returns that cycle.
    async fn leave(&mut self, meter: &mut Meter<'_>) -> Result<Option<Trail>> {
        let Some(Visit { position, low, .. }) = self.path.pop() else { return Ok(None) };
        if let Some(parent) = self.path.last_mut().filter(|_| low < position) {
            parent.low = parent.low.min(low);
            return Ok(None);
        }
        if low == position
            && let Some(cycle) = self.cycle_from(position.index(), true, meter).await?
        {
            return Ok(Some(cycle));
        }
        for member in self.open.drain(position.index()..) {
            *self.indices.entry(member) = Some(StackIndex::CLOSED);
            self.empties.insert(member, self.complement);
        }
        Ok(None)
    }

    /// Calls `visit` on each known edge from the given node to a node that has been seen, with the target's stack
    /// index.
    #[inline]
    fn for_each_edge(
        &self,
        (state, complement): Node,
        mut visit: impl FnMut(&GuardedEdge, &Move, StackIndex),
    ) {
        for edges in self.system.automaton.graph.out(state).chunk_by(|a, b| a.label == b.label) {
            for next in self.complement.known_moves(complement, self.system.guards[edges[0].label]).0 {
                for edge in edges {
                    if let Some(position) = self.indices.get((edge.target.state(), next.target)) {
                        visit(edge, next, position);
                    }
                }
            }
        }
    }

    /// The cycle of a counterexample among the open nodes from index `first` on. `is_component` says that these nodes
    /// are known to form one SCC.
    async fn cycle_from(
        &mut self,
        first: usize,
        is_component: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Trail>> {
        if self.subsumed_by.is_some() || self.never_fulfils_from(first) {
            return Ok(None);
        }
        // With the nodes sorted by the system's states, its edges are read in one sweep, and their targets lie close
        // together in memory.
        let mut nodes = self.open[first..].to_vec();
        nodes.sort_unstable();
        set_indices(&mut self.indices, &nodes, first);
        let (graph, condition) = self.graph_of(&nodes, first, meter).await?;
        set_indices(&mut self.indices, &self.open[first..], first);

        let components = if is_component { vec![Region::whole(graph)] } else { Region::whole(graph).sccs() };
        let regions = GoodRegions::new(components, Arc::new(condition));
        let cycle = rejected_cycle(regions, self.complement, self.parts, meter).await?;
        Ok(cycle.map(|cycle| cycle.into_iter().map(|(state, step)| (nodes[state.index()], step)).collect()))
    }

    /// True only if the tableau's moves alone show that no cycle accepts among the open nodes from index `first` on.
    ///
    /// Where a formula waits for an eventuality, an SCC can be as large as the system and yet have few states of the
    /// complement. This dismisses such an SCC without building its edges.
    fn never_fulfils_from(&self, first: usize) -> bool {
        let mut states: Vec<ComplementState> = Vec::new();
        for &(_, state) in &self.open[first..] {
            if let Err(position) = states.binary_search(&state) {
                states.insert(position, state);
            }
            if states.len() > FEW_COMPLEMENT_STATES {
                return false;
            }
        }
        self.complement.never_fulfils_within(&states)
    }

    /// The graph on `nodes`, whose stack indices start at `first`, and the condition that a counterexample must meet in
    /// it.
    async fn graph_of(
        &mut self,
        nodes: &[Node],
        first: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(Graph<StepId, MarkSetId>, Condition)> {
        let (mut graph, mut kinds) = (Graph::default(), Interner::<MarkSetId, _>::default());
        for &node in nodes {
            let known = graph.edges().len();
            self.for_each_edge(node, |edge, next, position| {
                if position != StackIndex::CLOSED && position.index() >= first {
                    let right = self.complement.subsets.sole_marks[next.step];
                    let marks =
                        kinds.intern(EdgeKind { system: edge.marks, unfulfilled: next.unfulfilled, right });
                    graph.rows.push_item(Edge {
                        target: StateId::new(position.index() - first),
                        marks,
                        label: next.step,
                    });
                }
            });
            graph.rows.close();
            meter.charge(cost::LOOK_UP * (1 + graph.edges().len() - known));
            meter.pause().await?;
        }
        Ok((graph, condition(kinds.values(), self.system.automaton, self.complement)))
    }

    /// Finds a shortest stem, since the path of the search can be very long.
    fn with_stem(&mut self, start: ComplementState, mut cycle: Trail, meter: &mut Meter) -> Result<Found> {
        // Only the nodes of the cycle stay open, and each gets its position in the cycle as its index.
        self.open.drain(..).for_each(|node| *self.indices.entry(node) = Some(StackIndex::CLOSED));
        numbered(cycle.iter()).for_each(|(position, &(node, _))| *self.indices.entry(node) = Some(position));
        let mut came_from = PairTable::new(self.system.automaton.state_count());
        let roots = self.system.automaton.graph.initial.iter().map(|initial| (initial.state(), start));
        let mut queue: VecDeque<Node> =
            roots.filter(|&root| came_from.entry(root).replace(None).is_none()).collect();
        let mut node = loop {
            let node =
                queue.pop_front().ok_or_else(|| Error::internal("a cycle of the product is unreachable"))?;
            if let Some(position) = self.indices.get(node).filter(|&position| position != StackIndex::CLOSED)
            {
                cycle.rotate_left(position.index());
                break node;
            }
            meter.tick(4 * cost::LOOK_UP)?;
            self.for_each_edge(node, |edge, next, _| {
                let target = (edge.target.state(), next.target);
                came_from.entry(target).get_or_insert_with(|| {
                    queue.push_back(target);
                    Some((node, next.step))
                });
            });
        };
        let mut stem = Vec::new();
        while let Some((source, step)) = came_from.get(node).flatten() {
            stem.push((source, step));
            node = source;
        }
        stem.reverse();
        Ok(Found { stem, cycle })
    }
}

/// Gives the nodes the indices from `first` on.
fn set_indices(indices: &mut PairTable<ComplementState, StackIndex>, nodes: &[Node], first: usize) {
    for (position, &node) in nodes.iter().enumerate() {
        *indices.entry(node) = Some(StackIndex::new(first + position));
    }
}
