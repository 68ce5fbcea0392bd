//! The obligations on simulations: the links of the chain, the order on B, and the fair simulation.

use super::codec::Table;
use super::labels::Labels;
use super::{Checked, in_range, require};
use crate::normalize::Buchi;
use crate::support::Map;
use crate::support::budget::Meter;
use crate::support::cycles::live_states;
use crate::support::graph::{Edge, Graph};

/// For each state, the states above it.
pub(super) struct Relation(Table);

impl Relation {
    pub(super) fn new(table: Table, lower: &Graph, upper: &Graph) -> Checked<Self> {
        require!(table.len() == lower.len(), "form: a relation needs one list for each state");
        require!(table.iter().all(<[u32]>::is_sorted), "form: a relation's lists must be sorted");
        in_range(table.items(), upper.len(), "state")?;
        Ok(Self(table))
    }

    pub(super) fn above(&self, state: u32) -> &[u32] {
        &self.0[state]
    }

    fn holds(&self, lower: u32, upper: u32) -> bool {
        self.above(lower).binary_search(&upper).is_ok()
    }

    /// Each edge of a lower state is answered, letter for letter and mark for mark, into the relation.
    /// If both graphs are one, a state is above itself without saying so.
    pub(super) fn check_steps(
        &self,
        lower: &Graph,
        upper: &Graph,
        labels: &mut Labels,
        meter: &mut Meter,
    ) -> Checked {
        let is_order = std::ptr::eq(lower, upper);
        for (p, edge) in lower.sourced_edges() {
            for &q in self.above(p) {
                let answers = |answer: &Edge| {
                    let is_above =
                        self.holds(edge.target, answer.target) || is_order && edge.target == answer.target;
                    is_above && edge.marks & !answer.marks == 0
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
    edge: &Edge,
    by: &[Edge],
    answers: impl Fn(&Edge) -> bool,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked<bool> {
    meter.tick(by.len())?;
    let cover: Vec<u32> = by.iter().filter(|answer| answers(answer)).map(|answer| answer.label).collect();
    Ok(labels.is_covered(edge.label, labels.places_of(&cover), meter)?)
}

/// The same states, with only the edges and initial states that lie on accepting runs.
fn useful_part(buchi: &Buchi) -> Graph {
    let graph = &buchi.graph;
    let is_live = live_states(graph, buchi.all_marks());
    let mut is_useful = vec![false; graph.len()];
    let (_, useful) = graph.reachable_part(|state| is_live[state as usize]);
    useful.iter().for_each(|&state| is_useful[state as usize] = true);
    let mut part = graph
        .filter_map(|source, e| (is_useful[source as usize] && is_useful[e.target as usize]).then_some(e));
    part.initial.retain(|&state| is_useful[state as usize]);
    part
}

/// Shows L(lower) ⊆ L(upper) by a simulation.
pub(super) fn check_link(
    [lower, upper]: [&Buchi; 2],
    table: Table,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked {
    let (lower, upper) = (useful_part(lower), &upper.graph);
    let relation = Relation::new(table, &lower, upper)?;
    let mut is_initial = vec![false; upper.len()];
    upper.initial.iter().for_each(|&state| is_initial[state as usize] = true);
    for &p in &lower.initial {
        let is_matched = relation.above(p).iter().any(|&q| is_initial[q as usize]);
        require!(is_matched, "simulation start: initial state {p} is not matched by an initial state");
    }
    relation.check_steps(&lower, upper, labels, meter)
}

/// Shows L(p) ⊆ L(q) for each `[p, q, ranks...]` of the table, and returns the `q`s of each `p`.
pub(super) fn check_wins(
    table: &Table,
    left: &Buchi,
    right: &Buchi,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Checked<Table> {
    let mut ranks: Map<(u32, u32), &[u32]> = Map::default();
    for entry in table.iter() {
        require!(
            entry.len() == 2 + right.mark_count as usize,
            "form: a win needs two states, and a rank for each mark"
        );
        in_range(&entry[..1], left.graph.len(), "state")?;
        in_range(&entry[1..2], right.graph.len(), "state")?;
        require!(ranks.insert((entry[0], entry[1]), &entry[2..]).is_none(), "form: a win stands twice");
    }
    for entry in table.iter() {
        let (p, q) = (entry[0], entry[1]);
        for (mark, &rank) in entry[2..].iter().enumerate() {
            for edge in left.graph.out(p) {
                // Until B takes the mark, the rank never rises, and it falls on each accepting edge of A.
                let answers = |answer: &Edge| {
                    let may_wait = |next: &[u32]| next[mark] < rank || next[mark] == rank && edge.marks == 0;
                    ranks
                        .get(&(edge.target, answer.target))
                        .is_some_and(|next| answer.marks >> mark & 1 == 1 || may_wait(next))
                };
                require!(
                    is_answered(edge, right.graph.out(q), answers, labels, meter)?,
                    "fair simulation: state {q} cannot answer the edge from {p} to {} and near mark {mark}",
                    edge.target
                );
            }
        }
    }
    Ok(Table::grouped(left.graph.len(), table.iter().map(|entry| (entry[0], entry[1]))))
}
