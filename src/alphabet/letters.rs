//! The letters worth trying on an edge of A, given the labels that leave B's states in hand.
//!
//! A letter that enables fewer of those labels leaves B with fewer runs, so if any letter of the edge
//! leads to a counterexample, one with a minimal set of enabled labels does. They are found directly:
//! take a letter, shrink it label by label, exclude every letter above it, and repeat. What is left
//! after each round is closed downwards, so a letter that is minimal there is minimal on the edge.

use super::labels::{Algebra, Label, Labels};
use crate::automaton::word::Letter;
use crate::logic::guard::{self, Bdd};
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::intern::{Interner, ListInterner};
use crate::support::sets::{Sets, View, clear_bit, set_bit};
use crate::support::vector;

/// A class or, when classes are found on demand, a letter's number in its [`Letters`].
pub(crate) type LetterId = u32;

/// One thread's view of the alphabet.
#[derive(Clone)]
pub(crate) struct Letters<'a> {
    pub(crate) labels: &'a Labels,
    /// The letters that were found on demand.
    found: ListInterner<u32>,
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
    pub(crate) fn enables(&self, letter: LetterId, label: Label) -> bool {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => sets.contains(label, letter),
            Algebra::Guards(guards) => guard::holds(&guards[label], |p| self.found[letter].binary_search(&p).is_ok()),
        }
    }

    pub(crate) fn spell(&self, letter: LetterId) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { witnesses, .. } => witnesses[letter].to_vec(),
            Algebra::Guards(_) => self.found[letter].to_vec(),
        }
    }

    /// Some letter of a label that is not empty.
    pub(crate) fn any(&self, label: Label) -> Letter {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => self.spell(sets.view(label).iter().next().unwrap_or(0)),
            Algebra::Guards(guards) => guard::first_letter(&guards[label]),
        }
    }

    /// Adds all classes of a label to `letters`, if there are at most `most`.
    #[inline]
    pub(crate) fn all(&self, label: Label, most: u32, letters: &mut Vec<LetterId>) -> bool {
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
        letters: &mut Vec<LetterId>,
        meter: &mut Meter,
    ) -> Result<()> {
        match &self.labels.algebra {
            Algebra::Classes { sets, .. } => self.scratch.minimal_classes(sets, label, tests, letters, meter),
            Algebra::Guards(guards) => {
                let found = minimal_letters(guards, label, tests, meter)?;
                letters.extend(found.iter().map(|letter| self.found.intern(letter)));
                Ok(())
            }
        }
    }
}

fn minimal_letters(
    guards: &Interner<Bdd>,
    label: Label,
    tests: impl Iterator<Item = Label>,
    meter: &mut Meter,
) -> Result<Vec<Letter>> {
    let tests: Vec<&Bdd> = tests.map(|test| &guards[test]).collect();
    let (mut remaining, mut letters) = (guards[label].clone(), Vec::new());
    while !remaining.is_false() {
        let (mut shrunk, mut enabled) = (remaining.clone(), Vec::new());
        for &test in &tests {
            match guard::and_not(&shrunk, test, meter)? {
                outside if outside.is_false() => enabled.push(test.clone()),
                outside => shrunk = outside,
            }
        }
        letters.push(guard::first_letter(&shrunk));
        remaining = guard::and_not(&remaining, &guard::all(enabled, meter)?, meter)?;
    }
    Ok(letters)
}

/// The set as a bit set of `width` words, using `buffer` if it is not stored as one.
fn dense<'a>(set: View<'a>, width: usize, buffer: &'a mut Vec<u64>) -> &'a [u64] {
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
        sets: &Sets,
        label: Label,
        tests: impl Iterator<Item = Label>,
        letters: &mut Vec<LetterId>,
        meter: &mut Meter,
    ) -> Result<()> {
        let Self { remaining, shrunk, above, expanded, relevant } = self;
        let width = sets.width();
        let mut cost = 0;
        relevant.clear();
        relevant.extend(tests.inspect(|_| cost += 2).filter(|&t| sets.meets(label, t) && !sets.is_subset(label, t)));
        meter.tick(cost)?;
        remaining.clear();
        remaining.extend_from_slice(dense(sets.view(label), width, expanded));
        while remaining.iter().any(|&word| word != 0) {
            meter.tick(8 + relevant.len() * (2 + width / 8))?;
            shrunk.clone_from(remaining);
            above.clone_from(remaining);
            for test in relevant.iter().map(|&test| sets.view(test)) {
                match test {
                    View::Dense(words) if !vector::is_subset(shrunk, words) => vector::subtract(shrunk, words),
                    View::Sparse(classes) if View::Dense(shrunk).iter().any(|class| !test.contains(class)) => {
                        classes.iter().for_each(|&class| clear_bit(shrunk, class));
                    }
                    _ => vector::intersect(above, dense(test, width, expanded)),
                }
            }
            letters.extend(View::Dense(shrunk).iter().next());
            vector::subtract(remaining, above);
        }
        Ok(())
    }
}
