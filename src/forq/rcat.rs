//! The paper's Rcat: chooses the letters by which a stem or a period is extended along an edge of A.
//!
//! The paper appends each letter of the edge. Here the edge has a guard, which can stand for very many letters. Call
//! the word that is being extended the word *in hand*. Its *tests* are the guards of B's edges that leave the states in
//! its target or context. The word is extended only by those minterm classes of A's guard that enable a minimal set of
//! tests. Any other letter allows B all the runs that one of these classes allows, so it cannot give a smaller target
//! or context.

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

/// If a guard has at most this many classes, all of them are tried, which costs less than finding the minimal ones.
const FEW_CLASSES: usize = 2;

id! {
    /// A set of tests.
    pub(super) struct TestsId;
    struct ClassesId;
}

/// Caches the choice of letters. It holds ids of one pool of [`Targets`], and must be used with that pool only.
pub(super) struct Rcat {
    pub(super) tests: Sets<TestsId, Label>,
    draft: Draft<Label>,
    leaving: Table<Target, Option<TestsId>>,
    known: Cache<Label, TestsId, ClassesId>,
    lists: ListInterner<ClassesId, ClassId>,
    /// The sets of B's states that the word in hand has. Its tests, in the next field, are computed on first use.
    in_hand: Vec<Target>,
    tests_in_hand: Option<TestsId>,
    classes: Vec<ClassId>,
}

impl Rcat {
    pub(super) fn new(targets: &Targets) -> Self {
        let tests = Sets::new(targets.letters.labels.len());
        Self {
            draft: tests.draft(),
            tests,
            leaving: Table::default(),
            known: Cache::default(),
            lists: ListInterner::default(),
            in_hand: Vec::new(),
            tests_in_hand: None,
            classes: Vec::new(),
        }
    }

    /// Sets the word that is to be extended. A stem is given by its target, and a period by all sets of its context.
    #[inline]
    pub(super) fn set_word(&mut self, targets: impl IntoIterator<Item = Target>) {
        self.in_hand.clear();
        self.in_hand.extend(targets);
        self.tests_in_hand = None;
    }

    /// The minterm classes of the guard by which the word in hand is to be extended.
    ///
    /// There can be exponentially many, so this pauses while it looks for them, and the caller must pause between them.
    #[inline]
    pub(super) async fn classes(
        &mut self,
        guard: Label,
        targets: &mut Targets<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<&[ClassId]> {
        self.classes.clear();
        if !targets.letters.all(guard, FEW_CLASSES, &mut self.classes) {
            let tests = self.tests(targets, meter);
            if let Some(list) = self.known.get(guard, tests) {
                self.classes.extend(&self.lists[list]);
            } else {
                targets
                    .letters
                    .minimal(guard, self.tests.view(tests).iter(), &mut self.classes, meter)
                    .await?;
                self.known.insert(guard, tests, self.lists.intern(&self.classes));
            }
        }
        meter.charge(cost::VISIT * self.classes.len());
        Ok(&self.classes)
    }

    /// The tests of the word in hand.
    pub(super) fn tests(&mut self, targets: &Targets, meter: &mut Meter) -> TestsId {
        let Self { tests, draft, leaving, in_hand, tests_in_hand, .. } = self;
        *tests_in_hand.get_or_insert_with(|| {
            for &target in in_hand.iter() {
                leaving.grown_to(target).get_or_insert_with(|| {
                    let edges = targets.generators(target).flat_map(|state| targets.right.graph.out(state));
                    meter.charge(edges.clone().count());
                    tests.collect(draft, edges.map(|edge| edge.label))
                });
            }
            for part in in_hand.iter().filter_map(|&target| leaving[target]) {
                draft.insert_all(tests.view(part));
            }
            meter.charge(cost::LOOK_UP + tests.width());
            tests.intern(draft)
        })
    }
}
