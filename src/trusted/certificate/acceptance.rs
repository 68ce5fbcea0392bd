//! Finds the states from which B is sure to accept a period repeated for ever, for the rule `acceptance`.
//!
//! The candidates are the *sources* of an anchor. The *row* of a source bounds from below where the period leads B from
//! it: first on any run, then on the runs that take each mark. An empty row is *won*: B is already known to accept from
//! that source. See `periods.rs`.

use super::rule::{Checked, all};
use super::steps::{RowId, Steps};
use crate::graph::components::live_states;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::support::id::numbered;
use crate::support::meter::Meter;

/// The sources from which B accepts a period with this context, repeated for ever.
///
/// The context gives a graph on the sources, in which an edge stands for reading the period once. A source accepts if
/// it reaches a source whose row is won, or a cycle with every mark.
pub(super) fn accepting_sources(
    steps: &Steps,
    sources: &[StateId],
    context: &[RowId],
    meter: &mut Meter,
) -> Checked<Vec<StateId>> {
    steps.check_room(sources.len().pow(2))?;
    let (mut graph, required) = (Graph::default(), steps.right.required());
    for (node, &row) in numbered(context.iter()) {
        let Some((&plain, marked)) = steps.rows[row].split_first() else {
            graph.rows.push(&[Edge { target: node, marks: required, label: () }]);
            continue;
        };
        for (target, &state) in numbered(sources.iter()) {
            if !steps.covers(plain, state, meter)? {
                continue;
            }
            let mut marks = MarkMask::NONE;
            for (mark, &set) in marked.iter().enumerate() {
                marks |= MarkMask::single(mark).when(steps.covers(set, state, meter)?);
            }
            graph.rows.push_item(Edge { target, marks, label: () });
        }
        graph.rows.close();
    }
    meter.tick(4 * graph.pass_cost())?;
    let is_live = live_states(&graph, required);
    Ok(numbered(sources.iter()).filter(|&(node, _)| is_live[node]).map(|(_, &source)| source).collect())
}

/// The accepting sources when each source has its own list of possible rows, and it is not known which rows go
/// together.
///
/// Returns all sources if, from each source and for each mark, B can force a path to a won row, or through that mark
/// and back to a source, whichever row each source on the way has. Otherwise returns no source.
pub(super) fn winning_sources(
    steps: &Steps,
    searches: &[(StateId, Vec<RowId>)],
    meter: &mut Meter,
) -> Checked<Vec<StateId>> {
    let sources: Vec<StateId> = searches.iter().map(|&(source, _)| source).collect();
    for mark in 0..steps.right.mark_count {
        let (mut forcing, mut open) = (Vec::new(), Vec::from_iter(searches));
        while !open.is_empty() {
            let known = forcing.len();
            for search @ (source, rows) in std::mem::take(&mut open) {
                meter.tick(1 + rows.len())?;
                let is_answered = |&row: &RowId| match &steps.rows[row] {
                    [] => Ok(true),
                    [plain, marked @ ..] => Ok(steps.covers_one(marked[mark], &sources, meter)?
                        || steps.covers_one(*plain, &forcing, meter)?),
                };
                if all(rows, is_answered)? { forcing.push(*source) } else { open.push(search) }
            }
            if forcing.len() == known {
                return Ok(Vec::new());
            }
        }
    }
    Ok(sources)
}
