//! A pair on its way to an easier one with the same answer.

use std::sync::Arc;

use crate::alphabet::Pair;
use crate::alphabet::labels::Label;
use crate::normalize::Buchi;
use crate::reduce::game::Wins;
use crate::reduce::{Change, Direction, Pass, Preorder, Reduction};
use crate::support::error::Result;
use crate::support::meter::Meter;

/// One of the two automata of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// A pair, and what is known about it.
#[derive(Clone)]
pub(super) struct Stage {
    pub(super) pair: Pair,
    /// A simulation on the right automaton, in which some state is above another.
    pub(super) order: Option<Preorder>,
    pub(super) wins: Wins,
    /// How each side came from its normal form, if a certificate is wanted.
    pub(super) history: Option<Vec<(Side, Arc<Change>)>>,
}

impl Stage {
    pub(super) fn new(pair: Pair, is_recorded: bool) -> Self {
        // The pair differs from the normal forms in that parallel edges are joined.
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

    pub(super) fn side(&self, side: Side) -> &Buchi<Label> {
        if side == Side::Left { &self.pair.left } else { &self.pair.right }
    }

    /// Reduces one side, and returns whether that has changed it or ordered its states.
    ///
    /// Backward passes would spoil the simulations that make a pair easy.
    pub(super) async fn reduce(
        &mut self,
        side: Side,
        pass: Pass,
        keeps_order: bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let mut reduction = Reduction::new(self.side(side).clone(), self.history.is_some());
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
            return Ok(changes > 0);
        }
        self.pair.right = automaton;
        self.order = order.filter(|order| keeps_order && order.strict_pairs().next().is_some());
        Ok(changes > 0 || self.order.is_some())
    }

    /// Merges the states of B that have the same past, if they are many. B then guesses later, which helps it.
    ///
    /// A certificate has no place for this. Merging just a few would only keep B from being bisimilar to A.
    pub(super) async fn merge_pasts(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        if self.history.is_some() {
            return Ok(());
        }
        let mut reduction = Reduction::new(self.pair.right.clone(), false);
        reduction.skip_at_first(Pass::Bisimulation, Direction::Forward);
        reduction
            .run(Pass::Bisimulation, &[Direction::Forward, Direction::Backward], &mut self.pair.labels, meter)
            .await?;
        if 2 * reduction.automaton.graph.len() <= self.pair.right.graph.len() {
            self.pair.right = reduction.automaton;
        }
        Ok(())
    }

    /// Whether a search on this stage is worth giving up one on the `old`.
    pub(super) fn is_better_than(&self, old: &Self) -> bool {
        let has_shrunk = |side| self.side(side).graph.size() * 4 < old.side(side).graph.size() * 3;
        has_shrunk(Side::Left) || has_shrunk(Side::Right) || old.order.is_none() && self.order.is_some()
    }

    pub(super) fn describe(&self) -> String {
        let (left, right, wins) =
            (self.pair.left.graph.len(), self.pair.right.graph.len(), self.wins.pairs.len());
        let order = if self.order.is_some() { ", compared up to the right side's simulation" } else { "" };
        format!(
            "the search outran its fuel, so simulations were computed: {left} and {right} states{order}, {wins} pairs won"
        )
    }
}
