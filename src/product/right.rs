//! Prepares B for the subset construction: finds its SCCs, the states that accept every word, and the edges that can
//! matter to acceptance.

use std::cmp::Ordering;
use std::sync::Arc;

use super::order::Order;
use super::regions::Condition;
use crate::alphabet::diagrams::Diagram;
use crate::graph::components::Components;
use crate::graph::{Edge, Graph, StateId};
use crate::model::Explicit;
use crate::model::acceptance::MarkSetId;
use crate::model::vocabulary::GuardId;
use crate::support::table::Table;

pub(super) type RightEdge = Edge<Diagram, MarkSetId>;

/// B, without the edges that read no letter or lead to no accepting cycle.
pub(super) struct Right {
    pub(super) graph: Graph<Diagram, MarkSetId>,
    pub(super) condition: Arc<Condition>,
    pub(super) components: Components,
    /// Whether the acceptance condition can hold in the state's SCC.
    may_accept: Table<StateId, bool>,
    /// Whether the state has an accepting self-loop on all letters, and so accepts every word.
    pub(super) is_universal: Table<StateId, bool>,
    /// Whether `is_fact` holds for every edge. A certificate needs this, since it tells letters apart by all the guards
    /// of B that they enable.
    counts_every_edge: bool,
    pub(super) order: Option<Arc<Order>>,
}

impl Right {
    pub(super) fn new(
        automaton: &Explicit,
        guards: &Table<GuardId, Diagram>,
        order: Option<Arc<Order>>,
    ) -> Self {
        let (condition, whole) = (Condition::of(automaton), automaton.usable_graph());
        let components = Components::new(&whole);
        let accepting = condition.may_hold_in(&whole, &components);
        let may_accept = whole.states().map(|state| accepting[components.of(state)]).collect();
        let is_live = components.reaching(&whole, accepting);
        let mut graph = whole.filter_map(|_, edge| {
            is_live[components.of(edge.target)].then(|| edge.labelled(guards[edge.label]))
        });
        graph.initial.retain(|&state| is_live[components.of(state)]);
        let accepts_all = |state: StateId, edge: &RightEdge| {
            (edge.target, edge.label) == (state, Diagram::TRUE)
                && condition.is_possible_on([edge.marks].into_iter())
        };
        let is_universal = graph
            .states()
            .map(|state| graph.out(state).iter().any(|edge| accepts_all(state, edge)))
            .collect();
        Self {
            graph,
            condition: Arc::new(condition),
            components,
            may_accept,
            is_universal,
            counts_every_edge: false,
            order,
        }
    }

    pub(super) fn with_no_shortcut(self) -> Self {
        Self { is_universal: Table::filled(self.graph.len(), false), counts_every_edge: true, ..self }
    }

    /// Whether a subset that has `upper` can do without `lower`.
    ///
    /// An accepting run can move over to a state that simulates its own, but only finitely often. So `upper` must be in
    /// a later SCC than `lower`, or in the same SCC if no run accepts there.
    pub(super) fn stands_in_for(&self, upper: StateId, lower: StateId, order: &Order) -> bool {
        match self.components.of(upper).cmp(&self.components.of(lower)) {
            Ordering::Less => order.simulation.holds(lower, upper),
            Ordering::Equal => !self.may_accept[lower] && order.prefers(upper, lower),
            Ordering::Greater => false,
        }
    }

    /// Whether the choice of minimal letters must consider this edge itself, and not only the state that it leads to.
    /// That is so for the edges that an accepting run may take infinitely often.
    pub(super) fn is_fact(&self, source: StateId, edge: &RightEdge) -> bool {
        self.counts_every_edge || self.may_accept[source] && self.components.is_inner(source, edge)
    }
}
