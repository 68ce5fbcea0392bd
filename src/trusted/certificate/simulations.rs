//! Checks the simulation relations that a proof supplies. There are three kinds:
//!
//! - A *link* replaces A or B by another automaton, and has a direct simulation between the old and the new automaton.
//! - The *order* is a direct simulation on B, up to which sets of B's states are compared.
//! - The *wins* are a fair simulation (Henzinger, Kupferman and Rajamani, CONCUR 1997). A win is a state of A and a
//!   state of B that accepts all its words. It has a *rank* for each mark, which bounds how long B may postpone that
//!   mark.

use super::codec::Numbers;
use super::labels::{Labels, ProofLabel};
use super::rule::{Checked, id_among, is_increasing, lists_among, require};
use crate::graph::components::live_states;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::support::hash::Map;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

pub(super) type ProofGraph = Graph<ProofLabel, MarkMask>;
pub(super) type ProofEdge = Edge<ProofLabel, MarkMask>;

/// For each state, the states *above* it: those that are claimed to simulate it.
pub(super) struct Relation(Lists<StateId, StateId>);

impl Relation {
    pub(super) fn new(table: &Numbers, lower: &ProofGraph, upper: &ProofGraph) -> Checked<Self> {
        require!(table.len() == lower.len(), "form: a relation needs one list for each state");
        require!(table.iter().all(is_increasing), "form: a relation's lists must be sorted and distinct");
        lists_among(table, upper.len(), "state").map(Self)
    }

    pub(super) fn above(&self, state: StateId) -> &[StateId] {
        &self.0[state]
    }

    fn holds(&self, lower: StateId, upper: StateId) -> bool {
        self.above(lower).binary_search(&upper).is_ok()
    }

    /// Checks that the relation is a direct simulation. If q is above p, then for each edge of p and each of its
    /// letters, q must have an edge on that letter, with at least the same marks, to a state above the first edge's
    /// target.
    ///
    /// If `lower` and `upper` are the same graph, each state counts as above itself without being listed.
    pub(super) fn check_steps(
        &self,
        lower: &ProofGraph,
        upper: &ProofGraph,
        labels: &mut Labels,
        meter: &mut Meter,
    ) -> Checked {
        let is_order = std::ptr::eq(lower, upper);
        for (p, edge) in lower.sourced_edges() {
            for &q in self.above(p) {
                let answers = |answer: &ProofEdge| {
                    let is_above =
                        self.holds(edge.target, answer.target) || is_order && edge.target == answer.target;
                    is_above && answer.marks.includes(edge.marks)
                };
                require!(
                    is_answered(&edge, upper.out(q), answers, labels, meter)?,
                    "simulation step: state {q} cannot answer the edge from {p} to {}",
                    edge.target
                );
            }
        }
        Ok(())
    }
}

fn is_answered(
    edge: &ProofEdge,
    by: &[ProofEdge],
    answers: impl Fn(&ProofEdge) -> bool,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked<bool> {
    meter.tick(cost::LOOK_UP * by.len())?;
    let cover: Vec<ProofLabel> =
        by.iter().filter(|answer| answers(answer)).map(|answer| answer.label).collect();
    Ok(labels.is_covered(edge.label, labels.guard_ids(&cover), meter)?)
}

/// The same states, with only the edges and initial states that lie on accepting runs.
fn useful_part(buchi: &Buchi<ProofLabel>) -> ProofGraph {
    let graph = &buchi.graph;
    let is_live = live_states(graph, buchi.required());
    let mut is_useful = Table::filled(graph.len(), false);
    let (_, useful) = graph.reachable_part(|state| is_live[state]);
    useful.iter().for_each(|&state| is_useful[state] = true);
    let mut part = graph.filter_map(|source, e| (is_useful[source] && is_useful[e.target]).then_some(e));
    part.initial.retain(|&state| is_useful[state]);
    part
}

/// Shows L(lower) ⊆ L(upper) by a simulation.
pub(super) fn check_link(
    [lower, upper]: [&Buchi<ProofLabel>; 2],
    table: &Numbers,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked {
    let (lower, upper) = (useful_part(lower), &upper.graph);
    let relation = Relation::new(table, &lower, upper)?;
    let mut is_initial = Table::filled(upper.len(), false);
    upper.initial.iter().for_each(|&state| is_initial[state] = true);
    for &p in &lower.initial {
        meter.tick(cost::VISIT * relation.above(p).len())?;
        let is_matched = relation.above(p).iter().any(|&q| is_initial[q]);
        require!(is_matched, "simulation start: initial state {p} is not matched by an initial state");
    }
    relation.check_steps(&lower, upper, labels, meter)
}

/// Checks the fair simulation, which shows L(p) ⊆ L(q) for each `[p, q, ranks...]` of the table. Returns, for each
/// state `p` of A, the states `q` that are listed with it.
pub(super) fn check_wins(
    table: &Numbers,
    left: &Buchi<ProofLabel>,
    right: &Buchi<ProofLabel>,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked<Lists<StateId, StateId>> {
    let mut ranks: Map<(StateId, StateId), &[u32]> = Map::default();
    let mut pairs = Vec::new();
    for entry in table.iter() {
        require!(
            entry.len() == 2 + right.mark_count,
            "form: a win needs two states, and a rank for each mark"
        );
        let pair =
            (id_among(entry[0], left.graph.len(), "state")?, id_among(entry[1], right.graph.len(), "state")?);
        require!(ranks.insert(pair, &entry[2..]).is_none(), "form: a win stands twice");
        pairs.push(pair);
    }
    for (entry, &(p, q)) in table.iter().zip(&pairs) {
        for (mark, &rank) in entry[2..].iter().enumerate() {
            for edge in left.graph.out(p) {
                // Until B takes the mark, the rank never rises, and it falls on each accepting edge of A.
                let answers = |answer: &ProofEdge| {
                    let may_wait =
                        |next: &[u32]| next[mark] < rank || next[mark] == rank && edge.marks.is_empty();
                    ranks
                        .get(&(edge.target, answer.target))
                        .is_some_and(|next| answer.marks.has(mark) || may_wait(next))
                };
                require!(
                    is_answered(edge, right.graph.out(q), answers, labels, meter)?,
                    "fair simulation: state {q} cannot answer the edge from {p} to {} and near mark {mark}",
                    edge.target
                );
            }
        }
    }
    Ok(Lists::grouped(left.graph.len(), pairs.iter().copied()))
}
