//! The side of the product that is explored state by state: an automaton as it was read, with no copy.

use crate::alphabet::diagrams::Diagram;
use crate::automaton::Automaton;
use crate::logic::vocabulary::GuardId;
use crate::support::table::Table;

pub(super) struct System<'a> {
    /// It is not alternating.
    pub(super) automaton: &'a Automaton,
    pub(super) guards: Table<GuardId, Diagram>,
}
