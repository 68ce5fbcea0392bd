//! Merges the states of a graph that some equivalence does not tell apart.

use super::directed::{Edge, Graph, StateId};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

pub(crate) struct Quotient<L, M> {
    pub(crate) graph: Graph<L, M>,
    /// The new state of each old one.
    pub(crate) image: Table<StateId, StateId>,
    /// The old state whose edges each new one has.
    pub(crate) origin: Table<StateId, StateId>,
}

impl<L: Copy + Ord, M: Copy + Ord> Graph<L, M> {
    /// Keeps only the states that are their own `representative`, and redirects each edge to the representative of its
    /// target.
    ///
    /// That keeps the language if each state simulates its representative and is simulated by it. Parallel edges are
    /// joined with `union`.
    pub(crate) async fn quotient(
        &self,
        representative: &Table<StateId, StateId>,
        mut union: impl FnMut(&[L], &mut Meter) -> Result<L>,
        meter: &mut Meter<'_>,
    ) -> Result<Quotient<L, M>> {
        let origin: Table<StateId, StateId> =
            self.states().filter(|&state| representative[state] == state).collect();
        let mut image = Table::filled(self.len(), StateId::FIRST);
        origin.entries().for_each(|(new, &state)| image[state] = new);
        self.states().for_each(|state| image[state] = image[representative[state]]);

        let initial = distinct(self.initial.iter().map(|&state| image[state]));
        let (mut graph, mut row) = (Graph { initial, ..Graph::default() }, Vec::new());
        for &state in origin.iter() {
            row.clear();
            row.extend(self.out(state).iter().map(|edge| edge.to(image[edge.target])));
            join_parallel(&mut row, &mut union, meter)?;
            graph.rows.push(&row);
            meter.pause().await?;
        }
        Ok(Quotient { graph, image, origin })
    }
}

/// Sorts a state's edges, and merges edges with the same target and marks into one, labelled with the `union` of their
/// labels.
#[inline]
pub(crate) fn join_parallel<L: Copy + Ord, M: Copy + Ord, T: Copy + Ord>(
    row: &mut Vec<Edge<L, M, T>>,
    mut union: impl FnMut(&[L], &mut Meter) -> Result<L>,
    meter: &mut Meter,
) -> Result<()> {
    meter.tick(cost::VISIT * row.len())?;
    sort_distinct(row);
    let (mut read, mut written, mut labels) = (0, 0, Vec::new());
    while let Some(&first) = row.get(read) {
        let count = row[read..]
            .iter()
            .take_while(|edge| (edge.target, edge.marks) == (first.target, first.marks))
            .count();
        row[written] = first;
        if count > 1 {
            labels.clear();
            labels.extend(row[read..read + count].iter().map(|edge| edge.label));
            row[written].label = union(&labels, meter)?;
        }
        (read, written) = (read + count, written + 1);
    }
    row.truncate(written);
    Ok(())
}
