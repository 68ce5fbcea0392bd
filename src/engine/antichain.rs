//! An antichain of words for each state of A, with the frontier of words that are yet to be extended.
//!
//! A word is a parent and a letter. Its value, a target or a context, is a fixed number of interned parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use crate::alphabet::letters::LetterId;
use crate::support::{FixedKeys, NONE};

/// From this many members on, a look at the recent offers is cheaper than a scan.
const LONG_SCAN: usize = 8;
/// 64 kB of recent offers.
const RECENT_WORDS: usize = 1 << 14;

/// A word's number in its [`Antichains`].
pub(super) type WordId = u32;

/// What most comparisons end on: a value below another has no more weight, and no other bits.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) weight: u32,
    pub(super) signature: u64,
}

/// A quasiorder on values.
pub(super) trait Order {
    fn summary(&self, value: &[u32]) -> Summary;
    fn is_below(&self, lower: &[u32], upper: &[u32]) -> bool;
}

#[derive(Clone, Copy)]
struct Word {
    state: u32,
    parent: WordId,
    letter: LetterId,
    /// Members admitted before this time are known not to be below the word.
    checked: u32,
}

#[derive(Clone, Copy)]
struct Member {
    signature: u64,
    weight: u32,
    word: WordId,
    admitted: u32,
}

#[derive(Clone, Default)]
pub(super) struct Antichains {
    width: usize,
    words: Vec<Word>,
    values: Vec<u32>,
    /// For each state, in the order of admission.
    members: Vec<Vec<Member>>,
    /// Lightest first: a small value prunes most, and is nearest to a counterexample.
    frontier: BinaryHeap<Reverse<(u32, WordId)>>,
    /// The state and value of recent offers, one to a slot. Many letters lead to the same value.
    recent: Vec<u32>,
    /// The number of admissions.
    clock: u32,
    /// Comparisons since the meter was last told.
    pub(super) work: usize,
}

impl Antichains {
    /// Forgets all words, but keeps their memory.
    pub(super) fn reset(&mut self, states: usize, width: usize) {
        self.words.drain(..).for_each(|word| self.members[word.state as usize].clear());
        self.members.resize(self.members.len().max(states), Vec::new());
        self.values.clear();
        self.frontier.clear();
        self.recent.clear();
        (self.width, self.clock) = (width, 0);
    }

    #[inline]
    pub(super) fn value(&self, word: WordId) -> &[u32] {
        &self.values[word as usize * self.width..][..self.width]
    }

    pub(super) fn state(&self, word: WordId) -> u32 {
        self.words[word as usize].state
    }

    pub(super) fn members(&self, state: u32) -> impl Iterator<Item = WordId> {
        self.members[state as usize].iter().map(|member| member.word)
    }

    /// How many words were ever admitted.
    pub(super) fn admitted(&self) -> usize {
        self.clock as usize
    }

    pub(super) fn spell(&self, word: WordId) -> Vec<LetterId> {
        let link = |word: WordId| self.words.get(word as usize);
        let chain = std::iter::successors(link(word), |word| link(word.parent));
        let mut letters: Vec<LetterId> =
            chain.map(|word| word.letter).filter(|&letter| letter != NONE).collect();
        letters.reverse();
        letters
    }

    /// Whether a member admitted at or after `since` is below the value.
    #[inline]
    fn is_subsumed(
        &mut self,
        state: u32,
        value: &[u32],
        summary: Summary,
        since: u32,
        order: &impl Order,
    ) -> bool {
        let mut work = 0;
        let recent = self.members[state as usize].iter().rev().take_while(|member| member.admitted >= since);
        let found = recent.inspect(|_| work += 1).any(|member| {
            (member.signature & !summary.signature == 0) & (member.weight <= summary.weight)
                && order.is_below(self.value(member.word), value)
        });
        self.work += 4 + work;
        found
    }

    /// Whether the value was offered before, so that it is on the frontier or a member is below it.
    fn is_repeat(&mut self, state: u32, value: &[u32]) -> bool {
        let (width, slots) = (1 + self.width, (RECENT_WORDS / (1 + self.width)).max(1));
        self.recent.resize(slots * width, NONE);
        let slot = (u64::from(FixedKeys.hash_one((state, value)) as u32) * slots as u64) >> 32;
        let slot = &mut self.recent[slot as usize * width..][..width];
        self.work += 4;
        let is_repeat = slot[0] == state && slot[1..] == *value;
        slot[0] = state;
        slot[1..].copy_from_slice(value);
        is_repeat
    }

    /// Puts `parent · letter` on the frontier, unless a member is below it. `NONE` is no parent, or no letter.
    #[inline]
    pub(super) fn offer(
        &mut self,
        state: u32,
        value: &[u32],
        (parent, letter): (WordId, LetterId),
        order: &impl Order,
    ) {
        if self.members[state as usize].len() >= LONG_SCAN && self.is_repeat(state, value) {
            return;
        }
        let summary = order.summary(value);
        if !self.is_subsumed(state, value, summary, 0, order) {
            self.work += 16;
            self.frontier.push(Reverse((summary.weight, self.words.len() as WordId)));
            self.words.push(Word { state, parent, letter, checked: self.clock });
            self.values.extend_from_slice(value);
        }
    }

    /// Admits the next word of the frontier that no member is below, and copies its value to `value`.
    /// The caller must then offer all its extensions.
    pub(super) fn admit(&mut self, value: &mut Vec<u32>, order: &impl Order) -> Option<WordId> {
        loop {
            let Reverse((_, word)) = self.frontier.pop()?;
            let Word { state, checked, .. } = self.words[word as usize];
            value.clear();
            value.extend_from_slice(self.value(word));
            let summary @ Summary { weight, signature } = order.summary(value);
            if self.is_subsumed(state, value, summary, checked, order) {
                continue;
            }
            let mut members = std::mem::take(&mut self.members[state as usize]);
            self.work += members.len();
            members.retain(|member| {
                let may_be_above = (signature & !member.signature == 0) & (weight < member.weight);
                !(may_be_above && order.is_below(value, self.value(member.word)))
            });
            members.push(Member { signature, weight, word, admitted: self.clock });
            self.members[state as usize] = members;
            self.clock += 1;
            return Some(word);
        }
    }
}
