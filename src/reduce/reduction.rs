//! Shrinks one automaton without changing its language, by repeated passes of bisimulation and direct simulation.
//!
//! Each pass computes a relation, merges and prunes by it, and then drops the states that lie on no accepting run. Each
//! change can be recorded, so that a certificate can show that it keeps the language.

use std::sync::Arc;

use super::oriented::{Direction, Oriented};
use super::preorder::Preorder;
use super::{bisimulation, pruning, simulation};
use crate::alphabet::labels::{Label, Labels};
use crate::graph::StateId;
use crate::graph::components::live_states;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

/// One reduction, with the evidence that it keeps the language.
pub(crate) struct Change {
    pub(crate) result: Buchi<Label>,
    /// The new state of each old state, unless that is dropped.
    pub(crate) image: Table<StateId, Option<StateId>>,
    /// The simulation on the old states, if the change was made by one. Merging bisimilar states and trimming need
    /// none.
    pub(crate) order: Option<Preorder>,
}

/// An automaton that is being reduced, with the state of that work.
#[derive(Clone)]
pub(crate) struct Reduction {
    pub(crate) automaton: Buchi<Label>,
    /// A forward simulation on `automaton` in which no two states are equivalent, if such a simulation is known.
    pub(crate) order: Option<Preorder>,
    /// Every change so far, if changes are recorded. A certificate can express only forward changes.
    pub(crate) record: Option<Vec<Arc<Change>>>,
    /// How many changes there have been.
    pub(crate) changes: usize,
    /// The passes that are not to be run again for the present, since they would change nothing or too little.
    idle: Vec<(Pass, Direction)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Takes nearly linear time, so it is run first.
    Bisimulation,
    Simulation,
}

impl Reduction {
    pub(crate) fn new(automaton: Buchi<Label>, is_recorded: bool) -> Self {
        Self { automaton, order: None, record: is_recorded.then(Vec::new), changes: 0, idle: Vec::new() }
    }

    /// Notes that a pass has just been run elsewhere, so it is skipped until other passes have changed the automaton
    /// enough.
    pub(crate) fn skip_at_first(&mut self, pass: Pass, direction: Direction) {
        self.idle.push((pass, direction));
    }

    /// Runs passes, up to the `strongest`, until they stop making progress. They are repeated because each can open the
    /// way for the others. If the future is dropped half way, the results of the finished passes are kept.
    pub(crate) async fn run(
        &mut self,
        strongest: Pass,
        directions: &[Direction],
        labels: &mut Labels,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let mut all: Vec<_> = directions.iter().map(|&direction| (Pass::Bisimulation, direction)).collect();
        all.extend(directions.iter().map(|&direction| (strongest, direction)));
        while let Some(&(pass, direction)) = all.iter().find(|next| !self.idle.contains(next)) {
            let states = self.automaton.graph.len();
            if self.run_pass(pass, direction, labels, meter).await? {
                // Late rounds gain a state or two for the price of a whole simulation. So the other passes are repeated
                // only if more than a sixteenth of the states are gone. Forward simulation is also repeated if the
                // change has left no `order`.
                let has_shrunk_enough = self.automaton.graph.len() * 16 < states * 15;
                let has_lost_order = self.order.is_none();
                self.idle.retain(|&idle| {
                    !(has_shrunk_enough || has_lost_order && idle == (Pass::Simulation, Direction::Forward))
                });
            }
            self.idle.push((pass, direction));
        }
        Ok(())
    }

    /// Returns whether the automaton has changed.
    async fn run_pass(
        &mut self,
        pass: Pass,
        direction: Direction,
        labels: &mut Labels,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        meter.charge(2 * self.automaton.graph.pass_cost());
        meter.pause().await?;
        let (forward, reversed) = (&self.automaton.graph, self.automaton.graph.reversed());
        let oriented = match direction {
            Direction::Forward => Oriented { graph: forward, reversed: &reversed, direction },
            Direction::Backward => Oriented { graph: &reversed, reversed: forward, direction },
        };
        let (representatives, order) = match pass {
            Pass::Bisimulation => (bisimulation::representatives(oriented, labels, meter).await?, None),
            Pass::Simulation => match simulation::greatest(oriented, labels, meter).await? {
                Some(order) => (order.representatives(), Some(order)),
                None => return Ok(false),
            },
        };
        let Some((graph, image)) =
            pruning::reduced(oriented, &representatives, order.as_ref(), labels, meter).await?
        else {
            if direction == Direction::Forward && order.is_some() {
                self.order = order;
            }
            return Ok(false);
        };
        let result = Buchi { graph, mark_count: self.automaton.mark_count };
        self.apply(direction, Change { result, image: image.iter().copied().map(Some).collect(), order });
        self.trim();
        Ok(true)
    }

    /// Pruning can leave states that lie on no accepting run.
    fn trim(&mut self) {
        let graph = &self.automaton.graph;
        let is_live = live_states(graph, self.automaton.required());
        let (part, origin) = graph.reachable_part(|state| is_live[state]);
        if part.len() < graph.len() {
            let mut image = Table::filled(graph.len(), None);
            origin.entries().for_each(|(new, &old)| image[old] = Some(new));
            let result = Buchi { graph: part, mark_count: self.automaton.mark_count };
            self.apply(Direction::Forward, Change { result, image, order: None });
        }
    }

    fn apply(&mut self, direction: Direction, change: Change) {
        // A forward change keeps each state's future, so the simulation carries over to the new states. It is dropped
        // if bisimulation has merged states, which it need not treat as equivalent.
        let states = change.result.graph.len();
        let merges_unordered = change.order.is_none() && change.image.iter().flatten().count() > states;
        let order = change.order.as_ref().or(self.order.as_ref());
        let order = order.filter(|_| direction == Direction::Forward && !merges_unordered);
        self.order = order.map(|order| order.mapped(&change.image, states));
        self.changes += 1;
        match &mut self.record {
            Some(record) => {
                self.automaton = change.result.clone();
                record.push(Arc::new(change));
            }
            None => self.automaton = change.result,
        }
    }
}
