//! An antichain of words for each state of A, with the frontier of words that are yet to be extended.
//!
//! A word is a parent and a letter. Its *value*, a target or a context, is a fixed number of parts `P`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use crate::alphabet::classes::ClassId;
use crate::graph::StateId;
use crate::support::hash::FixedKeys;
use crate::support::id::{Id, id};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// From this many members on, a look at the recent offers is cheaper than a scan.
const LONG_SCAN: usize = 8;
/// 64 kB of recent offers.
const RECENT_IDS: usize = 1 << 14;

id! {
    /// A stem or a period, in its [`Antichains`].
    pub(super) struct WordId;
    /// How many words were admitted before some event.
    struct Time;
}

/// What most comparisons end on: a value below another has no more weight, and no other bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) weight: u32,
    pub(super) signature: u64,
}

/// A quasiorder on values.
pub(super) trait Order<P> {
    fn summary(&self, value: &[P]) -> Summary;
    fn is_below(&self, lower: &[P], upper: &[P]) -> bool;
}

/// A word as its last step. The empty word has neither part, and a word of one letter needs no parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    pub(super) parent: Option<WordId>,
    pub(super) letter: Option<ClassId>,
}

#[derive(Clone, Copy)]
struct Word {
    state: StateId,
    spelling: Spelling,
    /// Members admitted before this time are known not to be below the word.
    checked: Time,
}

#[derive(Clone, Copy)]
struct Member {
    signature: u64,
    weight: u32,
    word: WordId,
    admitted: Time,
}

pub(super) struct Antichains<P> {
    /// Parts in a value.
    width: usize,
    words: Table<WordId, Word>,
    /// The values of `words`, one after another.
    values: Vec<P>,
    /// For each state, in the order of admission.
    members: Table<StateId, Vec<Member>>,
    /// Lightest first: a small value prunes most, and is nearest to a counterexample.
    frontier: BinaryHeap<Reverse<(u32, WordId)>>,
    /// The state and the value of recent offers, one to a slot. Many letters lead to the same value.
    recent_states: Vec<Option<StateId>>,
    recent_values: Vec<P>,
    now: Time,
}

impl<P: Id> Antichains<P> {
    pub(super) fn new(states: usize, width: usize) -> Self {
        Self {
            width,
            words: Table::default(),
            values: Vec::new(),
            members: Table::filled(states, Vec::new()),
            frontier: BinaryHeap::new(),
            recent_states: Vec::new(),
            recent_values: Vec::new(),
            now: Time::FIRST,
        }
    }

    /// Forgets all words, but keeps their memory.
    pub(super) fn reset(&mut self, states: usize, width: usize) {
        self.words.iter().for_each(|word| self.members[word.state].clear());
        self.members.grown_to(StateId::new(states));
        self.words.clear();
        self.values.clear();
        self.frontier.clear();
        self.recent_states.clear();
        (self.width, self.now) = (width, Time::FIRST);
    }

    #[inline]
    pub(super) fn value(&self, word: WordId) -> &[P] {
        &self.values[word.index() * self.width..][..self.width]
    }

    pub(super) fn state(&self, word: WordId) -> StateId {
        self.words[word].state
    }

    pub(super) fn members(&self, state: StateId) -> impl Iterator<Item = WordId> {
        self.members[state].iter().map(|member| member.word)
    }

    pub(super) fn spell(&self, word: WordId) -> Vec<ClassId> {
        let (mut letters, mut rest) = (Vec::new(), Some(word));
        while let Some(Spelling { parent, letter }) = rest.map(|word| self.words[word].spelling) {
            letters.extend(letter);
            rest = parent;
        }
        letters.reverse();
        letters
    }

    /// Whether a member admitted at or after `since` is below the value.
    #[inline]
    fn is_subsumed(
        &self,
        state: StateId,
        (value, summary): (&[P], Summary),
        since: Time,
        order: &impl Order<P>,
        meter: &mut Meter,
    ) -> bool {
        let mut compared = 0;
        let recent = self.members[state].iter().rev().take_while(|member| member.admitted >= since);
        let found = recent.inspect(|_| compared += 1).any(|member| {
            (member.signature & !summary.signature == 0) & (member.weight <= summary.weight)
                && order.is_below(self.value(member.word), value)
        });
        meter.charge(2 * cost::VISIT + compared);
        found
    }

    /// Whether the value was offered before, so that it is on the frontier or a member is below it.
    fn is_repeat(&mut self, state: StateId, value: &[P]) -> bool {
        let slots = 1 << (RECENT_IDS / (1 + self.width)).max(1).ilog2();
        if self.recent_states.is_empty() {
            self.recent_states.resize(slots, None);
            self.recent_values.resize(slots * self.width, P::FIRST);
        }
        let [low, high, ..] = FixedKeys.hash_one((state, value)).to_le_bytes();
        let slot = usize::from(u16::from_le_bytes([low, high])) & (slots - 1);
        let recent = &mut self.recent_values[slot * self.width..][..self.width];
        let is_repeat = self.recent_states[slot].replace(state) == Some(state) && recent == value;
        recent.copy_from_slice(value);
        is_repeat
    }

    /// Puts a word on the frontier, unless a member is below it.
    #[inline]
    pub(super) fn offer(
        &mut self,
        state: StateId,
        value: &[P],
        spelling: Spelling,
        order: &impl Order<P>,
        meter: &mut Meter,
    ) {
        debug_assert_eq!(value.len(), self.width);
        meter.charge(cost::VISIT * (1 + value.len()));
        if self.members[state].len() >= LONG_SCAN && self.is_repeat(state, value) {
            return;
        }
        let summary = order.summary(value);
        if !self.is_subsumed(state, (value, summary), Time::FIRST, order, meter) {
            meter.charge(cost::LOOK_UP);
            let word = self.words.push(Word { state, spelling, checked: self.now });
            self.frontier.push(Reverse((summary.weight, word)));
            self.values.extend_from_slice(value);
        }
    }

    /// Admits the next word of the frontier that no member is below. The caller must then offer all its
    /// extensions.
    pub(super) fn admit(&mut self, order: &impl Order<P>, meter: &mut Meter) -> Option<WordId> {
        loop {
            let Reverse((_, word)) = self.frontier.pop()?;
            let Word { state, checked, .. } = self.words[word];
            let summary @ Summary { weight, signature } = order.summary(self.value(word));
            if self.is_subsumed(state, (self.value(word), summary), checked, order, meter) {
                continue;
            }
            let mut members = std::mem::take(&mut self.members[state]);
            meter.charge(members.len());
            members.retain(|member| {
                let may_be_above = (signature & !member.signature == 0) & (weight < member.weight);
                !(may_be_above && order.is_below(self.value(word), self.value(member.word)))
            });
            members.push(Member { signature, weight, word, admitted: self.now });
            self.members[state] = members;
            self.now = self.now.plus(1);
            return Some(word);
        }
    }
}
