//! The FORQ search, the plain reference, and the cheaper checks for special right sides.
//! `docs/algorithm.md` has the proofs.

mod anchors;
mod antichain;
pub(crate) mod breakpoint;
mod contexts;
pub(crate) mod deterministic;
pub(crate) mod invariants;
mod periods;
pub mod reference;
mod schedule;
pub(crate) mod search;
mod stems;
mod targets;

use crate::alphabet::letters::Letters;
use crate::automaton::word::Letter;
use crate::support::cycles::Lasso;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};

/// A word that A accepts and B rejects.
pub(crate) struct Counterexample {
    pub(crate) stem: Vec<Letter>,
    pub(crate) period: Vec<Letter>,
}

impl Counterexample {
    /// The word of a lasso, given the letter of each label.
    pub(crate) fn along(lasso: &Lasso, letter: impl Fn(u32) -> Letter) -> Self {
        let spell = |path: &[(u32, Edge)]| path.iter().map(|(_, edge)| letter(edge.label)).collect();
        Self { stem: spell(&lasso.stem), period: spell(&lasso.cycle) }
    }

    /// Continues a stem on which B has no run with any word that A, trimmed, accepts from `state`.
    fn after_stuck(stem: Vec<Letter>, left: &Graph, state: u32, letters: &Letters) -> Result<Self> {
        let lasso = Lasso::accepting(left, &[state], 1).ok_or_else(|| Error::internal("A is not trimmed"))?;
        let rest = Self::along(&lasso, |label| letters.any(label));
        Ok(Self { stem: [stem, rest.stem].concat(), period: rest.period })
    }
}
