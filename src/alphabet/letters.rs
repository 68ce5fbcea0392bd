//! Picks the letters worth trying on an edge of A, given the labels that leave B's current states, called *tests*.
//!
//! A letter that enables fewer tests leaves B with fewer runs. So if any letter of the edge leads to a counterexample,
//! a letter with a minimal set of enabled tests does.
//!
//! If labels are sets of minterm classes, such letters are found in rounds. A round narrows the remaining classes test
//! by test, keeping those that fail the test whenever there are any, and picks one of the survivors. It then removes
//! every class that enables all the tests that the picked class does. What remains is closed downwards, so a class that
//! is minimal there is minimal on the whole edge. If labels are BDDs, a [`Walk`] finds the letters.

use super::classes::ClassId;
use super::labels::{Algebra, Label, Labels};
use super::walk::{Fact, Walk};
use crate::model::alignment::letter_of;
use crate::model::guard::Letter;
use crate::support::bits::{View, set_bit};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::sets::Sets;
use crate::support::vector;

/// One thread's view of the alphabet.
#[derive(Clone)]
pub(crate) struct Letters<'a> {
    pub(crate) labels: &'a Labels,
    /// A letter of each class that was found on demand. Their ids mean nothing to another thread.
    found: ListInterner<ClassId, u64>,
    walk: Walk,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    remaining: Vec<u64>,
    /// The classes that have survived the tests so far in this round, as the nonzero words of a bit set with their
    /// indices. Only one or two words are left after a few tests.
    shrunk: Vec<(usize, u64)>,
    above: Vec<u64>,
    expanded: Vec<u64>,
    relevant: Vec<Label>,
}

impl<'a> Letters<'a> {
    pub(crate) fn new(labels: &'a Labels) -> Self {
        Self { labels, found: ListInterner::default(), walk: Walk::default(), scratch: Scratch::default() }
    }

    #[inline]
    pub(crate) fn enables(&self, letter: ClassId, label: Label) -> bool {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => sets.contains(label, letter),
            Algebra::Guards { guards, .. } => guards.diagrams.holds(guards.of[label], &self.found[letter]),
        }
    }

    pub(crate) fn spell(&self, letter: ClassId) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { witnesses, .. } => witnesses[letter].to_vec(),
            Algebra::Guards { propositions, .. } => {
                letter_of(&Vec::from_iter(View::Dense(&self.found[letter]).iter()), propositions)
            }
        }
    }

    /// Some letter of a label that is not empty.
    pub(crate) fn any(&self, label: Label) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => {
                self.spell(sets.view(label).iter().next().unwrap_or(ClassId::FIRST))
            }
            Algebra::Guards { guards, propositions } => {
                letter_of(&Vec::from_iter(guards.diagrams.first_letter(guards.of[label])), propositions)
            }
        }
    }

    /// Adds all classes of a label to `letters`, if the classes are listed and the label has at most `most`. Returns
    /// whether it did.
    #[inline]
    pub(crate) fn all(&self, label: Label, most: usize, letters: &mut Vec<ClassId>) -> bool {
        let Algebra::Classes { sets, .. } = &self.labels.algebra else { return false };
        let are_few = sets.len(label) <= most;
        if are_few {
            letters.extend(sets.view(label).iter());
        }
        are_few
    }

    /// Adds to `letters` one letter of `label` for each minimal set of `tests` that its letters enable.
    pub(crate) async fn minimal(
        &mut self,
        label: Label,
        tests: impl Iterator<Item = Label>,
        letters: &mut Vec<ClassId>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => {
                let relevant = &mut self.scratch.relevant;
                let splits = |&test: &Label| sets.meets(label, test) && !sets.is_subset(label, test);
                relevant.clear();
                relevant.extend(tests.inspect(|_| meter.charge(cost::VISIT)).filter(splits));
                self.scratch.minimal_classes(sets, label, letters, meter).await
            }
            Algebra::Guards { guards, .. } => {
                let (diagrams, hull) = (&guards.diagrams, guards.diagrams.hull(guards.of[label]));
                let splits = |&test: &Label| {
                    !hull.contradicts(diagrams.hull(guards.of[test]))
                        && !hull.implies(diagrams.hull(guards.of[test]))
                };
                let relevant = &mut self.scratch.relevant;
                relevant.clear();
                relevant.extend(tests.inspect(|_| meter.charge(cost::VISIT)).filter(splits));
                let facts = relevant
                    .iter()
                    .enumerate()
                    .map(|(index, &test)| (guards.of[test], Fact::FORBIDDEN.plus(1 + index)));
                let found = self
                    .walk
                    .minimal(diagrams, guards.of[label], (facts, 1 + relevant.len()))
                    .finish(diagrams, meter)
                    .await?;
                letters.extend(found.iter().map(|minimal| self.found.intern(&minimal.letter)));
                Ok(())
            }
        }
    }
}

/// The set as a bit set of `width` words, using `buffer` if it is not stored as one.
fn dense<'a>(set: View<'a, ClassId>, width: usize, buffer: &'a mut Vec<u64>) -> &'a [u64] {
    match set {
        View::Dense(words) => words,
        View::Sparse(members) => {
            buffer.clear();
            buffer.resize(width, 0);
            members.iter().for_each(|&member| set_bit(buffer, member));
            buffer
        }
    }
}

impl Scratch {
    async fn minimal_classes(
        &mut self,
        sets: &Sets<Label, ClassId>,
        label: Label,
        letters: &mut Vec<ClassId>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let Self { remaining, shrunk, above, expanded, relevant } = self;
        let width = sets.width();
        remaining.clear();
        remaining.extend_from_slice(dense(sets.view(label), width, expanded));
        while remaining.iter().any(|&word| word != 0) {
            meter.charge(cost::LOOK_UP + relevant.len() * (cost::VISIT + width / 8));
            meter.pause().await?;
            shrunk.clear();
            shrunk.extend(remaining.iter().copied().enumerate().filter(|&(_, word)| word != 0));
            above.clone_from(remaining);
            for &test in relevant.iter() {
                let test = dense(sets.view(test), width, expanded);
                if shrunk.iter().all(|&(index, word)| word & !test[index] == 0) {
                    vector::intersect(above, test);
                } else {
                    shrunk.retain_mut(|(index, word)| {
                        *word &= !test[*index];
                        *word != 0
                    });
                }
            }
            letters.push(ClassId::new(64 * shrunk[0].0 + shrunk[0].1.trailing_zeros().index()));
            vector::subtract(remaining, above);
        }
        Ok(())
    }
}
