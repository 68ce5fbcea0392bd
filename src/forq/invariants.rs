//! Collects the final antichains of stems and periods as tables of a certificate.
//!
//! The verifier must see that the antichains are closed under each edge of A, without choosing letters itself. So each
//! word comes with a *split* for each edge that extends it: the edge's label, and a list of *cases* that cover that
//! label. A case is a list of labels of B, and stands for the letters that are in all of them. `docs/certificates.md`
//! defines each table.

use super::anchors::Anchor;
use super::closure::Pools;
use super::contexts::{ContextId, Contexts};
use super::periods::Periods;
use super::rcat::{Rcat, TestsId};
use super::rows::RowId;
use super::settled::{Settled, Strand};
use super::stems::Stems;
use super::targets::{Target, Targets};
use crate::alphabet::labels::Label;
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::trusted::certificate::codec::Numbers;

/// Entries refer to each other by the numbers that the certificate gives them.
#[derive(Default)]
pub(super) struct Invariants {
    pub(super) sets: ListInterner<u32, u32>,
    pub(super) rows: ListInterner<u32, u32>,
    /// Each case lists the labels that one letter enables, among those that leave a word's states of B.
    pub(super) cases: ListInterner<u32, Label>,
    /// Each split is a label of A, and the case of each letter that the search tried for that label.
    pub(super) splits: Interner<u32, (Label, Vec<u32>)>,
    pub(super) stems: Numbers,
    pub(super) settled: Vec<u32>,
    /// The strands that prove the settled states (see `settled.rs`): one table for each mark, if some state is settled.
    pub(super) strands: Vec<Numbers>,
    /// In the order in which they were finished.
    pub(super) anchors: Vec<AnchorTables>,
}

pub(super) struct AnchorTables {
    /// The anchor's index in the order of all anchors.
    pub(super) number: usize,
    /// The anchor's state in A, then its sources: the states of B that its contexts have rows for.
    pub(super) entry: Vec<u32>,
    /// One table of periods. If the sources were searched apart (see `apart.rs`), there is instead an empty table, and
    /// then one table for each source.
    pub(super) periods: Vec<Numbers>,
}

/// Adds entries to the tables. The ids of targets differ between threads, so a writer serves one pool of targets.
struct Writer<'w, 'a> {
    tables: &'w mut Invariants,
    targets: &'w mut Targets<'a>,
    rcat: &'w mut Rcat,
    known_splits: Map<(Label, TestsId), u32>,
}

impl Writer<'_, '_> {
    fn set(&mut self, target: Target) -> u32 {
        self.tables.sets.intern(&distinct(self.targets.generators(target).map(Id::number)))
    }

    /// The number of the split of a label, for the word that was last given to `Rcat::set_word`.
    fn split(&mut self, label: Label, meter: &mut Meter) -> Result<u32> {
        let tests = self.rcat.tests(self.targets, meter);
        if let Some(&split) = self.known_splits.get(&(label, tests)) {
            return Ok(split);
        }
        let guards: Vec<Label> = self.rcat.tests.view(tests).iter().collect();
        let mut cases = Vec::new();
        for &class in finish(self.rcat.classes(label, self.targets, meter))? {
            let enabled = guards.iter().copied().filter(|&test| self.targets.letters.enables(class, test));
            cases.push(self.tables.cases.intern(&Vec::from_iter(enabled)));
            meter.tick(cost::LOOK_UP + cost::VISIT * guards.len())?;
        }
        Ok(*self.known_splits.entry((label, tests)).or_insert(self.tables.splits.intern((label, cases))))
    }

    fn periods(
        &mut self,
        anchor: &Anchor,
        empty_word: ContextId,
        members: &[(StateId, ContextId)],
        contexts: &Contexts,
        meter: &mut Meter,
    ) -> Result<Numbers> {
        let (mut table, mut known_rows) = (Numbers::default(), Map::default());
        let members = members.iter().map(|&(state, context)| (Some(state), context));
        for (state, context) in [(None, empty_word)].into_iter().chain(members) {
            if let Some(state) = state {
                table.push_item(anchor.origin[state].number());
                for &row in &contexts.lists[context] {
                    table.push_item(*known_rows.entry(row).or_insert_with(|| {
                        let planes = if row == RowId::WON { &[] } else { contexts.rows.planes(row) };
                        let sets: Vec<u32> = planes.iter().map(|&plane| self.set(plane)).collect();
                        self.tables.rows.intern(&sets)
                    }));
                }
            }
            self.rcat.set_word(contexts.planes(context));
            for edge in anchor.edges(state) {
                table.push_item(self.split(edge.label, meter)?);
            }
            table.close();
        }
        Ok(table)
    }
}

impl Invariants {
    pub(super) fn add_stems(
        &mut self,
        stems: &mut Stems,
        settled: Option<&Settled>,
        meter: &mut Meter,
    ) -> Result<()> {
        let Stems { left, words, targets, rcat, .. } = stems;
        let mut writer = Writer { tables: self, targets, rcat, known_splits: Map::default() };
        for state in left.states() {
            for target in words.members(state).map(|stem| words.value(stem)) {
                writer.rcat.set_word([target]);
                let mut entry = vec![state.number(), writer.set(target)];
                for edge in left.out(state) {
                    entry.push(writer.split(edge.label, meter)?);
                }
                writer.tables.stems.push(&entry);
            }
        }
        let Some(Settled { is_settled, strands, components }) = settled else { return Ok(()) };
        writer.tables.settled = left.states().filter(|&state| is_settled[state]).map(Id::number).collect();
        for of_mark in strands {
            let mut table = Numbers::default();
            for &(Strand { stem, marked }, rank) in of_mark {
                let (state, all) = (words.state(stem), words.value(stem));
                writer.rcat.set_word([all, marked]);
                let mut entry = vec![state.number(), writer.set(all), writer.set(marked), rank.number()];
                for edge in left.out(state).iter().filter(|edge| components.is_inner(state, edge)) {
                    entry.push(writer.split(edge.label, meter)?);
                }
                table.push(&entry);
            }
            writer.tables.strands.push(table);
        }
        Ok(())
    }

    /// Adds the anchor whose last period has just been tested.
    pub(super) fn add_periods(&mut self, periods: &mut Periods, meter: &mut Meter) -> Result<()> {
        let Periods { anchor, pools: Pools { targets, rcat, contexts }, closure, proof_apart, .. } = periods;
        let mut writer = Writer { tables: self, targets, rcat, known_splits: Map::default() };
        let (mut entry, mut tables) = (vec![anchor.state().number()], Vec::new());
        let mut add = |sources: &[StateId], members: &[(StateId, ContextId)]| {
            entry.extend(sources.iter().map(|source| source.number()));
            let empty_word = contexts.of_empty_word(sources, writer.targets, meter);
            writer.periods(anchor, empty_word, members, contexts, meter)
        };
        if let Some(searches) = proof_apart {
            tables.push(Numbers::default());
            for alone in searches {
                tables.push(add(&[alone.source], &alone.members)?);
            }
        } else {
            tables.push(add(&closure.sources, &closure.members(anchor))?);
        }
        self.anchors.push(AnchorTables { number: anchor.number, entry, periods: tables });
        Ok(())
    }
}
