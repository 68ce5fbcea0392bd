//! The two automata of a question as far as they have been reduced, with the simulations that are known on them.
//!
//! Reductions keep both languages, so every stage has the same answer as the original question.

use std::sync::Arc;

use super::game::Wins;
use super::oriented::Direction;
use super::preorder::Preorder;
use super::reduction::{Change, Pass, Reduction};
use crate::alphabet::labels::Label;
use crate::alphabet::{Pair, Side};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::trusted::normalize::Buchi;

/// A pair, and what is known about it.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) pair: Pair,
    /// A direct simulation on B. It is kept only if some state simulates another, since it is of no use otherwise.
    pub(crate) order: Option<Preorder>,
    pub(crate) wins: Wins,
    /// The changes that lead from each side's normal form to `pair`. They are recorded only if a certificate is wanted.
    pub(crate) history: Option<Vec<(Side, Arc<Change>)>>,
}

impl Stage {
    pub(crate) fn new(pair: Pair, is_recorded: bool) -> Self {
        // The pair differs from the normal forms in that parallel edges are joined, so that is the first recorded
        // change.
        let joining = |automaton: &Buchi<Label>| {
            Arc::new(Change {
                result: automaton.clone(),
                image: automaton.graph.states().map(Some).collect(),
                order: None,
            })
        };
        let history =
            is_recorded.then(|| vec![(Side::Left, joining(&pair.left)), (Side::Right, joining(&pair.right))]);
        Self { pair, order: None, wins: Wins::default(), history }
    }

    /// Reduces one side, and returns whether that has changed it.
    ///
    /// Only forward passes are run. Backward passes can make A guess earlier than B, which spoils the simulations from
    /// A to B that make a pair easy.
    pub(crate) async fn reduce(&mut self, side: Side, pass: Pass, meter: &mut Meter<'_>) -> Result<bool> {
        let mut reduction = Reduction::new(self.pair.side(side).clone(), self.history.is_some());
        if pass == Pass::Simulation {
            reduction.skip_at_first(Pass::Bisimulation, Direction::Forward);
        }
        reduction.run(pass, &[Direction::Forward], &mut self.pair.labels, meter).await?;
        let Reduction { automaton, order, record, changes, .. } = reduction;
        if let Some((history, record)) = self.history.as_mut().zip(record) {
            history.extend(record.into_iter().map(|change| (side, change)));
        }
        self.wins = Wins::default();
        if side == Side::Left {
            self.pair.left = automaton;
        } else {
            self.pair.right = automaton;
            self.order = order.filter(|order| order.strict_pairs().next().is_some());
        }
        Ok(changes > 0)
    }

    /// Whether it is worth abandoning a search on the `old` stage to start over on this one: a side has shrunk by more
    /// than a quarter, or B has gained a simulation to compare targets by.
    pub(crate) fn is_better_than(&self, old: &Self) -> bool {
        let has_shrunk = |side| self.pair.side(side).graph.size() * 4 < old.pair.side(side).graph.size() * 3;
        has_shrunk(Side::Left) || has_shrunk(Side::Right) || old.order.is_none() && self.order.is_some()
    }
}
