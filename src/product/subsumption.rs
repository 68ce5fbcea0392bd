//! Subsumption: records the *empty* nodes of the product, from which no counterexample starts, to prune the search.
//!
//! Of two nodes with the same state of A, one that has all the other's obligations and states of B accepts only words
//! that the other accepts too. So it is empty if the other is. Only a node whose SCC is finished may be recorded here:
//! a node that is still open proves nothing.

use super::complement::{Complement, ComplementState, Pivot};
use crate::graph::StateId;
use crate::support::hash::Map;
use crate::support::id::id;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// For each state of the system, this many of the latest entries are scanned one by one. Older entries are found
/// through an index, whose key is one member of the entry: its `Pivot`.
const RECENT: usize = 12;

id! {
    /// Later entries have higher ids.
    pub(super) struct EntryId;
}

#[derive(Clone, Copy)]
struct Entry {
    signature: u64,
    complement: ComplementState,
    /// The entry before it with the same state of the system.
    earlier: Option<EntryId>,
}

pub(super) struct EmptyNodes {
    latest: Table<StateId, Option<EntryId>>,
    entries: Table<EntryId, Entry>,
    older: Map<(StateId, Pivot), Vec<Entry>>,
}

impl EmptyNodes {
    pub(super) fn new(system_states: usize) -> Self {
        Self { latest: Table::filled(system_states, None), entries: Table::default(), older: Map::default() }
    }

    #[inline]
    pub(super) fn latest(&self, state: StateId) -> Option<EntryId> {
        self.latest[state]
    }

    fn entries_of(&self, state: StateId) -> impl Iterator<Item = EntryId> {
        std::iter::successors(self.latest[state], |&id| self.entries[id].earlier)
    }

    /// The complement state of a recent entry that subsumes the node. Only entries added after `known` are tried.
    #[inline]
    pub(super) fn recent_subsuming(
        &self,
        (state, upper): (StateId, ComplementState),
        known: Option<EntryId>,
        complement: &Complement,
    ) -> Option<ComplementState> {
        let mut recent = self.entries_of(state).take(RECENT).take_while(|&id| Some(id) > known);
        recent.find_map(|id| self.entries[id].if_below(upper, complement))
    }

    /// The complement state of any entry that subsumes the node, and so shows it to be empty.
    pub(super) fn subsuming(
        &self,
        node @ (state, upper): (StateId, ComplementState),
        complement: &Complement,
        meter: &mut Meter,
    ) -> Option<ComplementState> {
        self.recent_subsuming(node, None, complement).or_else(|| {
            self.entries_of(state).nth(RECENT)?;
            complement.pivots_below(upper).find_map(|pivot| {
                let entries = self.older.get(&(state, pivot)).map_or(&[][..], Vec::as_slice);
                meter.charge(cost::VISIT + entries.len() / 2);
                entries.iter().find_map(|entry| entry.if_below(upper, complement))
            })
        })
    }

    pub(super) fn insert(
        &mut self,
        (state, complement_state): (StateId, ComplementState),
        complement: &Complement,
    ) {
        let entry = Entry {
            signature: complement.signature(complement_state),
            complement: complement_state,
            earlier: self.latest[state],
        };
        self.latest[state] = Some(self.entries.push(entry));
        let no_longer_recent = self.entries_of(state).nth(RECENT).map(|id| self.entries[id]);
        if let Some(old) = no_longer_recent {
            self.older.entry((state, complement.pivot(old.complement))).or_default().push(old);
        }
    }
}

impl Entry {
    #[inline]
    fn if_below(&self, upper: ComplementState, complement: &Complement) -> Option<ComplementState> {
        (self.signature & !complement.signature(upper) == 0 && complement.is_below(self.complement, upper))
            .then_some(self.complement)
    }
}
