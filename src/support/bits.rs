//! Operations on bit sets that are slices of 64-bit words, and a view of a set that is either a bit set or a sorted
//! list.

use super::id::Id;

#[inline]
pub(crate) fn has_bit(words: &[u64], bit: impl Id) -> bool {
    words[bit.index() / 64] & signature_bit(bit) != 0
}

#[inline]
pub(crate) fn set_bit(words: &mut [u64], bit: impl Id) {
    words[bit.index() / 64] |= signature_bit(bit);
}

#[inline]
pub(crate) fn clear_bit(words: &mut [u64], bit: impl Id) {
    words[bit.index() / 64] &= !signature_bit(bit);
}

/// The bit that a member contributes to a set's *signature*, which has bit `i` set if some member is `i` modulo 64. A
/// subset's signature is a subset too, so most subset tests that fail need only the signatures.
#[inline]
pub(crate) fn signature_bit(member: impl Id) -> u64 {
    1 << (member.index() % 64)
}

pub(crate) fn count_bits(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The members that two bit sets share, in increasing order.
#[inline]
pub(crate) fn common_bits<T: Id>(a: &[u64], b: &[u64]) -> impl Iterator<Item = T> {
    a.iter().zip(b).enumerate().flat_map(|(index, (a, b))| {
        let rests = std::iter::successors(Some(a & b), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| T::new(64 * index + rest.trailing_zeros() as usize))
    })
}

/// A borrowed set.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) enum View<'a, T> {
    Sparse(&'a [T]),
    Dense(&'a [u64]),
}

impl<'a, T: Id> View<'a, T> {
    #[inline]
    pub(crate) fn contains(self, member: T) -> bool {
        match self {
            View::Sparse(members) => members.binary_search(&member).is_ok(),
            View::Dense(words) => has_bit(words, member),
        }
    }

    /// The members, in increasing order.
    #[inline]
    pub(crate) fn iter(self) -> Members<'a, T> {
        match self {
            View::Sparse(list) => Members { list, words: &[], word: 0, end: 0 },
            View::Dense(words) => Members { list: &[], words, word: 0, end: 0 },
        }
    }
}

#[derive(Clone)]
pub(crate) struct Members<'a, T> {
    list: &'a [T],
    words: &'a [u64],
    /// The bits of the current word that are yet to be returned. That word covers the members from `end - 64` up to,
    /// but not including, `end`.
    word: u64,
    end: u32,
}

impl<T: Id> Iterator for Members<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        while self.word == 0 {
            let Some(&word) = self.words.split_off_first() else {
                return self.list.split_off_first().copied();
            };
            (self.word, self.end) = (word, self.end + 64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(T::from_number(self.end - 64 + bit))
    }
}
