//! The costly steps that make a pair easier, done a little at a time beside the search.

use super::options::{Checker, Technique};
use crate::alphabet::Pair;
use crate::engine::{Counterexample, breakpoint};
use crate::reduce::game::{self, Wins};
use crate::reduce::simulation::Preorder;
use crate::reduce::{Direction, Pass, Reduction, Step, twins};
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
}

pub(super) enum Improvement {
    /// Worth starting the search over for.
    Better(Box<Stage>),
    /// The breakpoint product has the answer.
    Decided(Option<Counterexample>),
}

/// A step of the improver takes two or three times as long as one of the search, which sets these shares.
const BISIMULATION_SHARE: u64 = 2;
const GAME_SHARE: u64 = 2;
const SIMULATION_SHARE: u64 = 4;
const BREAKPOINT_SHARE: u64 = 8;

pub(super) struct Improver<'a> {
    checker: &'a Checker,
    /// Its automata are those of `reductions`.
    pair: Pair,
    reductions: [Reduction; 2],
    is_reduced: bool,
    /// The result of the game on `pair`, once it has been played or given up.
    wins: Option<Wins>,
    may_be_twins: bool,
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
            pair: pair.clone(),
            reductions: [&pair.left, &pair.right].map(|side| Reduction::new(side.clone(), checker.certifies)),
            is_reduced: !checker.uses(Technique::Quotients),
            wins: (!checker.uses(Technique::FairSimulation)).then(Wins::default),
            may_be_twins: checker.uses(Technique::FairSimulation),
            may_try_breakpoint: checker.uses(Technique::Breakpoint) && !pair.right.is_safety(),
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.is_reduced && self.wins.is_some() && !self.may_try_breakpoint
    }

    /// Gives each unfinished step a share of the meter's fuel, cheapest first.
    pub(super) fn advance(&mut self, current: &Stage, meter: &Meter) -> Result<Option<Improvement>> {
        if self.reduce(Pass::Bisimulation, meter)? && self.may_be_twins {
            let outcome = ended(twins::proof(&mut self.pair, &mut meter.with_fuel(meter.remaining())))?;
            self.may_be_twins = outcome.is_none();
            self.wins = outcome.flatten().flatten().or(self.wins.take());
        }
        self.play(meter)?;
        if !self.wins.as_ref().is_some_and(|wins| wins.is_proof) {
            let had_played = self.wins.is_some();
            self.is_reduced |= self.reduce(Pass::Simulation, meter)?;
            if had_played {
                self.play(meter)?;
            }
        }
        // A search with fresh knowledge often ends at once, so it goes before the last step.
        if self.is_better_than(current) {
            return Ok(Some(Improvement::Better(Box::new(self.stage()))));
        }
        self.may_try_breakpoint = self.may_try_breakpoint && breakpoint::is_weak(&self.pair.right);
        if self.may_try_breakpoint {
            match ended(breakpoint::decide(
                &self.pair,
                &mut meter.with_fuel(meter.remaining() / BREAKPOINT_SHARE),
            ))? {
                Some(Some(answer)) => return Ok(Some(Improvement::Decided(answer))),
                outcome => self.may_try_breakpoint = outcome.is_none(),
            }
        }
        Ok(None)
    }

    fn play(&mut self, meter: &Meter) -> Result<()> {
        if self.wins.is_none() {
            meter.budget.enter("simulation game");
            let wins = game::solve(&self.pair, &mut meter.with_fuel(meter.remaining() / GAME_SHARE));
            self.wins = ended(wins)?.map(Option::unwrap_or_default);
        }
        Ok(())
    }

    fn stage(&self) -> Stage {
        Stage {
            pair: self.pair.clone(),
            order: self.order().cloned(),
            wins: self.wins.clone().unwrap_or_default(),
            steps: [0, 1].map(|side| self.reductions[side].steps.clone().unwrap_or_default()),
        }
    }

    fn order(&self) -> Option<&Preorder> {
        let order =
            self.reductions[1].order.as_ref().filter(|_| self.checker.uses(Technique::UpToSimulation));
        order.filter(|order| order.pairs().any(|(lower, upper)| lower != upper))
    }

    fn is_better_than(&self, current: &Stage) -> bool {
        let has_shrunk = |new: usize, old: usize| new * 4 < old * 3;
        let is_news = |wins: &Wins| wins.is_proof || current.wins.pairs.is_empty() && !wins.pairs.is_empty();
        has_shrunk(self.pair.left.graph.size(), current.pair.left.graph.size())
            || has_shrunk(self.pair.right.graph.size(), current.pair.right.graph.size())
            || current.order.is_none() && self.order().is_some()
            || self.wins.as_ref().is_some_and(is_news)
    }

    /// Returns whether both sides are as small as these passes make them.
    ///
    /// Backward passes would shrink them further, but they spoil the simulations that make a pair easy.
    fn reduce(&mut self, strongest: Pass, meter: &Meter) -> Result<bool> {
        if self.is_reduced {
            return Ok(true);
        }
        meter.budget.enter("reducing");
        let fuel = meter.remaining()
            / if strongest == Pass::Simulation { SIMULATION_SHARE } else { BISIMULATION_SHARE };
        let mut is_over = true;
        for (reduction, side) in self.reductions.iter_mut().zip([&mut self.pair.left, &mut self.pair.right]) {
            let changes = reduction.changes;
            let result = reduction.advance(
                strongest,
                &[Direction::Forward],
                &mut self.pair.labels,
                &mut meter.with_fuel(fuel),
            );
            is_over &= ended(result)?.is_some();
            if reduction.changes > changes {
                *side = reduction.automaton.clone();
                self.wins.take_if(|_| self.checker.uses(Technique::FairSimulation));
            }
        }
        Ok(is_over)
    }
}
