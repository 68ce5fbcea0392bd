//! Lays out a finished search as the tables of a certificate. `docs/certificates.md` defines the tables.
//!
//! The proof lists the reductions that were applied to each side, then the simulations that the search relied on, and
//! last the stems and periods that `invariants.rs` has collected.

use super::invariants::Invariants;
use crate::alphabet::labels::{Derivation, Label, Labels};
use crate::alphabet::{LabelledEdge, Side};
use crate::graph::StateId;
use crate::reduce::{Change, Stage};
use crate::support::id::Id;
use crate::support::lists::{Lists, distinct};
use crate::support::table::Table;
use crate::trusted::certificate::codec::Numbers;
use crate::trusted::certificate::{Method, Proof};

const UNION: u32 = 0;
const DIFFERENCE: u32 = 1;

pub(super) fn proof(stage: &Stage, invariants: Invariants) -> Proof {
    let Stage { pair, order, wins, history } = stage;
    let Invariants { sets, rows, cases, splits, stems, settled, strands, mut anchors } = invariants;
    let links = history.iter().flatten();
    let used = links.clone().flat_map(|(_, change)| change.result.graph.edges()).map(|edge| edge.label);
    let (definitions, number) = define_labels(&pair.labels, used);

    let mut tables =
        vec![definitions, links.clone().map(|(side, _)| [u32::from(*side == Side::Right)]).collect()];
    for (side, change) in links {
        let graph = &change.result.graph;
        let edge = |edge: &LabelledEdge| [number[edge.label], edge.target.number(), edge.marks.0];
        let rows = graph.rows.iter().map(|row| row.iter().flat_map(edge).collect());
        tables.push([numbers(graph.initial.iter().copied())].into_iter().chain(rows).collect());
        tables.push(if *side == Side::Left { old_below_new(change) } else { new_below_old(change) });
    }
    let strictly_above =
        |state| numbers(order.iter().flat_map(|order| order.above(state)).filter(|&upper| upper != state));
    tables.push(pair.right.graph.states().map(strictly_above).collect());
    let win = |(index, &(p, q))| {
        numbers([p, q]).into_iter().chain(wins.ranks.iter().map(move |ranks: &Vec<u32>| ranks[index]))
    };
    tables.push(wins.pairs.iter().enumerate().map(win).collect());

    let cases = cases.lists().map(|label| number[label]);
    let splits =
        splits.values().iter().map(|(label, cases)| [&[number[*label]], &cases[..]].concat()).collect();
    anchors.sort_by_key(|anchor| anchor.number);
    let entries = anchors.iter().map(|anchor| anchor.entry.iter().copied()).collect();
    tables.extend([sets.into_lists(), rows.into_lists(), cases, splits, stems]);
    let is_extended = !settled.is_empty() || anchors.iter().any(|anchor| anchor.periods.len() > 1);
    let method = if is_extended { Method::ExtendedForq } else { Method::Forq };
    tables.extend(is_extended.then(|| [settled].into_iter().collect()));
    tables.extend(strands.into_iter().chain([entries]));
    tables.extend(anchors.into_iter().flat_map(|anchor| anchor.periods));
    Proof { method, tables }
}

fn numbers(states: impl IntoIterator<Item = StateId>) -> Vec<u32> {
    states.into_iter().map(Id::number).collect()
}

/// The table that defines the `used` labels as unions and differences of guards, and the number that each of these
/// labels has in the certificate.
fn define_labels(labels: &Labels, used: impl Iterator<Item = Label>) -> (Numbers, Table<Label, u32>) {
    let (mut table, mut number) = (Numbers::default(), Table::filled(labels.len(), u32::MAX));
    for (label, _) in labels.needed(used).entries().filter(|(_, is_needed)| **is_needed) {
        let mut define = |kind: u32, operands: &[Label]| {
            table
                .push_all([kind].into_iter().chain(operands.iter().map(|&operand| number[operand])))
                .plus(labels.guard_count)
        };
        number[label] = match labels.derivations[label] {
            Derivation::Guard(guard) => guard.number(),
            Derivation::Union(list) => define(UNION, &labels.operands[list]),
            Derivation::Difference(whole, part) => define(DIFFERENCE, &[whole, part]),
        };
    }
    (table, number)
}

/// For each state before the reduction, the states after it that simulate that state. This shows that A loses no word.
fn old_below_new(change: &Change) -> Numbers {
    let new_above = |old: StateId| {
        let above = change.order.iter().flat_map(|order| order.above(old)).chain([old]);
        numbers(distinct(above.filter_map(|upper| change.image[upper])))
    };
    change.image.ids().map(new_above).collect()
}

/// For each state after the reduction, the states before it that simulate that state. This shows that B gains no word.
fn new_below_old(change: &Change) -> Numbers {
    let kept = change.image.entries().filter_map(|(old, &new)| Some((new?, old)));
    let old_above = |merged: &[StateId]| match &change.order {
        Some(order) => numbers(order.above(merged[0])),
        None => numbers(merged.iter().copied()),
    };
    Lists::grouped(change.result.graph.len(), kept).iter().map(old_above).collect()
}
