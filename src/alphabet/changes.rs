//! Renames the variables of guards, or hides variables by existential quantification.

use super::diagrams::{Decision, Diagram, Diagrams, Operator};
use crate::model::expression::Variable;
use crate::model::guard::Renaming;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::meter::{Meter, cost};

pub(crate) enum Change<'c> {
    /// Replaces each variable by its image. Two variables may have the same image.
    Substitute(&'c Renaming),
    /// Quantifies these variables existentially. They must be sorted.
    Hide(&'c [Variable]),
}

/// Applies one change to many guards. The result for each BDD node is cached, so shared nodes are changed only once.
pub(crate) struct Changer<'c> {
    change: Change<'c>,
    results: Map<Diagram, Diagram>,
}

impl<'c> Changer<'c> {
    pub(crate) fn new(change: Change<'c>) -> Self {
        Self { change, results: Map::default() }
    }

    fn known(&self, guard: Diagram) -> Option<Diagram> {
        let stays = !guard.is_decision() || matches!(self.change, Change::Hide([]));
        if stays { Some(guard) } else { self.results.get(&guard).copied() }
    }

    pub(crate) fn apply(
        &mut self,
        guard: Diagram,
        diagrams: &mut Diagrams,
        meter: &mut Meter,
    ) -> Result<Diagram> {
        let mut pending = Vec::new();
        loop {
            let node = pending.last().copied().unwrap_or(guard);
            if let Some(result) = self.known(node) {
                if pending.pop().is_none() {
                    return Ok(result);
                }
                continue;
            }
            let Decision { variable, sides } = diagrams.decision(node);
            let [Some(low), Some(high)] = sides.map(|side| self.known(side)) else {
                pending.extend(sides);
                continue;
            };
            meter.tick(cost::DIAGRAM_NODE)?;
            let result = match self.change {
                Change::Substitute(renaming) => choice(renaming[variable], [low, high], diagrams, meter)?,
                Change::Hide(hidden) if hidden.binary_search(&variable).is_ok() => {
                    diagrams.combine(Operator::Or, low, high, meter)?
                }
                Change::Hide(_) => diagrams.decide(variable, [low, high]),
            };
            self.results.insert(node, result);
        }
    }
}

/// If-then-else: `high` where the variable holds, and `low` elsewhere. Unlike in `Diagrams::decide`, the variable need
/// not come before those of `low` and `high`.
fn choice(
    variable: Variable,
    [low, high]: [Diagram; 2],
    diagrams: &mut Diagrams,
    meter: &mut Meter,
) -> Result<Diagram> {
    if [low, high].iter().all(|&side| variable < diagrams.decision(side).variable) {
        return Ok(diagrams.decide(variable, [low, high]));
    }
    let holds = diagrams.decide(variable, [Diagram::FALSE, Diagram::TRUE]);
    let if_true = diagrams.combine(Operator::And, high, holds, meter)?;
    let if_false = diagrams.combine(Operator::AndNot, low, holds, meter)?;
    diagrams.combine(Operator::Or, if_true, if_false, meter)
}
