//! Direct simulation on B as it was read, under any formula, which keeps subsets and trees small.
//!
//! An edge gets a bit for each atom of the formula on which it does well: it is in an `Inf`, or not in a `Fin`. A run
//! with at least the bits of an accepting run, step by step, accepts too. Edges that no accepting run takes for ever
//! get no bits.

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
    /// For each state, those that it simulates, itself included.
    pub(super) below: Preorder,
}

impl Order {
    /// `None` if no state simulates another, or the automaton is too large to tell.
    pub(crate) async fn of(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        Self::new(automaton, false, meter).await
    }

    /// The order that a verifier can check on a normal form, where edges between SCCs have marks too.
    pub(super) async fn with_all_marks(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        Self::new(automaton, true, meter).await
    }

    async fn new(automaton: &Explicit, keeps_all_marks: bool, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let wishes = automaton.acceptance.wishes();
        if automaton.is_alternating()
            || wishes.len() > MarkMask::CAPACITY
            || automaton.state_count() > Preorder::MOST_STATES
        {
            return Ok(None);
        }
        meter.charge(8 * automaton.graph.pass_cost());
        meter.pause().await?;
        let bits = |marks: &[Mark]| {
            (0..wishes.len()).filter(|&bit| marks.contains(&wishes[bit].0) == wishes[bit].1).collect()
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

    /// Whether `upper` can stand in for another state `lower`. Of two equivalent states, the first does.
    pub(super) fn prefers(&self, upper: StateId, lower: StateId) -> bool {
        self.simulation.holds(lower, upper) && (upper < lower || !self.simulation.holds(upper, lower))
    }
}
