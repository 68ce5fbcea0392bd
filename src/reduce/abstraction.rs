//! Builds ever finer *abstractions* of a large automaton: quotients that merge the states which can read the same
//! guards in the next few steps.
//!
//! A quotient by any partition has all of the automaton's runs, with the same marks, and perhaps more. So if B includes
//! an abstraction of A, it includes A. A property that depends only on neighbouring steps and on fairness marks is
//! proved that way, and each abstraction takes only two sweeps over the edges.

use std::hash::BuildHasher;

use crate::graph::{Graph, StateId};
use crate::model::{Explicit, GuardedEdge};
use crate::support::error::Result;
use crate::support::hash::{FixedKeys, Set};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

pub(crate) struct Abstractions<'a> {
    /// Must not be alternating.
    automaton: &'a Explicit,
    block_of: Table<StateId, StateId>,
    block_count: usize,
    most_edges: usize,
}

impl<'a> Abstractions<'a> {
    pub(crate) fn new(automaton: &'a Explicit, most_edges: usize) -> Self {
        Self {
            automaton,
            block_of: Table::filled(automaton.state_count(), StateId::FIRST),
            block_count: 0,
            most_edges,
        }
    }

    /// The abstraction that looks one step further ahead than the previous one. `None` if it is no finer than that one,
    /// or has more than `most_edges` edges.
    pub(crate) async fn next(&mut self, meter: &mut Meter<'_>) -> Result<Option<Explicit>> {
        let (automaton, graph) = (self.automaton, &self.automaton.graph);
        let (mut blocks, mut finer, mut steps) = (Interner::default(), Table::default(), Vec::new());
        for (state, row) in graph.rows.entries() {
            steps.clear();
            steps.extend(row.iter().map(|edge| (edge.label, self.block_of[edge.target.state()])));
            steps.dedup();
            sort_distinct(&mut steps);
            // Two blocks whose hashes collide are merged. That is sound, since any partition gives an abstraction.
            finer.push(blocks.intern(FixedKeys.hash_one((self.block_of[state], &steps))));
            meter.charge(cost::LOOK_UP + cost::VISIT * row.len());
            meter.pause().await?;
        }
        if std::mem::replace(&mut self.block_count, blocks.len()) == blocks.len() {
            return Ok(None);
        }
        self.block_of = finer;
        let mut edges: Set<(StateId, GuardedEdge)> = Set::default();
        for (state, row) in graph.rows.entries() {
            edges.extend(
                row.iter()
                    .map(|edge| (self.block_of[state], edge.to(self.block_of[edge.target.state()].into()))),
            );
            if edges.len() > self.most_edges {
                return Ok(None);
            }
            meter.charge(2 * cost::VISIT * row.len());
            meter.pause().await?;
        }
        let initial = distinct(graph.initial.iter().map(|initial| self.block_of[initial.state()].into()));
        Ok(Some(Explicit {
            graph: Graph::from_edges(self.block_count, initial, &distinct(edges)),
            vocabulary: automaton.vocabulary.clone(),
            mark_sets: automaton.mark_sets.clone(),
            mark_count: automaton.mark_count,
            acceptance: automaton.acceptance.clone(),
            ..Explicit::nothing()
        }))
    }
}
