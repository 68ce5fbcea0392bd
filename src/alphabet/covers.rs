//! Tests whether a label lies within the union of a list of labels. The list is a *cover*, and its labels are its
//! *parts*.
//!
//! The simulation asks this many times of each cover. So each cover keeps the 64-bit signature of its union (see
//! `Labels::signature`), which refutes a test cheaply. With minterm classes, the union itself is cached too.

use super::labels::{Algebra, Label, Labels};
use crate::support::bits::{View, has_bit, set_bit};
use crate::support::error::Result;
use crate::support::id::id;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::support::vector;

id! {
    /// A list of labels, in its [`Covers`].
    pub(crate) struct CoverId;
}

#[derive(Default)]
pub(crate) struct Covers {
    parts: Lists<CoverId, Label>,
    signatures: Table<CoverId, u64>,
    /// Where the bit set of a cover's classes starts in `words`. The bit set is computed when a test first needs it.
    unions: Table<CoverId, Option<usize>>,
    words: Vec<u64>,
    /// A buffer for the parts that may intersect the label under test.
    useful: Vec<Label>,
}

impl Covers {
    /// Forgets all covers, but keeps their memory.
    pub(crate) fn clear(&mut self) {
        self.parts.clear();
        self.signatures.clear();
        self.unions.clear();
        self.words.clear();
    }

    #[inline]
    pub(crate) fn add(&mut self, parts: impl Iterator<Item = Label>, labels: &Labels) -> CoverId {
        let cover = self.parts.push_all(parts);
        self.signatures.push(self.parts[cover].iter().fold(0, |all, &part| all | labels.signature(part)));
        self.unions.push(None)
    }

    /// Whether every letter of `label` is in a part of the cover.
    #[inline]
    pub(crate) fn is_covered(
        &mut self,
        label: Label,
        cover: CoverId,
        labels: &mut Labels,
        meter: &mut Meter,
    ) -> Result<bool> {
        let may_be_covered = labels.signature(label) & !self.signatures[cover] == 0;
        if !may_be_covered || labels.signatures_are_exact() {
            return Ok(may_be_covered);
        }
        let parts = &self.parts[cover];
        let sets = match &mut labels.algebra {
            Algebra::Classes { sets, .. } => &*sets,
            Algebra::Guards { guards, .. } => {
                self.useful.clear();
                self.useful.extend(parts.iter().filter(|&&part| guards.may_meet(part, label)));
                return guards.is_covered(label, &self.useful, meter);
            }
        };
        meter.charge(cost::VISIT + sets.len(label).min(sets.width()) / 4);
        if let [part] = *parts {
            return Ok(sets.is_subset(label, part));
        }
        let start = *self.unions[cover].get_or_insert_with(|| {
            meter.charge((1 + parts.len()) * (cost::VISIT + sets.width() / 8));
            let start = self.words.len();
            self.words.resize(start + sets.width(), 0);
            for &part in parts {
                match sets.view(part) {
                    View::Dense(words) => vector::unite(&mut self.words[start..], words),
                    View::Sparse(classes) => {
                        classes.iter().for_each(|&class| set_bit(&mut self.words[start..], class))
                    }
                }
            }
            start
        });
        let union = &self.words[start..start + sets.width()];
        Ok(match sets.view(label) {
            View::Dense(words) => vector::is_subset(words, union),
            View::Sparse(classes) => classes.iter().all(|&class| has_bit(union, class)),
        })
    }
}
