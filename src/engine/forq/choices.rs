//! Remembers which letters to try on an edge of A, given the *tests*: the labels that leave B's states in hand.

use super::targets::{Target, Targets};
use crate::alphabet::classes::ClassId;
use crate::alphabet::labels::Label;
use crate::support::cache::Cache;
use crate::support::error::Result;
use crate::support::id::id;
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::sets::{Draft, Sets};
use crate::support::table::Table;

/// A label with no more classes than this is tried on all of them, which costs less than choosing.
const FEW_LETTERS: usize = 2;

id! {
    /// A set of tests.
    pub(super) struct TestsId;
    struct LettersId;
}

/// It belongs to one pool of [`Targets`].
pub(super) struct Choices {
    pub(super) tests: Sets<TestsId, Label>,
    draft: Draft<Label>,
    leaving: Table<Target, Option<TestsId>>,
    known: Cache<Label, TestsId, LettersId>,
    lists: ListInterner<LettersId, ClassId>,
}

impl Choices {
    pub(super) fn new(targets: &Targets) -> Self {
        let tests = Sets::new(targets.letters.labels.len());
        Self {
            draft: tests.draft(),
            tests,
            leaving: Table::default(),
            known: Cache::default(),
            lists: ListInterner::default(),
        }
    }

    /// The labels that leave some of the targets `in_hand`.
    pub(super) fn tests_of(
        &mut self,
        in_hand: impl Iterator<Item = Target> + Clone,
        targets: &Targets,
        meter: &mut Meter,
    ) -> TestsId {
        let Self { tests, draft, leaving, .. } = self;
        for target in in_hand.clone() {
            leaving.grown_to(target).get_or_insert_with(|| {
                let edges = targets.generators(target).flat_map(|state| targets.right.graph.out(state));
                tests.collect(draft, edges.inspect(|_| meter.charge(1)).map(|edge| edge.label))
            });
        }
        in_hand.filter_map(|target| leaving[target]).for_each(|part| draft.insert_all(tests.view(part)));
        meter.charge(cost::LOOK_UP + tests.width());
        tests.intern(draft)
    }

    /// Fills `letters` with those to try on a label. `tests` is called only if there is a choice.
    #[inline]
    pub(super) fn letters_to_try(
        &mut self,
        label: Label,
        tests: impl FnOnce(&mut Self, &Targets, &mut Meter) -> TestsId,
        targets: &mut Targets,
        letters: &mut Vec<ClassId>,
        meter: &mut Meter,
    ) -> Result<()> {
        letters.clear();
        if targets.letters.all(label, FEW_LETTERS, letters) {
            return Ok(());
        }
        let tests = tests(self, targets, meter);
        if let Some(list) = self.known.get(label, tests) {
            letters.extend(&self.lists[list]);
        } else {
            targets.letters.minimal(label, self.tests.view(tests).iter(), letters, meter)?;
            self.known.insert(label, tests, self.lists.intern(letters));
        }
        Ok(())
    }
}
