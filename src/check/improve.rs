//! The costly steps that make a pair easier, done a little at a time beside the search.

use super::options::{Checker, Technique};
use crate::alphabet::Pair;
use crate::engine::{Counterexample, breakpoint};
use crate::reduce::game::{self, Wins};
use crate::reduce::simulation::Preorder;
use crate::reduce::{Direction, Pass, Reduction, Step};
use crate::support::budget::Meter;
use crate::support::error::{ErrorKind, Result, within_fuel};

/// A pair with the same answer as the given one, and what is known about it.
#[derive(Clone)]
pub(super) struct Stage {
    pub(super) pair: Pair,
    /// A simulation on the right automaton.
    pub(super) order: Option<Preorder>,
    pub(super) wins: Wins,
    /// The reductions of each side, if a certificate needs them.
    pub(super) steps: [Vec<Step>; 2],
}

impl Stage {
    pub(super) fn new(pair: Pair) -> Self {
        Self { pair, order: None, wins: Wins::default(), steps: Default::default() }
    }

    pub(super) fn size(&self) -> usize {
        self.pair.left.graph.size() + self.pair.right.graph.size()
    }
}

pub(super) enum Improvement {
    None,
    /// Worth starting the search over for.
    Better(Box<Stage>),
    /// The breakpoint product has the answer.
    Decided(Option<Counterexample>),
}

pub(super) struct Improver<'a> {
    checker: &'a Checker,
    /// Its automata are those of `reductions`, as of the last look.
    pair: Pair,
    reductions: [Reduction; 2],
    is_reduced: bool,
    /// The result of the game on `pair`, once it has been played or given up.
    wins: Option<Wins>,
    may_try_breakpoint: bool,
}

/// `Some` once a step is over. One that is past a limit is over too, as the search can do without it.
fn ended<T>(result: Result<T>) -> Result<Option<Option<T>>> {
    match result {
        Err(error) if error.kind() == ErrorKind::TooLarge => Ok(Some(None)),
        other => within_fuel(other.map(Some)),
    }
}

impl<'a> Improver<'a> {
    pub(super) fn new(checker: &'a Checker, pair: &Pair) -> Self {
        Self {
            checker,
            reductions: [&pair.left, &pair.right].map(|side| Reduction::new(side.clone(), checker.certifies)),
            is_reduced: !checker.uses(Technique::Quotients),
            wins: (!checker.uses(Technique::FairSimulation)).then(Wins::default),
            may_try_breakpoint: checker.uses(Technique::Breakpoint) && !pair.right.is_safety(),
            pair: pair.clone(),
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.is_reduced && self.wins.is_some() && !self.may_try_breakpoint
    }

    /// Gives each unfinished step a share of the meter's fuel, cheapest first.
    pub(super) fn advance(&mut self, current: &Stage, meter: &Meter) -> Result<Improvement> {
        let fuel = meter.remaining();
        self.reduce(Pass::Bisimulation, fuel, meter)?;
        self.play(&mut meter.with_fuel(fuel))?;
        let is_won = |this: &Self| this.wins.as_ref().is_some_and(|wins| wins.is_proof);
        // A search with fresh knowledge often ends at once, so it goes before the costlier steps.
        if !is_won(self) && !self.is_better_than(current) {
            self.is_reduced |= self.reduce(Pass::Simulation, fuel / 2, meter)?;
            self.play(&mut meter.with_fuel(fuel))?;
            self.may_try_breakpoint = self.may_try_breakpoint && breakpoint::is_weak(&self.pair.right);
            if self.may_try_breakpoint && !is_won(self) {
                match ended(breakpoint::decide(&self.pair, &mut meter.with_fuel(fuel / 4)))? {
                    Some(Some(answer)) => return Ok(Improvement::Decided(answer)),
                    outcome => self.may_try_breakpoint = outcome.is_none(),
                }
            }
        }
        if !is_won(self) && !self.is_better_than(current) {
            return Ok(Improvement::None);
        }
        Ok(Improvement::Better(Box::new(Stage {
            pair: self.pair.clone(),
            order: self.order().cloned(),
            wins: self.wins.clone().unwrap_or_default(),
            steps: [0, 1].map(|side| self.reductions[side].steps.clone().unwrap_or_default()),
        })))
    }

    fn order(&self) -> Option<&Preorder> {
        let order =
            self.reductions[1].order.as_ref().filter(|_| self.checker.uses(Technique::UpToSimulation));
        order.filter(|order| order.pairs().any(|(lower, upper)| lower != upper))
    }

    fn is_better_than(&self, current: &Stage) -> bool {
        let has_shrunk = |new: usize, old: usize| new * 8 < old * 7;
        has_shrunk(self.pair.left.graph.size(), current.pair.left.graph.size())
            || has_shrunk(self.pair.right.graph.size(), current.pair.right.graph.size())
            || current.order.is_none() && self.order().is_some()
            || current.wins.pairs.is_empty() && self.wins.as_ref().is_some_and(|wins| !wins.pairs.is_empty())
    }

    /// Returns whether both sides are as small as these passes make them.
    fn reduce(&mut self, strongest: Pass, fuel: u64, meter: &Meter) -> Result<bool> {
        if self.is_reduced {
            return Ok(true);
        }
        meter.budget.enter("reducing");
        let directions = [Direction::Forward, Direction::Backward];
        let directions = &directions[..1 + usize::from(self.checker.uses(Technique::Backward))];
        let mut is_over = true;
        for (reduction, side) in self.reductions.iter_mut().zip([&mut self.pair.left, &mut self.pair.right]) {
            let changes = reduction.changes;
            let result =
                reduction.advance(strongest, directions, &mut self.pair.labels, &mut meter.with_fuel(fuel));
            is_over &= ended(result)?.is_some();
            if reduction.changes > changes {
                *side = reduction.automaton.clone();
                self.wins.take_if(|_| self.checker.uses(Technique::FairSimulation));
            }
        }
        Ok(is_over)
    }

    fn play(&mut self, meter: &mut Meter) -> Result<()> {
        if self.wins.is_none() {
            meter.budget.enter("simulation game");
            self.wins = ended(game::solve(&self.pair, meter))?.map(Option::unwrap_or_default);
        }
        Ok(())
    }
}
