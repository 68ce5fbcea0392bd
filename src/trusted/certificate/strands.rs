//! Checks the *settled* states of an extended FORQ proof: states of A whose cycles need no periods.
//!
//! A *strand* starts from a stem of such a state and follows A through its SCC, keeping track of the states of B that
//! have been reached through one given mark. It ends once those states make up a whole stem again, or once fair
//! simulation shows that B accepts. Ranks force every strand to end if A keeps taking accepting edges. With strands for
//! each mark, B then has a run that takes all marks infinitely often.
//!
//! The rule `strand start` checks that each stem of a settled state is not empty and has a strand. `strand closure`
//! checks that after each step a strand either ends or goes on as a listed strand.

use super::codec::{Input, Numbers};
use super::rule::{Checked, all, any, id_among, ids_among, is_increasing, only_list, require};
use super::steps::{SetId, Steps};
use crate::graph::components::Components;
use crate::graph::{MarkMask, StateId};
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};

#[derive(Clone, Copy)]
struct Strand {
    all: SetId,
    /// States that have passed the mark since the strand started.
    marked: SetId,
    /// An upper bound on the number of accepting edges that A can take while the strand goes on.
    rank: u32,
}

/// Reads and returns the settled states. If there are any, reads and checks a table of strands for each mark.
pub(super) fn check_settled(
    steps: &mut Steps,
    stems: &Lists<StateId, SetId>,
    input: &mut Input,
    meter: &mut Meter,
) -> Checked<Vec<StateId>> {
    let settled: Vec<StateId> =
        ids_among(only_list(&input.table()?, "the settled states")?, steps.left.len(), "state")?;
    require!(is_increasing(&settled), "form: settled states must be sorted and distinct");
    for mark in (0..steps.right.mark_count).take_while(|_| !settled.is_empty()) {
        let strands = check_closure(steps, stems, mark, &input.table()?, meter)?;
        for &state in &settled {
            let has_strand = |&stem: &SetId| {
                let starts = |strand: &Strand| {
                    Ok(steps.is_below(strand.all, stem, meter)? && steps.sets[strand.marked].is_empty())
                };
                Ok(!steps.sets[stem].is_empty() && any(&strands[state], starts)?)
            };
            require!(
                all(&stems[state], has_strand)?,
                "strand start: a stem of state {state} is empty, or has none for mark {mark}"
            );
        }
    }
    Ok(settled)
}

/// Checks `strand closure` for one mark, and returns the strands of each state of A.
fn check_closure(
    steps: &mut Steps,
    stems: &Lists<StateId, SetId>,
    mark: usize,
    table: &Numbers,
    meter: &mut Meter,
) -> Checked<Lists<StateId, Strand>> {
    let (left, mut entries) = (steps.left, Vec::<(StateId, Strand)>::new());
    for entry in table.iter() {
        require!(entry.len() >= 4, "form: a strand needs a state, two sets and a rank");
        let (all, marked) =
            (id_among(entry[1], steps.given_sets, "set")?, id_among(entry[2], steps.given_sets, "set")?);
        entries.push((id_among(entry[0], left.len(), "state")?, Strand { all, marked, rank: entry[3] }));
    }
    meter.tick(4 * left.pass_cost())?;
    let (strands, components) = (Lists::grouped(left.len(), entries.iter().copied()), Components::new(left));
    for (entry, &(state, strand)) in table.iter().zip(&entries) {
        meter.tick(cost::VISIT * left.out(state).len())?;
        let (edges, splits) = (
            Vec::from_iter(left.out(state).iter().filter(|edge| components.is_inner(state, edge))),
            &entry[4..],
        );
        require!(edges.len() == splits.len(), "form: an entry needs one split for each edge");
        for (&edge, &split) in edges.into_iter().zip(splits) {
            for (p, case) in steps.along(&[edge], &[split], meter)? {
                let all = steps.post(strand.all, case, MarkMask::NONE, meter)?;
                let marked = steps.marked_post([strand.all, strand.marked], case, mark, meter)?;
                let ends = steps.has_won(p, all, meter)?
                    || any(&stems[p], |&stem| steps.is_below(stem, marked, meter))?;
                meter.tick(strands[p].len())?;
                let follows = |next: &Strand| {
                    let is_nearer =
                        next.rank < strand.rank || next.rank == strand.rank && edge.marks.is_empty();
                    Ok(is_nearer
                        && steps.is_below(next.all, all, meter)?
                        && steps.is_below(next.marked, marked, meter)?)
                };
                require!(
                    ends || any(&strands[p], follows)?,
                    "strand closure: none follows a step from state {state} to {p}"
                );
            }
        }
    }
    Ok(strands)
}
