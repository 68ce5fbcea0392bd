//! Direct simulation on B as it was read, under any acceptance condition. It keeps subsets and Safra trees small.
//!
//! The condition is reduced to a mask on each edge, with one bit for each atom. The bit is set if the edge is good for
//! the atom: it belongs to an `Inf`, or does not belong to a `Fin`. A run that has, at each step, at least the bits of
//! an accepting run accepts too. Edges that no accepting run takes infinitely often get no bits, so they are easier to
//! simulate.

use super::regions::Condition;
use crate::alphabet::classes;
use crate::alphabet::labels::Labels;
use crate::graph::components::Components;
use crate::graph::{MarkMask, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Mark, MarkSetId};
use crate::model::vocabulary::Joint;
use crate::reduce::{Preorder, forward_simulation};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::table::Table;

pub(crate) struct Order {
    pub(super) simulation: Preorder,
    /// For each state, the states that it simulates, itself included.
    pub(super) below: Preorder,
}

impl Order {
    /// `None` if no state simulates another, or the automaton is too large to tell.
    pub(crate) async fn of(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        Self::new(automaton, false, meter).await
    }

    /// The simulation that the verifier can check on a normal form, in which the marks of edges between SCCs count too.
    pub(super) async fn with_all_marks(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        Self::new(automaton, true, meter).await
    }

    async fn new(automaton: &Explicit, keeps_all_marks: bool, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let mark_polarities = automaton.acceptance.mark_polarities();
        if automaton.is_alternating()
            || mark_polarities.len() > MarkMask::CAPACITY
            || automaton.state_count() > Preorder::MOST_STATES
        {
            return Ok(None);
        }
        meter.charge(8 * automaton.graph.pass_cost());
        meter.pause().await?;
        let bits = |marks: &[Mark]| {
            (0..mark_polarities.len())
                .filter(|&bit| marks.contains(&mark_polarities[bit].0) == mark_polarities[bit].1)
                .collect()
        };
        let masks: Table<MarkSetId, MarkMask> = automaton.mark_sets.iter().map(bits).collect();
        let graph = automaton.usable_graph();
        let components = Components::new(&graph);
        let may_accept = Condition::of(automaton).may_hold_in(&graph, &components);
        let graph = graph.filter_map(|source: StateId, edge| {
            Some(edge.marked(masks[edge.marks].when(
                keeps_all_marks || may_accept[components.of(source)] && components.is_inner(source, &edge),
            )))
        });
        let (mut labels, of_guard) =
            Labels::new(&Joint::new(&[&automaton.vocabulary])?, classes::IMPATIENT, meter).await?;
        let graph = labels.relabel(&graph, &of_guard[0], meter).await?;
        let simulation = forward_simulation(&graph, &mut labels, meter).await?;
        let simulation = simulation.filter(|simulation| simulation.strict_pairs().next().is_some());
        Ok(simulation.map(|simulation| Self { below: simulation.reversed(), simulation }))
    }

    /// Whether `upper` simulates `lower` and may replace it. Of two equivalent states, only the one with the smaller id
    /// may replace the other, so that one of them is always kept.
    pub(super) fn prefers(&self, upper: StateId, lower: StateId) -> bool {
        self.simulation.holds(lower, upper) && (upper < lower || !self.simulation.holds(upper, lower))
    }
}
