//! Sets of marks of a generalised Büchi automaton, each held as the bits of one machine word.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A set of up to 32 marks. Where a mask is *required*, a run accepts if each of its marks recurs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MarkMask(pub(crate) u32);

impl MarkMask {
    pub(crate) const CAPACITY: usize = 32;
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u32::MAX);
    /// The one mark of a Büchi automaton.
    pub(crate) const BUCHI: Self = Self(1);

    #[inline]
    pub(crate) fn single(mark: usize) -> Self {
        Self(1 << mark)
    }

    /// The marks from 0 up to `count`, exclusive.
    #[inline]
    pub(crate) fn below(count: usize) -> Self {
        if count < Self::CAPACITY { Self((1 << count) - 1) } else { Self::ALL }
    }

    /// This mask if the condition holds, and otherwise the empty mask.
    #[inline]
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self == Self::NONE
    }

    #[inline]
    pub(crate) fn has(self, mark: usize) -> bool {
        self.0 >> mark & 1 == 1
    }

    #[inline]
    pub(crate) fn includes(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (self.lowest()..Self::CAPACITY - self.0.leading_zeros() as usize).filter(move |&mark| self.has(mark))
    }

    /// The lowest mark, or `CAPACITY` if the mask is empty.
    #[inline]
    pub(crate) fn lowest(self) -> usize {
        self.0.trailing_zeros() as usize
    }
}

impl FromIterator<usize> for MarkMask {
    #[inline]
    fn from_iter<All: IntoIterator<Item = usize>>(marks: All) -> Self {
        marks.into_iter().fold(Self::NONE, |mask, mark| mask | Self::single(mark))
    }
}

impl BitOr for MarkMask {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for MarkMask {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for MarkMask {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for MarkMask {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
