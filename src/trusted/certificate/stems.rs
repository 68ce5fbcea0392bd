//! Checks the stems of a FORQ proof, which are an inductive invariant about where finite words lead B.
//!
//! In a proof, a stem of a state p of A is a set of B's states. If a word leads A to p, some stem of p must be a lower
//! bound on the word's target, unless B is already known to accept all that A can still accept. The rule `stem start`
//! checks this for the empty word, and `stem closure` checks that each edge of A preserves it.

use super::codec::Numbers;
use super::rule::{Checked, id_among, require};
use super::steps::{SetId, Steps};
use crate::graph::{MarkMask, StateId};
use crate::support::lists::Lists;
use crate::support::meter::Meter;

/// Checks both rules, and returns the stems of each state of A.
pub(super) fn check_stems(
    steps: &mut Steps,
    table: &Numbers,
    meter: &mut Meter,
) -> Checked<Lists<StateId, SetId>> {
    let left = steps.left;
    let mut entries: Vec<(StateId, SetId)> = Vec::new();
    for entry in table.iter() {
        require!(entry.len() >= 2, "form: a stem needs a state and a set");
        entries
            .push((id_among(entry[0], left.len(), "state")?, id_among(entry[1], steps.given_sets, "set")?));
    }
    let stems = Lists::grouped(left.len(), entries.iter().copied());
    let start = steps.intern(steps.right.graph.initial.clone(), meter)?;
    for &p in &left.initial {
        require!(
            steps.is_held(p, start, &stems[p], meter)?,
            "stem start: no stem is below the empty word at state {p}"
        );
    }
    for (entry, &(state, set)) in table.iter().zip(&entries) {
        for (p, case) in steps.along(left.out(state), &entry[2..], meter)? {
            let next = steps.post(set, case, MarkMask::NONE, meter)?;
            require!(
                steps.is_held(p, next, &stems[p], meter)?,
                "stem closure: no stem is below a step from state {state} to {p}"
            );
        }
    }
    Ok(stems)
}
