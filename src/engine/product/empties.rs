//! Nodes of the product from which no counterexample starts, and what follows from them.
//!
//! A node with more obligations, or more states of B, lets only some of another's words through. So it is empty
//! if that one is. Only a node whose SCC is finished may be entered here: one that is still open proves nothing.

use super::observer::{Observer, ObserverId};
use crate::graph::StateId;
use crate::support::id::id;
use crate::support::meter::Meter;
use crate::support::table::Table;

id! {
    /// Later entries have higher ids.
    pub(super) struct EntryId;
}

struct Entry {
    signature: u64,
    observer: ObserverId,
    /// The entry before it with the same state of the system.
    earlier: Option<EntryId>,
}

pub(super) struct Empties {
    latest: Table<StateId, Option<EntryId>>,
    entries: Table<EntryId, Entry>,
}

impl Empties {
    pub(super) fn new(system_states: usize) -> Self {
        Self { latest: Table::filled(system_states, None), entries: Table::default() }
    }

    #[inline]
    pub(super) fn latest(&self, state: StateId) -> Option<EntryId> {
        self.latest[state]
    }

    /// Whether an entry that came after `known` shows the node to be empty.
    #[inline]
    pub(super) fn covers(
        &self,
        (state, upper): (StateId, ObserverId),
        known: Option<EntryId>,
        observer: &Observer,
        meter: &mut Meter,
    ) -> bool {
        let (mut next, signature) = (self.latest[state], observer.signature(upper));
        while let Some(entry) = next.filter(|_| next > known).map(|id| &self.entries[id]) {
            meter.charge(1);
            if entry.signature & !signature == 0 && observer.is_below(entry.observer, upper) {
                return true;
            }
            next = entry.earlier;
        }
        false
    }

    pub(super) fn insert(&mut self, (state, own): (StateId, ObserverId), observer: &Observer) {
        let entry = Entry { signature: observer.signature(own), observer: own, earlier: self.latest[state] };
        self.latest[state] = Some(self.entries.push(entry));
    }
}
