//! The *system*: the nondeterministic automaton whose edges the search follows one by one.
//!
//! Usually this is A. An alternating A goes into the tableau instead, and the system then accepts every word.

use std::sync::OnceLock;

use super::regions::Condition;
use crate::alphabet::diagrams::Diagram;
use crate::graph::StateId;
use crate::graph::components::Components;
use crate::model::Explicit;
use crate::model::vocabulary::GuardId;
use crate::support::meter::Meter;
use crate::support::table::Table;

pub(super) struct System<'a> {
    /// Not alternating. It is never copied, since it can be very large.
    pub(super) automaton: &'a Explicit,
    pub(super) guards: Table<GuardId, Diagram>,
    /// Once the system is trimmed, false for the states that reach no accepting cycle.
    is_live: OnceLock<Table<StateId, bool>>,
}

impl<'a> System<'a> {
    pub(super) fn new(automaton: &'a Explicit, guards: Table<GuardId, Diagram>) -> Self {
        Self { automaton, guards, is_live: OnceLock::new() }
    }

    /// True only if the state accepts no word, so that no counterexample passes through it.
    #[inline]
    pub(super) fn is_dead(&self, state: StateId) -> bool {
        self.is_live.get().is_some_and(|is_live| !is_live[state])
    }

    pub(super) fn trim(&self, meter: &mut Meter) {
        self.is_live.get_or_init(|| {
            let graph = self.automaton.usable_graph();
            meter.charge(4 * graph.pass_cost());
            let components = Components::new(&graph);
            let may_accept = Condition::of(self.automaton).may_hold_in(&graph, &components);
            let is_live = components.reaching(&graph, may_accept);
            graph.states().map(|state| is_live[components.of(state)]).collect()
        });
    }
}
