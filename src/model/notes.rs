//! What is known of an operand besides its language: its file, its warnings, and how its names were written.

use super::acceptance::Acceptance;
use super::atom::Atoms;
use super::guard::Proposition;
use super::state_names::StateNames;
use crate::graph::StateId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// The file, for messages. Empty if there is none.
    pub(crate) file: String,
    pub(crate) name: Option<String>,
    pub(crate) warnings: Vec<String>,
    /// The letters that the propositions number in binary, if the automaton came from a large .ba file.
    pub(crate) coded_letters: Vec<String>,
    /// The names of a formula that never stand by themselves.
    pub(crate) glued_names: Vec<GluedName>,
    pub(crate) atoms: Atoms,
    /// Where its states came from, if it was made of other automata or has changed its marks. They are in order.
    pub(crate) origins: Vec<Origin>,
}

/// What a message says about the states that came from one automaton.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) first_state: StateId,
    pub(crate) file: String,
    pub(crate) acceptance: Acceptance,
    pub(crate) state_names: StateNames,
    pub(crate) is_alternating: bool,
}

/// A name that was read from the end of a word, as `reen` is from `Green`.
#[derive(Clone, Debug)]
pub(crate) struct GluedName {
    pub(crate) name: Proposition,
    /// The start of the word.
    pub(crate) operators: String,
}

impl Notes {
    /// Names the file, also in each warning so far.
    pub(crate) fn set_file(&mut self, file: &str) {
        if file.is_empty() {
            return;
        }
        self.file = file.to_owned();
        for warning in &mut self.warnings {
            *warning = format!("{file}:{warning}");
        }
    }
}
