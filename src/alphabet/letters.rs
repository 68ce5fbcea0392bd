//! The letters worth trying on an edge of A, given the labels that leave B's states in hand.
//!
//! A letter that enables fewer of those labels leaves B with fewer runs, so if any letter of the edge
//! leads to a counterexample, one with a minimal set of enabled labels does. They are found directly:
//! take a letter, shrink it label by label, exclude every letter above it, and repeat. What is left
//! after each round is closed downwards, so a letter that is minimal there is minimal on the edge.

use super::classes::ClassId;
use super::labels::{Algebra, Label, Labels};
use crate::logic::alignment::letter_of;
use crate::logic::guard::{self, Bdd, Letter, Proposition};
use crate::support::bits::{View, clear_bit, set_bit};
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
    found: ListInterner<ClassId, Proposition>,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    remaining: Vec<u64>,
    shrunk: Vec<u64>,
    above: Vec<u64>,
    expanded: Vec<u64>,
    relevant: Vec<Label>,
}

impl<'a> Letters<'a> {
    pub(crate) fn new(labels: &'a Labels) -> Self {
        Self { labels, found: ListInterner::default(), scratch: Scratch::default() }
    }

    #[inline]
    pub(crate) fn enables(&self, letter: ClassId, label: Label) -> bool {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => sets.contains(label, letter),
            Algebra::Guards { guards, .. } => {
                guard::holds(&guards[label], |p| self.found[letter].binary_search(&p).is_ok())
            }
        }
    }

    pub(crate) fn spell(&self, letter: ClassId) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { witnesses, .. } => witnesses[letter].to_vec(),
            Algebra::Guards { propositions, .. } => letter_of(&self.found[letter], propositions),
        }
    }

    /// Some letter of a label that is not empty.
    pub(crate) fn any(&self, label: Label) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => {
                self.spell(sets.view(label).iter().next().unwrap_or(ClassId::FIRST))
            }
            Algebra::Guards { guards, propositions } => {
                letter_of(&guard::first_letter(&guards[label]), propositions)
            }
        }
    }

    /// Adds all classes of a label to `letters`, if there are at most `most`.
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
    pub(crate) fn minimal(
        &mut self,
        label: Label,
        tests: impl Iterator<Item = Label>,
        letters: &mut Vec<ClassId>,
        meter: &mut Meter,
    ) -> Result<()> {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => {
                let relevant = &mut self.scratch.relevant;
                let splits = |&test: &Label| sets.meets(label, test) && !sets.is_subset(label, test);
                relevant.clear();
                relevant.extend(tests.inspect(|_| meter.charge(cost::VISIT)).filter(splits));
                self.scratch.minimal_classes(sets, label, letters, meter)
            }
            Algebra::Guards { guards, .. } => {
                let found = minimal_letters(
                    &guards[label],
                    &tests.map(|test| guards[test].clone()).collect::<Vec<_>>(),
                    meter,
                )?;
                letters.extend(found.iter().map(|letter| self.found.intern(letter)));
                Ok(())
            }
        }
    }
}

fn minimal_letters(guard: &Bdd, tests: &[Bdd], meter: &mut Meter) -> Result<Vec<Letter>> {
    let (mut remaining, mut letters) = (guard.clone(), Vec::new());
    while !remaining.is_false() {
        // The tests that some letter fails go all at once, which saves most of the BDD operations.
        let first = guard::first_letter(&remaining);
        let passes = |test: &Bdd| guard::holds(test, |proposition| first.binary_search(&proposition).is_ok());
        let (passed, failed): (Vec<Bdd>, Vec<Bdd>) = tests.iter().cloned().partition(passes);
        let (mut shrunk, mut enabled) =
            (guard::and_not(&remaining, &guard::any(failed, meter)?, meter)?, Vec::new());
        for test in passed {
            match guard::and_not(&shrunk, &test, meter)? {
                outside if outside.is_false() => enabled.push(test),
                outside => shrunk = outside,
            }
        }
        letters.push(guard::first_letter(&shrunk));
        remaining = guard::and_not(&remaining, &guard::all(enabled, meter)?, meter)?;
    }
    Ok(letters)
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
    fn minimal_classes(
        &mut self,
        sets: &Sets<Label, ClassId>,
        label: Label,
        letters: &mut Vec<ClassId>,
        meter: &mut Meter,
    ) -> Result<()> {
        let Self { remaining, shrunk, above, expanded, relevant } = self;
        let width = sets.width();
        remaining.clear();
        remaining.extend_from_slice(dense(sets.view(label), width, expanded));
        while remaining.iter().any(|&word| word != 0) {
            meter.tick(cost::LOOK_UP + relevant.len() * (cost::VISIT + width / 8))?;
            shrunk.clone_from(remaining);
            above.clone_from(remaining);
            for test in relevant.iter().map(|&test| sets.view(test)) {
                match test {
                    View::Dense(words) if !vector::is_subset(shrunk, words) => {
                        vector::subtract(shrunk, words)
                    }
                    View::Sparse(classes)
                        if View::<ClassId>::Dense(shrunk).iter().any(|class| !test.contains(class)) =>
                    {
                        classes.iter().for_each(|&class| clear_bit(shrunk, class));
                    }
                    _ => vector::intersect(above, dense(test, width, expanded)),
                }
            }
            letters.extend(View::<ClassId>::Dense(shrunk).iter().next());
            vector::subtract(remaining, above);
        }
        Ok(())
    }
}
