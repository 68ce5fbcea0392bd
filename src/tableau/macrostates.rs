//! The states of the tableau, by the breakpoint construction (Miyano and Hayashi, Theoretical Computer Science, 1984).
//!
//! A macrostate has the obligations of all branches of a run, and a *breakpoint set*: the obligations whose branches
//! have yet to take an accepting step. Each group of obligations (see `circuit`) is handled separately. A move
//! *fulfils* a group if no obligation of the group stays in the breakpoint set, and then all of the group's obligations
//! in the new macrostate enter the set again. So a group of one obligation adds no macrostates: that obligation is in
//! the breakpoint set whenever it is present.

use super::circuit::{Circuit, Obligation};
use super::encoding::{GateUse, Outcome};
use crate::model::acceptance::{Mark, MarkSetId};
use crate::support::bits::signature_bit;
use crate::support::id::{Id, id};
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::{distinct, sort_distinct};

id! {
    pub(crate) struct MacrostateId;
}

impl MacrostateId {
    pub(crate) const NO_OBLIGATION: Self = Self::FIRST;
}

/// Both lists are sorted.
#[derive(Default, PartialEq, Eq, Hash)]
struct Macrostate {
    obligations: Vec<Obligation>,
    breakpoint: Vec<Obligation>,
}

pub(crate) struct FoundMove {
    /// A letter that enables the move, as a bit set of its true variables.
    pub(crate) letter: Vec<u64>,
    pub(crate) target: MacrostateId,
    /// The groups that the move does not fulfil.
    pub(crate) unfulfilled: MarkSetId,
}

pub(crate) struct Macrostates {
    all: Interner<MacrostateId, Macrostate>,
    /// The sets of groups that moves leave unfulfilled. The first is the empty set.
    unfulfilled: ListInterner<MarkSetId, Mark>,
}

impl Default for Macrostates {
    fn default() -> Self {
        let (mut all, mut unfulfilled) = (Interner::default(), ListInterner::default());
        all.intern(Macrostate::default());
        unfulfilled.intern(&[]);
        Self { all, unfulfilled }
    }
}

impl Macrostates {
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn unfulfilled(&self, set: MarkSetId) -> &[Mark] {
        &self.unfulfilled[set]
    }

    pub(crate) fn of(&self, macrostate: MacrostateId) -> &[Obligation] {
        &self.all[macrostate].obligations
    }

    pub(crate) fn signature(&self, macrostate: MacrostateId) -> u64 {
        self.all[macrostate].obligations.iter().fold(0, |bits, &one| bits | signature_bit(one))
    }

    /// Compares the obligations only. The breakpoint set does not change the words that a macrostate accepts.
    pub(crate) fn is_subset(&self, small: MacrostateId, large: MacrostateId) -> bool {
        let large_ones = &self.all[large].obligations;
        small == large || self.all[small].obligations.iter().all(|one| large_ones.binary_search(one).is_ok())
    }

    /// Returns the macrostate of these obligations, and the unfulfilled groups, which are those with an obligation in
    /// `still_pending`. The new breakpoint set has `still_pending`, and the obligations of all other groups.
    ///
    /// An obligation is dropped first if a copy of it with a lower rank is present.
    pub(super) fn intern(
        &mut self,
        mut obligations: Vec<Obligation>,
        still_pending: &[Obligation],
        circuit: &Circuit,
    ) -> (MacrostateId, MarkSetId) {
        sort_distinct(&mut obligations);
        let is_needed = |one: &Obligation| !circuit.is_implied(*one, &obligations);
        let still_pending: &[Obligation] = &Vec::from_iter(still_pending.iter().copied().filter(is_needed));
        let obligations: Vec<Obligation> = obligations.iter().copied().filter(is_needed).collect();
        let group = |one: &Obligation| circuit.states[*one].group;
        let unfulfilled = distinct(still_pending.iter().filter_map(group));
        let afresh = obligations
            .iter()
            .filter(|one| group(one).is_some_and(|group| unfulfilled.binary_search(&group).is_err()));
        let breakpoint = distinct(afresh.chain(still_pending).copied());
        (self.all.intern(Macrostate { obligations, breakpoint }), self.unfulfilled.intern(&unfulfilled))
    }

    /// The macrostate that a move with these outcomes leads to, and the groups that the move leaves unfulfilled.
    pub(super) fn after(&mut self, outcomes: &[Outcome], circuit: &Circuit) -> (MacrostateId, MarkSetId) {
        let still_pending: Vec<Obligation> =
            outcomes.iter().filter(|(_, is_pending)| *is_pending).map(|&(one, _)| one).collect();
        self.intern(outcomes.iter().map(|&(one, _)| one).collect(), &still_pending, circuit)
    }

    pub(super) fn transitions(&self, macrostate: MacrostateId, circuit: &Circuit) -> Vec<GateUse> {
        let Macrostate { obligations, breakpoint } = &self.all[macrostate];
        let transition =
            |one: &Obligation| (circuit.states[*one].transition, breakpoint.binary_search(one).is_ok());
        obligations.iter().map(transition).collect()
    }
}
