//! Hides from A's guards the propositions that some obligations never read, for the lazy product.
//!
//! The obligations are those of one way for B to reject, such as the negation of one conjunct. The complement of B
//! computes its moves once for each distinct guard of A, and few distinct guards remain if the obligations read few
//! propositions. Hiding only adds letters to a guard, so a product that has no counterexample with the new guards has
//! none with the old.
//!
//! `reduce::projection` does the same for a small automaton B, on a copy of A.

use super::diagrams::{Decision, Diagram, Diagrams, Operator};
use crate::model::guard::Proposition;
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Up to this many guards, finding the moves for all of them costs less than a second search, which is needed whenever
/// the projected product has a counterexample.
const FEW_GUARDS: usize = 32;
/// Hiding can make a BDD far larger, so it may make only this many nodes for each node of the original guards.
const FUEL_PER_DECISION: usize = 4;

/// A's guards, prepared for projection onto one set of variables after another.
pub(crate) struct Projector {
    guards: Table<GuardId, Diagram>,
    /// The BDD nodes of all guards, each after its children.
    decisions: Vec<Diagram>,
    /// Scratch: the projection of each decision.
    images: Table<Diagram, Diagram>,
}

impl Projector {
    /// `None` if the guards are so few that projection is not worth trying.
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

    /// Whether a projection is worth its cost, given how many edges the last search followed. A projection visits all
    /// guards, whereas a search that ends near the initial state sees few of them.
    pub(crate) fn is_repaid_by(&self, edges_followed: usize) -> bool {
        2 * edges_followed >= self.guards.len()
    }

    /// The guards with all variables but the `kept` ones hidden. `None` if that takes too long, or does not at least
    /// halve the number of guards.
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
