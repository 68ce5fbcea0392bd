//! Hides from the system the propositions that one way for B to reject never reads.
//!
//! The complement finds its moves once for each guard, and a requirement that reads few propositions leaves few guards.
//! Each guard only gains letters, so a product that has no counterexample with the new guards has none with the old.
//!
//! `reduce::projection` does the like for a factor, on a copy of the system.

use super::diagrams::{Decision, Diagram, Diagrams, Operator};
use crate::model::guard::Proposition;
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Up to this many guards, finding moves costs less than to search twice for a counterexample.
const FEW_GUARDS: usize = 32;
/// Hiding can make a BDD far larger, so it may visit only this many nodes for each of the guards' own.
const FUEL_PER_DECISION: usize = 4;

/// The system's guards, ready for one projection after another.
pub(crate) struct Projector {
    guards: Table<GuardId, Diagram>,
    /// Those of all guards, each after its sides.
    decisions: Vec<Diagram>,
    /// Scratch: the projection of each decision.
    images: Table<Diagram, Diagram>,
}

impl Projector {
    /// `None` if the guards are few as they are.
    pub(crate) fn new(
        guards: &Table<GuardId, Diagram>,
        diagrams: &Diagrams,
        meter: &mut Meter,
    ) -> Option<Self> {
        if guards.len() <= FEW_GUARDS {
            return None;
        }
        let decisions = diagrams.decisions_in(guards.iter().copied().collect());
        meter.charge(cost::LOOK_UP * decisions.len());
        let mut images = Table::filled(diagrams.len(), Diagram::FALSE);
        images[Diagram::TRUE] = Diagram::TRUE;
        Some(Self { guards: guards.clone(), decisions, images })
    }

    /// A projection passes over all guards, which a search that ends near the start never sees.
    pub(crate) fn is_repaid_by(&self, edges_followed: usize) -> bool {
        2 * edges_followed >= self.guards.len()
    }

    /// The guards over the `kept` variables alone. `None` if that takes long, or does not halve the distinct ones.
    pub(crate) async fn onto(
        &mut self,
        kept: &Set<Proposition>,
        diagrams: &mut Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Table<GuardId, Diagram>>> {
        let mut fuel = FUEL_PER_DECISION * self.decisions.len();
        for &diagram in &self.decisions {
            let Decision { variable, sides } = diagrams.decision(diagram);
            let [low, high] = sides.map(|side| self.images[side]);
            let image = match kept.contains(&variable) {
                true => Some(diagrams.decide(variable, [low, high])),
                false => diagrams.combine_within(Operator::Or, low, high, &mut fuel),
            };
            let Some(image) = image else { return Ok(None) };
            self.images[diagram] = image;
            meter.charge(cost::LOOK_UP);
            meter.pause().await?;
        }
        let projected: Table<GuardId, Diagram> =
            self.guards.iter().map(|&guard| self.images[guard]).collect();
        let distinct: Set<Diagram> = projected.iter().copied().collect();
        Ok((2 * distinct.len() <= projected.len()).then_some(projected))
    }
}
