//! Reduces a component by trimming, bisimulation and simulation, all of which preserve its language.

use super::composer::{Component, Composer};
use crate::alphabet::classes;
use crate::alphabet::diagrams::Diagram;
use crate::graph::quotient::join_parallel;
use crate::graph::{Graph, MarkMask, StateId};
use crate::reduce::{self, Direction, bisimulation};
use crate::support::error::{Error, Result};
use crate::support::meter::{Meter, TURN};
use crate::support::settings::Technique;
use crate::support::step::finish;
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

/// Simulation takes quadratic time, and on larger components it costs more than it saves.
const MOST_SIMULATED_STATES: usize = 512;
/// A simulation is given up after this many steps for each state and edge.
const SIMULATION_STEPS: usize = 1000;
/// The turns that a simulation gets on top of that, however small the component is.
const SIMULATION_TURNS: usize = 4;

impl Composer<'_> {
    pub(super) fn shrunk(&mut self, buchi: &Buchi<Diagram>) -> Result<Component> {
        self.meter.tick(8 * buchi.graph.pass_cost())?;
        let mut buchi = buchi.trimmed().0;
        if !self.settings.uses(Technique::ReducedPieces) {
            return Ok(self.component(buchi));
        }
        if buchi.mark_count > 1 {
            buchi = buchi.with_fewest_marks().trimmed().0;
        }
        buchi.graph = self.bisimulation_quotient(&buchi.graph)?;
        let component = self.component(buchi);
        match component.buchi.graph.len() {
            2..=MOST_SIMULATED_STATES => self.simulation_quotient(&component),
            _ => Ok(component),
        }
    }

    fn bisimulation_quotient(
        &mut self,
        graph: &Graph<Diagram, MarkMask>,
    ) -> Result<Graph<Diagram, MarkMask>> {
        let Self { diagrams, meter, .. } = self;
        let mut union = |labels: &[Diagram], meter: &mut Meter| diagrams.any(labels.to_vec(), meter);
        let signature = |state, block_of: &Table<StateId, _>, row: &mut Vec<_>, meter: &mut Meter| {
            row.extend(graph.out(state).iter().map(|edge| edge.to(block_of[edge.target])));
            join_parallel(row, &mut union, meter)
        };
        let none_distinguished = Table::filled(graph.len(), false);
        let representative =
            finish(bisimulation::refine(&graph.reversed(), &none_distinguished, signature, meter))?;
        Ok(finish(graph.quotient(&representative, union, meter))?.graph)
    }

    fn simulation_quotient(&mut self, component: &Component) -> Result<Component> {
        let (vocabulary, buchi) = self.exported(component, &component.support)?;
        let turns = SIMULATION_TURNS + SIMULATION_STEPS * component.size() / TURN;
        let directions = &[Direction::Forward];
        let (guards, buchi) =
            reduce::reduced(&vocabulary, &buchi, directions, turns, classes::IMPATIENT, &mut self.meter)?;
        let guards = guards.ok_or_else(|| Error::internal("a component has letters"))?;
        let buchi = self.imported(&guards, &buchi, &component.support);
        Ok(self.component(buchi))
    }
}
