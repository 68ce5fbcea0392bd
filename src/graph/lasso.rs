//! Shortest paths by breadth-first search, and cycles and accepting lassos that are put together from such paths.

use std::collections::VecDeque;

use super::components::Components;
use super::directed::{Edge, EdgeId, Graph, StateId};
use super::mask::MarkMask;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::table::Table;

/// Edges with their sources, each leading to the source of the next.
pub(crate) type Path<L, M> = Vec<(StateId, Edge<L, M>)>;

/// A path and the cycle that it leads to.
pub(crate) struct Lasso<L, M> {
    pub(crate) stem: Path<L, M>,
    /// Not empty.
    pub(crate) cycle: Path<L, M>,
}

impl<L: Copy, M: Copy> Graph<L, M> {
    /// A shortest path of `allowed` edges from one of `sources` whose last edge is a `goal`.
    pub(crate) fn shortest_path(
        &self,
        sources: &[StateId],
        allowed: impl Fn(&Edge<L, M>) -> bool,
        goal: impl Fn(&Edge<L, M>) -> bool,
    ) -> Option<Path<L, M>> {
        let mut is_seen = Table::filled(self.len(), false);
        sources.iter().for_each(|&source| is_seen[source] = true);
        let mut queue = VecDeque::from_iter(sources.iter().copied());
        // The edge by which each state was first reached, with its source, in the order of discovery. This is a list
        // and not a table over all states, because most searches end long before they have seen every state.
        let mut arrivals: Vec<(StateId, EdgeId)> = Vec::new();
        while let Some(state) = queue.pop_front() {
            for (id, edge) in self.numbered_out(state).filter(|(_, edge)| allowed(edge)) {
                if goal(&edge) {
                    return Some(self.traced_back(state, edge, &arrivals));
                }
                if is_seen.insert(edge.target) {
                    arrivals.push((state, id));
                    queue.push_back(edge.target);
                }
            }
        }
        None
    }

    fn traced_back(
        &self,
        mut state: StateId,
        last: Edge<L, M>,
        arrivals: &[(StateId, EdgeId)],
    ) -> Path<L, M> {
        let mut path = vec![(state, last)];
        for &(source, id) in arrivals.iter().rev() {
            if self.edge(id).target == state {
                path.push((source, self.edge(id)));
                state = source;
            }
        }
        path.reverse();
        path
    }

    /// A cycle of a strongly connected graph, from `start`, on which some edge `meets` each of the `goals`.
    pub(crate) fn cycle_through<Goal>(
        &self,
        start: StateId,
        mut goals: Vec<Goal>,
        meets: impl Fn(&Goal, &Edge<L, M>) -> bool,
        meter: &mut Meter,
    ) -> Result<Path<L, M>> {
        let (mut cycle, mut at) = (Path::new(), start);
        while !goals.is_empty() || at != start || cycle.is_empty() {
            meter.tick(self.size())?;
            let is_next = |edge: &Edge<L, M>| match goals.is_empty() {
                true => edge.target == start,
                false => goals.iter().any(|goal| meets(goal, edge)),
            };
            let path = self.shortest_path(&[at], |_| true, is_next);
            for (source, edge) in path.ok_or_else(|| Error::internal("an SCC is not connected"))? {
                goals.retain(|goal| !meets(goal, &edge));
                at = edge.target;
                cycle.push((source, edge));
            }
        }
        Ok(cycle)
    }

    /// A shortest path from one of `sources` to a `goal` state, and the state that it ends in. The path may be empty.
    pub(crate) fn path_to(
        &self,
        sources: &[StateId],
        goal: impl Fn(StateId) -> bool,
    ) -> Option<(Path<L, M>, StateId)> {
        if let Some(&source) = sources.iter().find(|&&source| goal(source)) {
            return Some((Vec::new(), source));
        }
        let path = self.shortest_path(sources, |_| true, |edge| goal(edge.target))?;
        let end = path.last()?.1.target;
        Some((path, end))
    }
}

impl<L: Copy> Lasso<L, MarkMask> {
    /// A short lasso from one of `sources` whose cycle carries all `required` marks.
    pub(crate) fn accepting(
        graph: &Graph<L, MarkMask>,
        sources: &[StateId],
        required: MarkMask,
    ) -> Option<Self> {
        let components = Components::new(graph);
        let accepting = components.accepting(graph, required);
        let (mut stem, entry) = graph.path_to(sources, |state| accepting[components.of(state)])?;
        let inside = |edge: &Edge<L, MarkMask>| components.is_inner(entry, edge);
        // The cycle starts at the nearest marked edge, since the entry may be far from it.
        stem.extend(graph.shortest_path(&[entry], inside, |edge| !(edge.marks & required).is_empty())?);
        let (start, first) = stem.pop()?;
        let (mut cycle, mut at, mut missing) = (vec![(start, first)], first.target, required - first.marks);
        while !missing.is_empty() || at != start {
            let goal = |edge: &Edge<L, MarkMask>| match missing.is_empty() {
                true => edge.target == start,
                false => !(edge.marks & missing).is_empty(),
            };
            for (source, edge) in graph.shortest_path(&[at], inside, goal)? {
                at = edge.target;
                missing = missing - edge.marks;
                cycle.push((source, edge));
            }
        }
        Some(Self { stem, cycle })
    }
}
