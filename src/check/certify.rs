//! Lays out a finished search as the tables of a certificate. `docs/certificates.md` defines them.

use super::improve::Stage;
use crate::alphabet::labels::{Derivation, Label, Labels};
use crate::certificate::codec::Table;
use crate::engine::invariants::Invariants;
use crate::normalize::Buchi;
use crate::reduce::Step;
use crate::support::NONE;

/// `first` are the automata that the strategy started from, and `guards` is the number of their guards.
pub(super) fn tables(guards: u32, first: &[Buchi; 2], stage: Stage, invariants: Invariants) -> Vec<Table> {
    let Stage { pair, order, wins, steps } = stage;
    let Invariants { sets, rows, cases, splits, stems, mut anchors } = invariants;
    let (mut cases, mut splits) = (cases.into_lists(), splits.into_lists());

    // The search's automata differ from the normal forms in that parallel edges are joined.
    let joining =
        |side: &Buchi| Step { result: side.clone(), image: side.graph.states().collect(), order: None };
    let joinings = [joining(&first[0]), joining(&first[1])];
    let chain = [0, 1]
        .into_iter()
        .flat_map(|side| [&joinings[side]].into_iter().chain(&steps[side]).map(move |s| (side, s)));
    let used = chain.clone().flat_map(|(_, step)| step.result.graph.edges()).map(|edge| edge.label);
    let (definitions, numbers) = define_labels(&pair.labels, used, guards);
    cases.items_mut().iter_mut().for_each(|label| *label = numbers[*label as usize]);
    for split in 0..splits.len() as u32 {
        let first = splits.span(split).start;
        splits.items_mut()[first] = numbers[splits[split][0] as usize];
    }

    let links = chain.clone().map(|(side, _)| vec![side as u32]);
    let mut tables = vec![definitions, table(links)];
    for (side, step) in chain {
        tables.push(automaton(&step.result, &numbers));
        tables.push(if side == 0 { old_below_new(step) } else { new_below_old(step) });
    }
    let above =
        |state| order.iter().flat_map(|order| order.above(state)).filter(|&upper| upper != state).collect();
    tables.push(table(pair.right.graph.states().map(above)));
    let win = |(place, &(p, q))| {
        [p, q].into_iter().chain(wins.ranks.iter().map(|ranks: &Vec<u32>| ranks[place])).collect()
    };
    tables.push(table(wins.pairs.iter().enumerate().map(win)));
    anchors.sort_by_key(|anchor| anchor.0);
    tables.extend([
        sets.into_lists(),
        rows.into_lists(),
        cases,
        splits,
        stems,
        table(anchors.iter().map(|a| a.1.clone())),
    ]);
    tables.extend(anchors.into_iter().map(|(_, _, periods)| periods));
    tables
}

fn table(lists: impl Iterator<Item = Vec<u32>>) -> Table {
    let mut table = Table::default();
    lists.for_each(|list| _ = table.push(&list));
    table
}

/// The definitions of the labels that are `used`, and each label's number in the certificate.
fn define_labels(labels: &Labels, used: impl Iterator<Item = Label>, guards: u32) -> (Table, Vec<u32>) {
    let (mut table, mut numbers) = (Table::default(), Vec::new());
    for (derivation, is_needed) in labels.derivations.iter().zip(labels.needed(used)) {
        let mut define = |kind: u32, operands: &[Label]| {
            table.push_item(kind);
            operands.iter().for_each(|&label| table.push_item(numbers[label as usize]));
            guards + table.close()
        };
        numbers.push(match *derivation {
            _ if !is_needed => NONE,
            Derivation::Guard(guard) => guard,
            Derivation::Union(list) => define(0, &labels.operands[list]),
            Derivation::Difference(whole, part) => define(1, &[whole, part]),
        });
    }
    (table, numbers)
}

fn automaton(buchi: &Buchi, numbers: &[u32]) -> Table {
    let rows = buchi.graph.rows.iter();
    let rows =
        rows.map(|row| row.iter().flat_map(|e| [numbers[e.label as usize], e.target, e.marks]).collect());
    table([buchi.graph.initial.clone()].into_iter().chain(rows))
}

/// For each old state, the new states that simulate it.
fn old_below_new(step: &Step) -> Table {
    table((0..step.image.len() as u32).map(|old| {
        let above = step.order.iter().flat_map(|order| order.above(old)).chain([old]);
        let mut new: Vec<u32> =
            above.map(|upper| step.image[upper as usize]).filter(|&new| new != NONE).collect();
        new.sort_unstable();
        new.dedup();
        new
    }))
}

/// For each new state, the old states that simulate it.
fn new_below_old(step: &Step) -> Table {
    let merged = step.image.iter().zip(0..).filter(|(new, _)| **new != NONE).map(|(&new, old)| (new, old));
    let merged = Table::grouped(step.result.graph.len(), merged);
    match &step.order {
        Some(order) => table(merged.iter().map(|old| order.above(old[0]).collect())),
        None => merged,
    }
}
