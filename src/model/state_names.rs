//! The names and numbers that states have in their input file, for messages and output.
//!
//! Names are kept as bytes, and are decoded only when one is asked for.

use crate::graph::StateId;
use crate::support::id::{id, ids};
use crate::support::lists::Lists;
use crate::support::table::Table;

id! {
    /// A name, among those that a file gives its states.
    pub(crate) struct NameId;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct StateNames {
    pub(crate) texts: Lists<NameId, u8>,
    /// Empty if no state has a name.
    pub(crate) name_of: Table<StateId, Option<NameId>>,
    /// The number of each state in the file. Empty if each state's number is its id.
    pub(crate) numbers: Table<StateId, StateId>,
}

impl StateNames {
    /// One name for each state, in order.
    pub(crate) fn from_texts(texts: Lists<NameId, u8>) -> Self {
        Self { name_of: ids(texts.len()).map(Some).collect(), texts, numbers: Table::default() }
    }

    pub(crate) fn name(&self, state: StateId) -> Option<String> {
        self.name_of.get(state)?.map(|name| decode(&self.texts[name]))
    }

    /// The name if there is one, or else the number in the file.
    pub(crate) fn display(&self, state: StateId) -> String {
        self.name(state).unwrap_or_else(|| self.numbers.get(state).unwrap_or(&state).to_string())
    }
}

/// Reads a name as UTF-8 or, failing that, as Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}
