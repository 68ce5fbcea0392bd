//! Simplifies A by hiding the propositions that B never reads. If B reads few, A is left with few distinct guards.
//!
//! The hidden propositions are quantified existentially: each guard gains the letters that differ from one of its own
//! letters only in hidden propositions. So this *projection* has all of A's words, and a B that includes it includes A.
//!
//! The lazy product can hide propositions for itself, with `alphabet::projection`. This module works on truth tables
//! instead, and makes a copy of A that the FORQ search can use too. Without it, the benchmark suite `wide` takes a
//! sixth longer, and twice as long under `--engine forq`.

use crate::graph::Graph;
use crate::model::Explicit;
use crate::model::guard::{self, Bdd, Link, Proposition};
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::intern::Interner;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A Boolean function of the propositions that are kept. Bit `i` is its value when their values are the binary digits
/// of `i`.
type TruthTable = u64;

/// The truth table of each kept proposition by itself. 64 bits have room for six propositions.
const KEPT: [TruthTable; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The projection of `left` onto the propositions that `right` reads. `None` if those are more than six, or if the
/// number of distinct guards does not fall to half or less. Also `None` if `left` is alternating, or a side has no
/// guards.
pub(crate) async fn projected(
    left: &Explicit,
    right: &Explicit,
    meter: &mut Meter<'_>,
) -> Result<Option<Explicit>> {
    let (Some(old_guards), Some(right_guards)) = (&left.vocabulary.guards, &right.vocabulary.guards) else {
        return Ok(None);
    };
    let nodes = right_guards.all().iter().flat_map(guard::nodes);
    let read: Set<&String> = nodes.map(|node| &right.vocabulary.names[node.proposition]).collect();
    let names = &left.vocabulary.names;
    let kept: Vec<Proposition> = names.ids().filter(|&name| read.contains(&names[name])).collect();
    if kept.len() > KEPT.len() || left.is_alternating() {
        return Ok(None);
    }
    let mut table_of = Table::filled(names.len(), None);
    kept.iter().zip(KEPT).for_each(|(&proposition, table)| table_of[proposition] = Some(table));

    let (mut tables, mut image) =
        (Interner::<GuardId, TruthTable>::default(), Table::<GuardId, GuardId>::default());
    let mut below = Table::<Link, TruthTable>::default();
    for old in old_guards.all().iter() {
        below.clear();
        below.push(0);
        below.push(TruthTable::MAX);
        for node in guard::nodes(old) {
            let [low, high] = node.links.map(|link| below[link]);
            below.push(
                table_of[node.proposition].map_or(low | high, |is_true| low & !is_true | high & is_true),
            );
        }
        image.push(tables.intern(below[guard::root(old)]));
        meter.charge(cost::LOOK_UP + cost::VISIT * old.size());
        meter.pause().await?;
    }
    if 2 * tables.len() > image.len() {
        return Ok(None);
    }

    // Different tables give different guards, so each guard gets the same id as its table, and `image` stays valid.
    let mut guards = Guards::default();
    for &table in tables.values().iter() {
        guards.intern(guard_of(table, &kept, meter)?)?;
    }
    let (mut graph, mut row) =
        (Graph { initial: left.graph.initial.clone(), ..Graph::default() }, Vec::new());
    for old in left.graph.rows.iter() {
        row.clear();
        row.extend(old.iter().map(|edge| edge.labelled(image[edge.label])));
        sort_distinct(&mut row);
        graph.rows.push(&row);
        meter.charge(cost::VISIT * old.len());
        meter.pause().await?;
    }
    Ok(Some(Explicit {
        vocabulary: Vocabulary { names: names.clone(), guards: Some(guards) },
        graph,
        mark_sets: left.mark_sets.clone(),
        mark_count: left.mark_count,
        acceptance: left.acceptance.clone(),
        ..Explicit::nothing()
    }))
}

fn guard_of(table: TruthTable, kept: &[Proposition], meter: &mut Meter) -> Result<Bdd> {
    let minterm = |letter: usize| {
        guard::cube(
            kept.iter()
                .enumerate()
                .map(|(bit, &proposition)| (proposition, letter >> bit & 1 == 1))
                .collect(),
        )
    };
    guard::any((0..1 << kept.len()).filter(|letter| table >> letter & 1 == 1).map(minterm).collect(), meter)
}
