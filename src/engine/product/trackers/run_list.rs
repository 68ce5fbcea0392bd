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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Edge;
    use crate::graph::components::live_states;
    use crate::graph::{Graph, MarkMask};
    use crate::logic::acceptance::MarkSetId;
    use crate::support::id::ids;
    use crate::support::lists::distinct;

    /// Runs enter at every state and step. A whole search would hide a fault here behind another counterexample.
    #[test]
    fn list_rejects_a_period_iff_no_run_accepts_it() {
        const STATES: usize = 4;
        let mark_sets = [None, Some(Mark::FIRST)].into_iter().collect();
        let right = Arc::new(Condition::new(Formula::generalized_buchi(1), mark_sets, 1));
        for seed in 0..500 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (period, mut runs, mut views) = (rng.usize(1..4), Graph::default(), Vec::new());
            for position in 0..period {
                let mut edges = Vec::new();
                for source in ids::<StateId>(STATES) {
                    let (target, is_marked) = (StateId::new(rng.usize(..STATES)), rng.bool());
                    let edge = (rng.u8(..4) > 0).then_some(Edge {
                        target,
                        marks: MarkSetId::new(is_marked.into()),
                        label: (),
                    });
                    let next = target.plus((position + 1) % period * STATES);
                    runs.rows
                        .push_all(edge.map(|edge| edge.to(next).marked(MarkMask::BUCHI.when(is_marked))));
                    edges.extend(edge.map(|edge| (source, edge)));
                }
                views.push(View::new(edges, ids(STATES).collect()));
            }
            let (mut list, mut state, mut steps) =
                (RunList::new(right.formula.clone(), &right), Vec::new(), Vec::new());
            for view in views.iter().cycle().take(100 * period) {
                let mut marks = Vec::new();
                state = list.step(&state, view, &mut marks);
                steps.push(marks);
            }
            let recurring = &steps[50 * period..];
            let rejection = list.rejection(&distinct(recurring.concat()));
            let rejects = rejection.holds(|atom| recurring.iter().any(|marks| atom.covers(marks)));
            assert_eq!(rejects, !live_states(&runs, MarkMask::BUCHI).contains(&true), "seed {seed}");
        }
    }
}
