//! The FORQ search. `docs/algorithm.md` has the proofs.

mod anchors;
mod antichain;
mod contexts;
mod periods;
pub(crate) mod search;
mod stems;
mod targets;

use crate::automaton::word::Letter;

/// A word that A accepts and B rejects.
pub(crate) struct Counterexample {
    pub(crate) stem: Vec<Letter>,
    pub(crate) period: Vec<Letter>,
}
