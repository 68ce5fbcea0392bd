//! The states of A that need a period search, each with the part of A that its periods may use.
//!
//! A period of an anchor starts with an accepting edge that leaves it. Once those are searched, every run
//! that takes such an edge infinitely often is covered, so later anchors do without these edges, and the
//! SCC splits further. The order depends on A alone, so the searches are independent of each other.

use crate::support::cycles::EdgeSplitter;
use crate::support::graph::{Edge, Graph};

pub(super) struct Anchor {
    /// The anchor's SCC, with states numbered anew.
    pub(super) graph: Graph,
    /// Each state's number in A.
    pub(super) origin: Vec<u32>,
    /// The anchor's new number.
    pub(super) start: u32,
}

impl Anchor {
    pub(super) fn state(&self) -> u32 {
        self.origin[self.start as usize]
    }

    /// The edges that extend a period which has come to `state`, or that start one.
    pub(super) fn edges(&self, state: Option<u32>) -> impl Iterator<Item = &Edge> {
        self.graph
            .out(state.unwrap_or(self.start))
            .iter()
            .filter(move |edge| state.is_some() || edge.marks != 0)
    }
}

pub(super) struct Anchors<'a> {
    splitter: EdgeSplitter<'a>,
    /// The edges of each SCC that is yet to be searched.
    pending: Vec<Vec<u32>>,
}

impl<'a> Anchors<'a> {
    /// Runs that leave the `allowed` states are not looked at.
    pub(super) fn new(left: &'a Graph, allowed: impl Fn(u32) -> bool) -> Self {
        let mut splitter = EdgeSplitter::new(left);
        let edges: Vec<u32> =
            (0..left.edges().len() as u32).filter(|&edge| allowed(splitter.source(edge))).collect();
        Self { pending: splitter.split(&edges), splitter }
    }

    /// A lower bound on the edges that may yet give anchors. It is 0 only if there are none.
    pub(super) fn edges_left(&self) -> usize {
        self.pending.last().map_or(0, |last| last.len() + self.pending.len() - 1)
    }
}

impl Iterator for Anchors<'_> {
    type Item = Anchor;

    fn next(&mut self) -> Option<Anchor> {
        let splitter = &mut self.splitter;
        let is_accepting = |edge: u32| splitter.edge(edge).marks != 0;
        let mut edges =
            std::iter::from_fn(|| self.pending.pop()).find(|all| all.iter().any(|&e| is_accepting(e)))?;
        let (mut graph, origin) = splitter.subgraph(&edges);
        graph.rows.items_mut().iter_mut().for_each(|edge| edge.label = splitter.edge(edge.label).label);
        // A busy state cuts the most cycles, which leaves the fewest anchors.
        let mut entering = vec![0; graph.len()];
        graph
            .sourced_edges()
            .for_each(|(source, e)| entering[e.target as usize] += usize::from(e.target != source));
        let accepting = |state: u32| graph.out(state).iter().filter(|edge| edge.marks != 0).count();
        let start =
            graph.states().rev().max_by_key(|&state| accepting(state) * (1 + entering[state as usize]))?;
        edges.retain(|&edge| {
            splitter.source(edge) != origin[start as usize] || splitter.edge(edge).marks == 0
        });
        self.pending.extend(splitter.split(&edges));
        Some(Anchor { graph, origin, start })
    }
}
