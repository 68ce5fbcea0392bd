//! Directed graphs with labelled, marked edges: the shape that every kind of automaton here shares.

use super::NONE;
use super::intern::Lists;

/// What `label` and `marks` stand for is up to the graph's owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub(crate) target: u32,
    pub(crate) marks: u32,
    pub(crate) label: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub(crate) initial: Vec<u32>,
    /// The edges that leave each state. An edge's number is its place among all of them.
    pub(crate) rows: Lists<Edge>,
}

impl Graph {
    pub(crate) fn from_edges(states: usize, initial: Vec<u32>, edges: &[(u32, Edge)]) -> Self {
        Self { initial, rows: Lists::grouped(states, edges.iter().copied()) }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn states(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub(crate) fn out(&self, state: u32) -> &[Edge] {
        &self.rows[state]
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        self.rows.items()
    }

    /// States plus edges: the cost of one pass.
    pub(crate) fn size(&self) -> usize {
        self.len() + self.edges().len()
    }

    /// Every edge, with its source.
    pub(crate) fn sourced_edges(&self) -> impl Iterator<Item = (u32, Edge)> + Clone {
        self.states().flat_map(|source| self.out(source).iter().map(move |&edge| (source, edge)))
    }

    /// The graph with every edge turned round. It keeps the initial states.
    pub(crate) fn reversed(&self) -> Self {
        let turned =
            self.sourced_edges().map(|(source, edge)| (edge.target, Edge { target: source, ..edge }));
        Self { initial: self.initial.clone(), rows: Lists::grouped(self.len(), turned) }
    }

    /// The graph of the edges that `change` returns, over the same states.
    pub(crate) fn filter_map(&self, mut change: impl FnMut(u32, Edge) -> Option<Edge>) -> Self {
        let mut rows = Lists::default();
        for source in self.states() {
            self.out(source).iter().filter_map(|&edge| change(source, edge)).for_each(|e| rows.push_item(e));
            rows.close();
        }
        Self { initial: self.initial.clone(), rows }
    }

    /// The part that the initial states reach through `allowed` states, and each new state's old number.
    pub(crate) fn reachable_part(&self, allowed: impl Fn(u32) -> bool) -> (Self, Vec<u32>) {
        let mut numbers = vec![NONE; self.len()];
        let mut origin = Vec::new();
        let mut number = |state: u32, origin: &mut Vec<u32>| {
            if numbers[state as usize] == NONE {
                numbers[state as usize] = origin.len() as u32;
                origin.push(state);
            }
            numbers[state as usize]
        };
        let mut part = Self::default();
        part.initial.extend(self.initial.iter().filter(|&&q| allowed(q)).map(|&q| number(q, &mut origin)));
        part.initial.sort_unstable();
        part.initial.dedup();
        while let Some(&state) = origin.get(part.len()) {
            for &edge in self.out(state).iter().filter(|edge| allowed(edge.target)) {
                part.rows.push_item(Edge { target: number(edge.target, &mut origin), ..edge });
            }
            part.rows.close();
        }
        (part, origin)
    }

    /// A shortest path of `allowed` edges from one of `sources` whose last edge is a `goal`.
    pub(crate) fn shortest_path(
        &self,
        sources: &[u32],
        allowed: impl Fn(&Edge) -> bool,
        goal: impl Fn(&Edge) -> bool,
    ) -> Option<Vec<(u32, Edge)>> {
        let mut seen = vec![false; self.len()];
        sources.iter().for_each(|&source| seen[source as usize] = true);
        // Each state that was reached, and the place in this queue and the edge that it came from.
        let mut queue: Vec<(u32, Option<(usize, Edge)>)> = sources.iter().map(|&q| (q, None)).collect();
        let mut next = 0;
        while let Some(&(state, _)) = queue.get(next) {
            for &edge in self.out(state).iter().filter(|edge| allowed(edge)) {
                if goal(&edge) {
                    let back = std::iter::successors(Some((next, edge)), |&(place, _)| queue[place].1);
                    let mut path: Vec<_> = back.map(|(place, edge)| (queue[place].0, edge)).collect();
                    path.reverse();
                    return Some(path);
                }
                if !std::mem::replace(&mut seen[edge.target as usize], true) {
                    queue.push((edge.target, Some((next, edge))));
                }
            }
            next += 1;
        }
        None
    }
}
