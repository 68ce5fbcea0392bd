//! One target for each state of A: the states of B that all its stems lead to, as far as single steps show.
//!
//! A subset of a target stands in for it, so if none of these is empty, B has a run on every prefix of A's words. That
//! succeeds whenever B simulates A by a function, as a refinement mapping does, and lists no pair of states.

use std::collections::VecDeque;

use super::rcat::Rcat;
use super::targets::{Target, Targets};
use crate::alphabet::LabelledGraph;
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The target of each state that is reached before B has won. `None` proves nothing.
pub(super) async fn merged_targets(
    left: &LabelledGraph,
    start: Target,
    targets: &mut Targets<'_>,
    rcat: &mut Rcat,
    meter: &mut Meter<'_>,
) -> Result<Option<Table<StateId, Option<Target>>>> {
    let mut merged = Table::filled(left.len(), None);
    let (mut pending, mut is_pending) = (VecDeque::new(), Table::filled(left.len(), false));
    let mut arrivals: Vec<(StateId, Target)> = left.initial.iter().map(|&state| (state, start)).collect();
    loop {
        for (state, target) in arrivals.drain(..) {
            meter.charge(cost::LOOK_UP);
            if targets.is_won(state, target) {
                continue;
            }
            let common = merged[state].map_or(target, |known| targets.intersection(known, target, meter));
            if common == Target::EMPTY {
                return Ok(None);
            } else if merged[state].replace(common) != Some(common) && is_pending.insert(state) {
                pending.push_back(state);
            }
        }
        let Some(state) = pending.pop_front() else { return Ok(Some(merged)) };
        is_pending[state] = false;
        let target = merged[state].unwrap_or(Target::EMPTY);
        rcat.take_in_hand([target]);
        for edge in left.out(state) {
            for &class in rcat.classes(edge.label, targets, meter).await? {
                meter.pause().await?;
                arrivals.push((edge.target, targets.post(target, class, meter)));
            }
        }
    }
}
