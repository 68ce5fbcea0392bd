//! Strongly connected components, and the cycles within them. All in linear time, without recursion.

use super::NONE;
use super::graph::{Edge, Graph};
use super::intern::Lists;

/// The SCCs of a graph, numbered so that no edge leads to a higher number.
pub(crate) struct Components {
    of: Vec<u32>,
    pub(crate) members: Lists<u32>,
}

impl Components {
    /// Tarjan's algorithm.
    pub(crate) fn new(graph: &Graph) -> Self {
        let mut found = Self { of: vec![NONE; graph.len()], members: Lists::default() };
        // For a state on `open`, the lowest place on `open` that it is known to reach.
        let mut low = vec![NONE; graph.len()];
        let mut open = Vec::new();
        let mut path = Vec::new();
        for root in graph.states() {
            let mut entering = (low[root as usize] == NONE).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    low[state as usize] = open.len() as u32;
                    path.push((state as usize, open.len(), graph.out(state)));
                    open.push(state);
                }
                let Some((state, place, rest)) = path.last_mut() else { break };
                while let Some(edge) = rest.first() {
                    let target = edge.target as usize;
                    if low[target] == NONE {
                        entering = Some(edge.target);
                        break;
                    }
                    if found.of[target] == NONE {
                        low[*state] = low[*state].min(low[target]);
                    }
                    *rest = &rest[1..];
                }
                if entering.is_none() {
                    if low[*state] as usize == *place {
                        let component = found.members.push(&open[*place..]);
                        open.drain(*place..).for_each(|member| found.of[member as usize] = component);
                    }
                    path.pop();
                }
            }
        }
        found
    }

    #[inline]
    pub(crate) fn of(&self, state: u32) -> u32 {
        self.of[state as usize]
    }

    /// Whether an edge lies on a cycle.
    #[inline]
    pub(crate) fn is_inner(&self, source: u32, edge: &Edge) -> bool {
        self.of(source) == self.of(edge.target)
    }

    /// For each component, whether its inner edges carry all of `marks`, which is not 0.
    pub(crate) fn accepting(&self, graph: &Graph, marks: u32) -> Vec<bool> {
        let mut seen = vec![0; self.members.len()];
        for (source, edge) in graph.sourced_edges().filter(|(source, edge)| self.is_inner(*source, edge)) {
            seen[self.of(source) as usize] |= edge.marks;
        }
        seen.into_iter().map(|seen| seen & marks == marks).collect()
    }

    /// For each component, whether it reaches one of the `goals`, itself included.
    pub(crate) fn reaching(&self, graph: &Graph, mut goals: Vec<bool>) -> Vec<bool> {
        for (component, members) in self.members.iter().enumerate() {
            let mut leaving = members.iter().flat_map(|&state| graph.out(state));
            goals[component] = goals[component] || leaving.any(|edge| goals[self.of(edge.target) as usize]);
        }
        goals
    }
}

/// For each state, whether it reaches a cycle that carries all of `marks`, which is not 0.
pub(crate) fn live_states(graph: &Graph, marks: u32) -> Vec<bool> {
    let components = Components::new(graph);
    let is_live = components.reaching(graph, components.accepting(graph, marks));
    graph.states().map(|state| is_live[components.of(state) as usize]).collect()
}

/// A path and the cycle that it leads to, as edges with their sources.
pub(crate) struct Lasso {
    pub(crate) stem: Vec<(u32, Edge)>,
    pub(crate) cycle: Vec<(u32, Edge)>,
}

impl Lasso {
    /// A short lasso from one of `sources` whose cycle carries all of `marks`, which is not 0.
    pub(crate) fn accepting(graph: &Graph, sources: &[u32], marks: u32) -> Option<Self> {
        let components = Components::new(graph);
        let accepting = components.accepting(graph, marks);
        let is_accepting = |state: u32| accepting[components.of(state) as usize];
        let (mut stem, entry) = match sources.iter().find(|&&source| is_accepting(source)) {
            Some(&source) => (Vec::new(), source),
            None => {
                let path = graph.shortest_path(sources, |_| true, |edge| is_accepting(edge.target))?;
                let entry = path.last()?.1.target;
                (path, entry)
            }
        };
        let inside = |edge: &Edge| components.is_inner(entry, edge);
        // The cycle starts at the nearest marked edge, since the entry may be far from it.
        stem.extend(graph.shortest_path(&[entry], inside, |edge| edge.marks & marks != 0)?);
        let (start, first) = stem.pop()?;
        let (mut cycle, mut at, mut missing) = (vec![(start, first)], first.target, marks & !first.marks);
        while missing != 0 || at != start {
            let goal = |edge: &Edge| edge.marks & missing != 0 || missing == 0 && edge.target == start;
            for (source, edge) in graph.shortest_path(&[at], inside, goal)? {
                (at, missing) = (edge.target, missing & !edge.marks);
                cycle.push((source, edge));
            }
        }
        Some(Self { stem, cycle })
    }
}

/// Splits sets of a graph's edges into strongly connected sets, at the cost of the set alone.
pub(crate) struct EdgeSplitter<'a> {
    graph: &'a Graph,
    sources: Vec<u32>,
    /// `NONE` between calls.
    local: Vec<u32>,
}

impl<'a> EdgeSplitter<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let sources = graph.sourced_edges().map(|(source, _)| source).collect();
        Self { graph, sources, local: vec![NONE; graph.len()] }
    }

    pub(crate) fn source(&self, edge: u32) -> u32 {
        self.sources[edge as usize]
    }

    pub(crate) fn edge(&self, edge: u32) -> Edge {
        self.graph.edges()[edge as usize]
    }

    /// The graph of some edges, given in increasing order, and each new state's old number.
    /// An edge's label is its old number. Edges into states that none of them leaves are dropped.
    pub(crate) fn subgraph(&mut self, edges: &[u32]) -> (Graph, Vec<u32>) {
        let mut origin: Vec<u32> = edges.iter().map(|&edge| self.source(edge)).collect();
        origin.dedup();
        origin.iter().zip(0..).for_each(|(&state, number)| self.local[state as usize] = number);
        let mut part = Graph::default();
        for row in edges.chunk_by(|&a, &b| self.source(a) == self.source(b)) {
            for &number in row {
                let edge = self.edge(number);
                let target = self.local[edge.target as usize];
                if target != NONE {
                    part.rows.push_item(Edge { target, marks: edge.marks, label: number });
                }
            }
            part.rows.close();
        }
        origin.iter().for_each(|&state| self.local[state as usize] = NONE);
        (part, origin)
    }

    /// The inner edges of each SCC that these edges form. Edge numbers come and go in increasing order.
    pub(crate) fn split(&mut self, edges: &[u32]) -> Vec<Vec<u32>> {
        let (part, _) = self.subgraph(edges);
        let components = Components::new(&part);
        let inner = part.sourced_edges().filter(|(source, edge)| components.is_inner(*source, edge));
        let keyed = inner.map(|(source, edge)| (components.of(source), edge.label));
        let groups = Lists::grouped(components.members.len(), keyed);
        groups.iter().filter(|group| !group.is_empty()).map(<[u32]>::to_vec).collect()
    }
}
