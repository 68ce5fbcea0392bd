//! The final antichains, as the tables of a certificate. `docs/certificates.md` defines each table.

use super::anchors::Anchor;
use super::contexts::{RowId, WON};
use super::periods::Periods;
use super::stems::Stems;
use super::targets::Targets;
use crate::alphabet::labels::Label;
use crate::alphabet::letters::Extreme;
use crate::support::Map;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::Graph;
use crate::support::intern::{ListInterner, Lists};
use crate::support::sets::SetId;

#[derive(Default)]
pub(crate) struct Invariants {
    pub(crate) sets: ListInterner<u32>,
    pub(crate) rows: ListInterner<u32>,
    pub(crate) cases: ListInterner<Label>,
    pub(crate) splits: ListInterner<u32>,
    pub(crate) stems: Lists<u32>,
    /// Each anchor's place in the order, its state and sources, and its periods.
    pub(crate) anchors: Vec<(usize, Vec<u32>, Lists<u32>)>,
}

/// The table numbers of what one pool of targets has already contributed.
#[derive(Default)]
struct Known {
    rows: Map<RowId, u32>,
    splits: Map<(Label, SetId), u32>,
}

impl Invariants {
    fn set(&mut self, target: SetId, targets: &Targets) -> u32 {
        let mut states: Vec<u32> = targets.generators(target).collect();
        states.sort_unstable();
        self.sets.intern(&states)
    }

    /// The letters that the search tried on a label, each as the `tests` that it enables.
    fn split(
        &mut self,
        key: (Label, SetId),
        targets: &mut Targets,
        known: &mut Known,
        meter: &mut Meter,
    ) -> Result<u32> {
        if let Some(&split) = known.splits.get(&key) {
            return Ok(split);
        }
        let ((label, tests), mut letters) = (key, Vec::new());
        targets.letters_to_try(Extreme::Minimal, label, |_| tests, &mut letters, meter)?;
        let mut split = vec![label];
        split.extend(
            letters.iter().map(|&l| self.cases.intern(&targets.enabled(l, tests).collect::<Vec<_>>())),
        );
        meter.tick(64 * split.len())?;
        Ok(*known.splits.entry(key).or_insert(self.splits.intern(&split)))
    }

    pub(super) fn add_stems(
        &mut self,
        left: &Graph,
        stems: &Stems,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> Result<()> {
        let known = &mut Known::default();
        for state in left.states() {
            for target in stems.words.members(state).map(|stem| stems.target(stem)) {
                let tests = targets.tests([target].into_iter());
                let mut entry = vec![state, self.set(target, targets)];
                for edge in left.out(state) {
                    entry.push(self.split((edge.label, tests), targets, known, meter)?);
                }
                self.stems.push(&entry);
            }
        }
        Ok(())
    }

    /// Adds the search without a bound that the worker has just finished.
    pub(super) fn add_periods(
        &mut self,
        number: usize,
        anchor: &Anchor,
        worker: &mut Periods,
        meter: &mut Meter,
    ) -> Result<()> {
        let empty_word = worker.empty_word(None);
        let Periods { targets, rows, words, sources, .. } = worker;
        let (known, mut table) = (&mut Known::default(), Lists::default());
        let members =
            anchor.graph.states().flat_map(|state| words.members(state).map(move |word| (state, word)));
        for (state, value) in
            [(None, &empty_word[..])].into_iter().chain(members.map(|(p, v)| (Some(p), words.value(v))))
        {
            if let Some(state) = state {
                table.push_item(anchor.origin[state as usize]);
                for &row in &value[1..] {
                    table.push_item(*known.rows.entry(row).or_insert_with(|| {
                        let planes = if row == WON { &[] } else { rows.planes(row) };
                        let sets: Vec<u32> = planes.iter().map(|&plane| self.set(plane, targets)).collect();
                        self.rows.intern(&sets)
                    }));
                }
            }
            let tests = Periods::tests(value, rows, targets);
            for edge in anchor.edges(state) {
                table.push_item(self.split((edge.label, tests), targets, known, meter)?);
            }
            table.close();
        }
        self.anchors.push((number, [&[anchor.state()], &sources[..]].concat(), table));
        Ok(())
    }
}
