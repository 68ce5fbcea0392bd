//! The minterm classes of the guards that leave a subset of B, for a product that also has obligations.
//!
//! All letters of a class take the same edges of B. So within a class, the tableau may choose whichever letters suit
//! its obligations, without regard to B, and no counterexample is lost.

use std::sync::Arc;

use super::subsets::{StepId, Subset, Subsets};
use crate::alphabet::diagrams::{Diagram, Diagrams, Operator};
use crate::alphabet::growing::Alphabet;
use crate::alphabet::walk::letter_of;
use crate::support::error::Result;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};

/// Computing the classes of a subset may take this many BDD nodes, plus `FUEL_PER_GUARD` for each guard.
const FUEL: usize = 1 << 13;
const FUEL_PER_GUARD: usize = 1 << 7;

/// The letters of each class, and the step of the subset construction on one of those letters.
pub(super) type Classes = Arc<[(Diagram, StepId)]>;

/// The classes of a subset, ordered by the size of the subset that they lead to, smallest first. Classes that lead to a
/// state that accepts every word are left out. `None` if there are too many to compute.
pub(super) async fn classes(
    subset: Subset,
    subsets: &mut Subsets,
    alphabet: &mut Alphabet,
    meter: &mut Meter<'_>,
) -> Result<Option<Classes>> {
    let guards = distinct(subsets.edges(subset).map(|edge| edge.label));
    let mut partition =
        Partition { classes: Vec::new(), rest: Diagram::TRUE, fuel: FUEL + FUEL_PER_GUARD * guards.len() };
    for &guard in &guards {
        let fuel_before = partition.fuel;
        let is_split = partition.split(guard, &mut alphabet.diagrams).is_some();
        meter.charge(cost::DIAGRAM_NODE * (1 + fuel_before - partition.fuel));
        meter.pause().await?;
        if !is_split {
            return Ok(None);
        }
    }
    let mut classes = Vec::new();
    for class in
        partition.classes.into_iter().chain([partition.rest]).filter(|&class| class != Diagram::FALSE)
    {
        let letter = alphabet.letters.intern(&letter_of(alphabet.diagrams.first_letter(class)));
        classes.extend(subsets.step(subset, letter, alphabet).map(|step| (class, step)));
        meter.charge(4 * cost::LOOK_UP + cost::VISIT * guards.len());
        meter.pause().await?;
    }
    classes.sort_by_key(|&(_, step)| subsets.sets.len(subsets.step_targets[step]));
    Ok(Some(classes.into()))
}

struct Partition {
    classes: Vec<Diagram>,
    /// The letters that satisfy none of the guards so far.
    rest: Diagram,
    fuel: usize,
}

impl Partition {
    /// `None` if the fuel runs out.
    fn split(&mut self, guard: Diagram, diagrams: &mut Diagrams) -> Option<()> {
        let fuel = &mut self.fuel;
        let new = diagrams.combine_within(Operator::And, guard, self.rest, fuel)?;
        self.rest = diagrams.combine_within(Operator::AndNot, self.rest, guard, fuel)?;
        // A guard that is disjoint from all earlier guards, as in a deterministic state, splits no class.
        let known = if new == guard { 0 } else { self.classes.len() };
        for index in 0..known {
            *fuel = fuel.checked_sub(1)?;
            let class = self.classes[index];
            let inside = diagrams.combine_within(Operator::And, class, guard, fuel)?;
            if inside != Diagram::FALSE && inside != class {
                self.classes[index] = diagrams.combine_within(Operator::AndNot, class, guard, fuel)?;
                self.classes.push(inside);
            }
        }
        self.classes.extend((new != Diagram::FALSE).then_some(new));
        Some(())
    }
}
