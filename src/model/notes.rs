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
    /// If the automaton came from a large .ba file: its letters, whose indices the propositions encode in binary.
    pub(crate) coded_letters: Vec<String>,
    /// The names that a formula only ever has directly after an operator, with no blank between. They may be mistakes.
    pub(crate) glued_names: Vec<GluedName>,
    pub(crate) atoms: Atoms,
    /// The input automata that the states came from, in the order of their first states. Empty unless the automaton was
    /// made of others or had its marks renumbered.
    pub(crate) origins: Vec<Origin>,
}

/// What an error message needs to know about the input automaton that a range of states came from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) first_state: StateId,
    pub(crate) file: String,
    pub(crate) acceptance: Acceptance,
    pub(crate) state_names: StateNames,
    pub(crate) is_alternating: bool,
}

/// A name that was read from the end of an identifier, as `reen` is when `Green` is parsed as `G reen`.
#[derive(Clone, Debug)]
pub(crate) struct GluedName {
    pub(crate) name: Proposition,
    /// The start of the identifier, which was read as operators.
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
