//! The tuned FORQ search, in the order of the paper's figure: stems, then each anchor's periods.
//!
//! It can be resumed after it runs out of fuel, so that the strategy can interleave it with reduction.

use std::sync::Mutex;

use super::Counterexample;
use super::anchors::Anchors;
use super::invariants::Invariants;
use super::periods::Periods;
use super::schedule::{Schedule, StemBases};
use super::stems::{Explored, Stems};
use super::targets::Targets;
use crate::alphabet::Pair;
use crate::alphabet::letters::Extreme;
use crate::reduce::simulation::Preorder;
use crate::support::budget::Meter;
use crate::support::error::{Error, Result, within_fuel};

/// Which parts of the search are in use.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// Test a few periods before U is final.
    pub(crate) probes: bool,
    /// U alone decides if B is a safety automaton.
    pub(crate) safety: bool,
    /// Add sources as they are needed. Otherwise they are the whole bound, as in the paper.
    pub(crate) lazy_sources: bool,
    /// Search periods without a bound from W, which needs lazy sources.
    pub(crate) unbounded: bool,
    /// Search periods under each bound from W: always, or for anchors that resist without.
    pub(crate) bounded: bool,
    /// The fuel of an anchor's first attempt, beyond what its size earns.
    pub(crate) first_quantum: u64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub(crate) minimal_stems: usize,
    pub(crate) maximal_stems: usize,
    pub(crate) periods: usize,
    pub(crate) anchors: usize,
    pub(crate) most_sources: usize,
}

pub(crate) struct Search<'a> {
    pair: &'a Pair,
    tuning: Tuning,
    /// As it was before any search, for new workers to copy.
    fresh: Targets<'a>,
    /// The pool of both kinds of stems.
    targets: Targets<'a>,
    minimal: Stems,
    maximal: Option<Stems>,
    has_maximal: bool,
    /// From when U is final.
    schedule: Option<Schedule<'a>>,
    workers: Vec<Periods<'a>>,
    invariants: Option<Mutex<Invariants>>,
    counts: Counts,
}

impl<'a> Search<'a> {
    /// `order` is a simulation on B, and `wins` are pairs `(p, q)` with L(p) ⊆ L(q).
    pub(crate) fn new(
        pair: &'a Pair,
        order: Option<&Preorder>,
        wins: &[(u32, u32)],
        tuning: Tuning,
        records: bool,
    ) -> Self {
        let fresh = Targets::new(pair, order, wins);
        let mut targets = fresh.clone();
        Self {
            pair,
            tuning,
            minimal: Stems::new(&pair.left.graph, &mut targets, Extreme::Minimal),
            maximal: None,
            has_maximal: false,
            fresh,
            targets,
            schedule: None,
            workers: Vec::new(),
            invariants: records.then(Mutex::default),
            counts: Counts::default(),
        }
    }

    /// Goes on until there is a counterexample, or there can be none, or the fuel runs out.
    pub(crate) fn advance(&mut self, threads: usize, meter: &mut Meter) -> Result<Option<Counterexample>> {
        let left = &self.pair.left.graph;
        if self.schedule.is_none() {
            meter.budget.enter("stems");
            let explored = within_fuel(self.minimal.explore(left, |_| true, &mut self.targets, meter))?;
            meter.budget.report(|progress| progress.stems = self.minimal.words.admitted());
            match explored {
                None => return self.probe(&mut meter.with_fuel(meter.used() / 4)).map(Some),
                Some(Explored::Stuck(stem)) => {
                    let (state, letters) =
                        (self.minimal.words.state(stem), self.minimal.spell(stem, &self.targets));
                    return Counterexample::after_stuck(letters, left, state, &self.targets.letters)
                        .map(Some);
                }
                // B has a run on every prefix of A's words, so it has an infinite one, and all those accept.
                Some(Explored::Fixpoint) if self.is_decided_by_stems() => return Ok(None),
                Some(Explored::Fixpoint) => {
                    self.schedule =
                        Some(Schedule::new(Anchors::new(left, |state| self.minimal.reaches(state))));
                }
            }
        }
        self.explore_maximal(meter)?;
        meter.budget.enter("periods");
        let stems = StemBases {
            targets: &self.targets,
            minimal: &self.minimal,
            maximal: self.maximal.as_ref().filter(|_| self.has_maximal),
            fresh: &self.fresh,
            tuning: self.tuning,
            invariants: self.invariants.as_ref(),
        };
        let schedule = self.schedule.as_mut().ok_or_else(|| Error::internal("no schedule"))?;
        schedule.run(&stems, &mut self.workers, threads, &mut self.counts, meter)
    }

    /// Whether only the period searches are left, which share out their fuel by themselves.
    pub(crate) fn has_only_periods_left(&self) -> bool {
        self.schedule.is_some() && (self.has_maximal || !self.tuning.bounded)
    }

    pub(crate) fn is_decided_by_stems(&self) -> bool {
        self.tuning.safety && self.pair.right.is_safety()
    }

    /// W can be far larger than U, so it gets a share of the fuel only once an anchor has resisted.
    fn explore_maximal(&mut self, meter: &mut Meter) -> Result<()> {
        let is_resisted = self.schedule.as_ref().is_some_and(Schedule::is_resisted);
        if self.has_maximal || !self.tuning.bounded || self.tuning.unbounded && !is_resisted {
            return Ok(());
        }
        let left = &self.pair.left.graph;
        let maximal =
            self.maximal.get_or_insert_with(|| Stems::new(left, &mut self.targets, Extreme::Maximal));
        let share = &mut meter.with_fuel(meter.remaining() / 4);
        let explored = maximal.explore(left, |state| self.minimal.reaches(state), &mut self.targets, share);
        self.has_maximal = within_fuel(explored)?.is_some();
        if self.has_maximal || self.tuning.unbounded { Ok(()) } else { Err(Error::out_of_fuel()) }
    }

    /// Looks for a counterexample among the stems so far. Finding none proves nothing: that is out of fuel.
    fn probe(&mut self, meter: &mut Meter) -> Result<Counterexample> {
        if self.tuning.probes {
            let stems = StemBases {
                targets: &self.targets,
                minimal: &self.minimal,
                maximal: None,
                fresh: &self.fresh,
                tuning: self.tuning,
                invariants: None,
            };
            let mut worker = Periods::new(self.fresh.clone());
            for anchor in Anchors::new(&self.pair.left.graph, |state| self.minimal.reaches(state)) {
                let share = &mut meter.with_fuel(meter.remaining() / 4);
                worker.sources.clear();
                let found = within_fuel(stems.search(&anchor, None, &mut worker, share))?;
                if let Some(counterexample) = found.flatten() {
                    return Ok(counterexample);
                }
                meter.tick(share.used() as usize + 16 * anchor.graph.size())?;
            }
        }
        Err(Error::out_of_fuel())
    }

    pub(crate) fn counts(&self) -> Counts {
        let maximal_stems = self.maximal.as_ref().map_or(0, |maximal| maximal.words.admitted());
        Counts { minimal_stems: self.minimal.words.admitted(), maximal_stems, ..self.counts }
    }

    /// The final antichains of a recorded search that found no counterexample.
    pub(crate) fn into_invariants(mut self, meter: &mut Meter) -> Result<Option<Invariants>> {
        let Some(mut invariants) = self.invariants.and_then(|shared| shared.into_inner().ok()) else {
            return Ok(None);
        };
        invariants.add_stems(&self.pair.left.graph, &self.minimal, &mut self.targets, meter)?;
        Ok(Some(invariants))
    }
}
