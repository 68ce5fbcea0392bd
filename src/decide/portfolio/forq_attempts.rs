//! The attempts around the FORQ search: normalising the two sides, the search itself, and the reductions and the fair
//! simulation game that make its input easier.
//!
//! A `Stage` is the pair of automata at some point of these reductions, with the simulations known about it. The search
//! starts on the first stage, and is restarted when a much better stage is ready. The jobs start each other like this:
//!
//! ```text
//! Normalize ─┬─ Search
//!            └─ Reduce: bisimulation ─ simulation on one side ─ simulation on the other
//!                   each of these three ─┬─ Search, if the pair is much better
//!                                        └─ Game ─ Search, with the pairs that B wins
//! ```

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::attempt::Attempt;
use super::decider::{Decider, Phase};
use super::job::{Conclusion, Job, Outcome};
use super::preparation::Preparation;
use crate::alphabet::classes;
use crate::alphabet::{Pair, Side};
use crate::decide::event::Event;
use crate::forq::{self, Finding, Problem};
use crate::model::Leaf;
use crate::reduce::{Pass, Stage, game};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::parallel::lock;
use crate::support::settings::Technique;
use crate::tableau::explicit;
use crate::trusted::normalize::Normal;

impl Decider<'_> {
    pub(super) fn normalize(&self) -> Job<'_> {
        Job::new(Attempt::Normalize, move || async move {
            self.budget.enter("normalising");
            let meter = &mut self.meter();
            let left = self.listed(self.inclusion.left, meter).await?;
            let left = Normal::plain(&left, meter).await?;
            let listed_right;
            let right = match self.inclusion.prepared.and_then(Preparation::normal) {
                Some(normal) => Cow::Borrowed(normal),
                None => {
                    listed_right = self.listed(self.inclusion.right, meter).await?;
                    Cow::Owned(Normal::generalized(&listed_right, meter).await?)
                }
            };
            let pair = Pair::new(&left, &right, classes::steps_for(self.settings), meter).await?;
            let classes = pair.labels.class_count();
            lock(&self.stats).classes = classes;
            self.record(Event::Normalized { states: pair.state_counts(), classes });

            let head_start = self.head_start(pair.left.graph.size() + pair.right.graph.size());
            let stage = Arc::new(Stage::new(pair, self.phase == Phase::Certifying));
            let mut jobs = vec![self.search(stage.clone())];
            jobs.push(self.bisimulate(stage).after(head_start));
            Ok(Outcome::Continue(jobs))
        })
    }

    /// Replaces a formula by the explicit automaton of its tableau. When certifying, the side is left as it is, because
    /// the verifier checks the proof against its own translation of the formula, not against the tableau.
    async fn listed(&self, side: &Leaf, meter: &mut Meter<'_>) -> Result<Leaf> {
        match self.phase {
            Phase::Deciding => explicit(side, self.settings, meter).await,
            Phase::Certifying => Ok(side.clone()),
        }
    }

    fn search(&self, stage: Arc<Stage>) -> Job<'_> {
        let search = move || async move {
            let problem = Problem {
                stage: &stage,
                settings: self.settings,
                spare_threads: &self.spare_threads,
                counts: &self.counts,
            };
            Ok(match forq::search(&problem, &mut self.meter()).await? {
                Finding::Refuted(word) => Outcome::refuted(word, Event::SearchRefuted),
                Finding::Included(proof) => {
                    Outcome::Concluded(Conclusion::Included(proof), self.how_the_search_proved(&problem))
                }
            })
        };
        Job::new(Attempt::Search, search).after(self.settings.pace.search_delay)
    }

    /// The event that says how the search proved the inclusion. It also records which shortcuts of the search were
    /// used.
    fn how_the_search_proved(&self, problem: &Problem) -> Event {
        if let states @ 1.. = self.counts.settled.load(Relaxed) {
            self.record(Event::Settled { states });
        }
        if let anchors @ 1.. = self.counts.proved_apart.load(Relaxed) {
            self.record(Event::ProvedApart { anchors });
        }
        if problem.stage.wins.is_proof {
            Event::FairSimulationProved
        } else if problem.relies_on_safety() {
            Event::StemsProved
        } else {
            Event::SearchProved
        }
    }

    /// The job that quotients both sides by bisimulation. `searched` is the stage that the running search works on.
    fn bisimulate(&self, searched: Arc<Stage>) -> Job<'_> {
        Job::new(Attempt::Reduce, move || async move {
            if !self.uses(Technique::Quotients) {
                return Ok(Outcome::Continue(Vec::from_iter(self.game(&searched))));
            }
            self.budget.enter("reducing");
            let meter = &mut self.meter();
            let mut stage = Stage::clone(&searched);
            stage.reduce(Side::Left, Pass::Bisimulation, meter).await?;
            stage.reduce(Side::Right, Pass::Bisimulation, meter).await?;
            let mut larger_first = vec![Side::Left, Side::Right];
            larger_first.sort_by_key(|&side| std::cmp::Reverse(stage.pair.side(side).graph.size()));
            Ok(self.after_reduction(Arc::new(stage), searched, larger_first))
        })
    }

    /// The job that reduces the `sides` by simulation, starting with the last in the list. It stops at the first side
    /// that changes or that yields a simulation order on B, and leaves the remaining sides to a further job.
    fn simulate(&self, reduced: Arc<Stage>, searched: Arc<Stage>, mut sides: Vec<Side>) -> Job<'_> {
        Job::new(Attempt::Reduce, move || async move {
            let mut stage = Stage::clone(&reduced);
            while let Some(side) = sides.pop() {
                let has_changed = stage.reduce(side, Pass::Simulation, &mut self.meter()).await?;
                if !self.uses(Technique::UpToSimulation) {
                    stage.order = None;
                }
                if has_changed || side == Side::Right && stage.order.is_some() {
                    return Ok(self.after_reduction(Arc::new(stage), searched, sides));
                }
            }
            Ok(Outcome::GaveUp)
        })
    }

    fn after_reduction(
        &self,
        stage: Arc<Stage>,
        mut searched: Arc<Stage>,
        remaining_sides: Vec<Side>,
    ) -> Outcome<'_> {
        let mut jobs = Vec::new();
        if stage.is_better_than(&searched) {
            self.record_improvement(&stage);
            searched = stage.clone();
            jobs.push(self.search(stage.clone()));
        }
        jobs.extend(self.game(&stage));
        if !remaining_sides.is_empty() {
            jobs.push(self.simulate(stage, searched, remaining_sides));
        }
        Outcome::Continue(jobs)
    }

    fn game(&self, stage: &Arc<Stage>) -> Option<Job<'_>> {
        let stage = stage.clone();
        let play = move || async move {
            self.budget.enter("simulation game");
            let wins = game::solve(&stage.pair, &mut self.meter()).await?;
            if wins.pairs.is_empty() {
                return Ok(Outcome::GaveUp);
            }
            let stage = Stage { wins, ..Arc::unwrap_or_clone(stage) };
            self.record_improvement(&stage);
            // Even if the game proves the inclusion, a certificate needs the search to write the proof down. That
            // search has nothing left to explore.
            Ok(match stage.wins.is_proof && self.phase == Phase::Deciding {
                true => Outcome::included(Event::FairSimulationProved),
                false => Outcome::Continue(vec![self.search(Arc::new(stage))]),
            })
        };
        self.uses(Technique::FairSimulation).then(|| Job::new(Attempt::Game, play))
    }

    fn record_improvement(&self, stage: &Stage) {
        let states = stage.pair.state_counts();
        self.record(Event::Improved {
            states,
            has_order: stage.order.is_some(),
            wins: stage.wins.pairs.len(),
        });
    }
}
