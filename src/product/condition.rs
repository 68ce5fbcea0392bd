//! The acceptance condition that a cycle of the product must meet to be a counterexample, before any Safra automaton is
//! added. It joins the conditions of A and of the tableau and, where B has a single run, the negation of B's.

use super::complement::{Complement, Means};
use super::regions::Condition;
use crate::model::Explicit;
use crate::model::acceptance::{Acceptance, MarkSetId};
use crate::support::id::Id;
use crate::support::settings::Technique;

/// The marks of an edge of the product, by where they come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EdgeKind {
    pub(super) system: MarkSetId,
    /// The groups of obligations that the edge leaves unfulfilled.
    pub(super) unfulfilled: MarkSetId,
    /// The marks of B's edge, if B's subset has one state both before and after the step.
    pub(super) right: Option<MarkSetId>,
}

/// The system and the tableau must both accept. If B's subset has one state on all of these edges, they spell out a run
/// of B, and that run must reject. A deterministic B needs no other complementation.
pub(super) fn condition(kinds: &[EdgeKind], system: &Explicit, complement: &mut Complement) -> Condition {
    let (tableau, right) = (&complement.tableau, &complement.subsets.right.condition);
    let (first_group, first_of_right) = (system.mark_count, system.mark_count + tableau.group_count());
    let shows_run = complement.settings.uses(Technique::Deterministic)
        && !kinds.is_empty()
        && kinds.iter().all(|kind| kind.right.is_some());
    if shows_run {
        complement.used.insert(Means::Determinism);
    }
    let marks = |kind: &EdgeKind| {
        let unfulfilled =
            tableau.macrostates.unfulfilled(kind.unfulfilled).iter().map(|group| group.plus(first_group));
        let of_right = kind.right.filter(|_| shows_run).map_or(&[][..], |set| &right.mark_sets[set]);
        system.mark_sets[kind.system]
            .iter()
            .copied()
            .chain(unfulfilled)
            .chain(of_right.iter().map(|mark| mark.plus(first_of_right)))
    };
    let mut conjuncts = vec![
        system.acceptance.clone(),
        tableau.all_fulfilled(kinds.iter().map(|kind| kind.unfulfilled)).shifted(first_group),
    ];
    conjuncts.extend(shows_run.then(|| right.formula.negated().shifted(first_of_right)));
    Condition::new(
        Acceptance::all(conjuncts),
        kinds.iter().map(marks).collect(),
        first_of_right + right.mark_count,
    )
}
