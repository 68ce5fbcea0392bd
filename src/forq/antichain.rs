//! Keeps the minimal words that reach each state of A. It serves both stems and periods.
//!
//! Words are compared by their *value* `V`, which is the id of a target or of a context. A new word is first *offered*,
//! which puts it on the *frontier*, a priority queue. When it leaves the queue it is *admitted* as a *member* of its
//! state's antichain, unless a member is below it. Admitting a word removes the members above it.
//!
//! A word is stored as its last letter and a reference to the word before that letter, its parent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::alphabet::classes::ClassId;
use crate::graph::StateId;
use crate::support::cache::SmallCache;
use crate::support::id::{Id, id};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A stem or a period, in its [`Antichains`].
    pub(super) struct WordId;
    /// How many words were admitted before some event.
    struct Time;
    /// How many resets came before some event.
    struct Round;
}

/// A word as its parent and its last letter. The empty word has neither, and a word of one letter needs no parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    pub(super) parent: Option<WordId>,
    pub(super) letter: Option<ClassId>,
}

#[derive(Clone, Copy)]
struct Word<V> {
    state: StateId,
    value: V,
    spelling: Spelling,
    /// Members admitted before this time are known not to be below the word.
    checked: Time,
}

#[derive(Clone, Copy)]
struct Member<V> {
    signature: u64,
    weight: u32,
    value: V,
    word: WordId,
    admitted: Time,
}

pub(super) struct Antichains<V> {
    words: Table<WordId, Word<V>>,
    /// The antichain of each state, in the order of admission.
    members: Table<StateId, Vec<Member<V>>>,
    /// The word of least weight comes first: a small value prunes most, and is nearest to a counterexample.
    frontier: BinaryHeap<Reverse<(u32, WordId)>>,
    /// The round in which a value was last offered at a state. Many words have the same value, and this spares
    /// comparing each of them with the members.
    offered: SmallCache<StateId, V, Round>,
    round: Round,
    now: Time,
}

impl<V: Id> Antichains<V> {
    pub(super) fn new(states: usize) -> Self {
        Self {
            words: Table::default(),
            members: Table::filled(states, Vec::new()),
            frontier: BinaryHeap::new(),
            offered: SmallCache::default(),
            round: Round::FIRST,
            now: Time::FIRST,
        }
    }

    /// Forgets all words, but keeps their memory.
    pub(super) fn reset(&mut self, states: usize) {
        self.words.iter().for_each(|word| self.members[word.state].clear());
        self.members.grown_to(StateId::new(states));
        self.words.clear();
        self.frontier.clear();
        self.round = self.round.plus(1);
        self.now = Time::FIRST;
    }

    #[inline]
    pub(super) fn value(&self, word: WordId) -> V {
        self.words[word].value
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

    /// A member of the state's antichain whose value is below or equal to `value`.
    #[inline]
    pub(super) fn member_below(
        &self,
        state: StateId,
        value: V,
        order: &impl Order<V>,
        meter: &mut Meter,
    ) -> Option<WordId> {
        self.member_below_since(Time::FIRST, state, value, order, meter)
    }

    /// Like `member_below`, but skips the members admitted before `since`, which are known not to be below the value.
    #[inline]
    fn member_below_since(
        &self,
        since: Time,
        state: StateId,
        value: V,
        order: &impl Order<V>,
        meter: &mut Meter,
    ) -> Option<WordId> {
        let summary = order.summary(value);
        meter.charge(2 * cost::VISIT);
        for member in self.members[state].iter().rev().take_while(|member| member.admitted >= since) {
            meter.charge(1);
            let may_be_below =
                (member.signature & !summary.signature == 0) & (member.weight <= summary.weight);
            if may_be_below && order.is_below(member.value, value) {
                return Some(member.word);
            }
        }
        None
    }

    /// Puts a word on the frontier, unless its value is known to have been offered at this state before, or a member is
    /// below it.
    #[inline]
    pub(super) fn offer(
        &mut self,
        state: StateId,
        value: V,
        spelling: Spelling,
        order: &impl Order<V>,
        meter: &mut Meter,
    ) {
        meter.charge(2 * cost::VISIT);
        if self.offered.get(state, value) == Some(self.round) {
            return;
        }
        self.offered.insert(state, value, self.round);
        if self.member_below(state, value, order, meter).is_none() {
            meter.charge(cost::LOOK_UP);
            let word = self.words.push(Word { state, value, spelling, checked: self.now });
            self.frontier.push(Reverse((order.summary(value).weight, word)));
        }
    }

    /// Admits the next word of the frontier that no member is below. The caller must then offer all its
    /// extensions.
    pub(super) fn admit(&mut self, order: &impl Order<V>, meter: &mut Meter) -> Option<WordId> {
        loop {
            let Reverse((_, word)) = self.frontier.pop()?;
            let Word { state, value, checked, .. } = self.words[word];
            if self.member_below_since(checked, state, value, order, meter).is_some() {
                continue;
            }
            let (Summary { weight, signature }, members) = (order.summary(value), &mut self.members[state]);
            meter.charge(members.len());
            members.retain(|member| {
                let may_be_above = (signature & !member.signature == 0) & (weight < member.weight);
                !(may_be_above && order.is_below(value, member.value))
            });
            members.push(Member { signature, weight, value, word, admitted: self.now });
            self.now = self.now.plus(1);
            return Some(word);
        }
    }
}

/// A digest of a value that decides most comparisons cheaply. If one value is below another, its weight is no greater,
/// and its signature has no bit that the other's lacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) weight: u32,
    pub(super) signature: u64,
}

impl Summary {
    /// The summary of a list of values. Each part's signature is rotated by a different amount, so that the same state
    /// tends to set different bits in different parts.
    #[inline]
    pub(super) fn of_parts(parts: impl Iterator<Item = Self>, rotation: u32) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            weight: all.weight.saturating_add(part.weight),
            signature: all.signature.rotate_left(rotation) | part.signature,
        })
    }
}

/// A quasiorder on values.
pub(super) trait Order<V> {
    fn summary(&self, value: V) -> Summary;
    fn is_below(&self, lower: V, upper: V) -> bool;
}
