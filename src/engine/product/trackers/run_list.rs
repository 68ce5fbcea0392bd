//! For parts that leave a run no choice: list the runs by age, and judge each place by the negated formula.
//!
//! Of two runs that meet, the older stands for both. A run only moves up the list, so one that stays in the part
//! keeps one place from some time on, and that place shows its marks. For a deterministic B the list has one
//! place, which is empty once the run has died: that is B with a sink, under its negated formula.

use std::sync::Arc;

use super::tracker::Construction;
use super::view::View;
use crate::engine::product::regions::Condition;
use crate::graph::StateId;
use crate::logic::acceptance::{Atom, Formula, Mark, Term};
use crate::support::id::Id;

/// Each place has one mark that says that its run has kept it, and then a copy of B's marks.
pub(crate) struct RunList {
    /// When a run accepts.
    formula: Formula,
    right: Arc<Condition>,
}

impl RunList {
    pub(crate) fn new(formula: Formula, right: &Arc<Condition>) -> Self {
        Self { formula, right: right.clone() }
    }

    fn marks_per_place(&self) -> usize {
        1 + self.right.mark_count
    }
}

impl Construction for RunList {
    /// The state of each run, oldest first.
    type State = Vec<StateId>;

    fn step(&mut self, runs: &Self::State, view: &View, marks: &mut Vec<Mark>) -> Self::State {
        debug_assert!(view.is_deterministic);
        let (mut next, mut is_listed) = (Vec::new(), vec![false; view.present.len()]);
        for (place, &state) in runs.iter().enumerate() {
            let Some(edge) = view.out(state).next() else { continue };
            if std::mem::replace(&mut is_listed[edge.target], true) {
                continue;
            }
            if next.len() == place {
                let kept = Mark::new(place * self.marks_per_place());
                marks.push(kept);
                marks.extend(self.right.mark_sets[edge.marks].iter().map(|mark| kept.plus(1 + mark.index())));
            }
            next.push(view.present[edge.target]);
        }
        next.extend(
            view.present.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed).map(|(state, _)| state),
        );
        next
    }

    fn rejection(&self, seen: &[Mark]) -> Formula {
        let rejects = |&kept: &Mark| {
            let changes = Formula::leaf(Term::Inf(Atom { mark: kept, negated: true }));
            Formula::any(vec![changes, self.formula.negated().shifted(kept.index() + 1)])
        };
        Formula::all(
            seen.iter().filter(|mark| mark.index() % self.marks_per_place() == 0).map(rejects).collect(),
        )
    }
}
