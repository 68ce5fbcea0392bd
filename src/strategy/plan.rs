//! The attempts on one inclusion. Each either answers, or names those that it has opened the way for.
//!
//! ```text
//! normalise ─┬─ search
//!            └─ bisimulate ─ simulate one side ─ simulate the other
//!                   each of these three ─┬─ search, if the pair is much better
//!                                        └─ game ─ search, with the pairs that B wins
//! ```
//!
//! The first search has a head start of a few passes over the input, and most pairs end there.

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

use super::attempt::{Answer, Attempt, Outcome};
use super::options::{Engine, Options, Technique};
use super::stage::{Side, Stage};
use super::stats::Stats;
use super::{certify, race};
use crate::alphabet::Pair;
use crate::automaton::Automaton;
use crate::engine::forq::{self, Counts, Finding, Problem};
use crate::engine::{deterministic, reference};
use crate::logic::acceptance::Term;
use crate::normalize::Normal;
use crate::reduce::{Pass, game, twins};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::meter::{Meter, TURN};
use crate::support::parallel::{SpareThreads, lock};

/// The head start of the first search grows by the fuel for this many passes over the pair.
const HEAD_START_PASSES: usize = 24;
/// A step of these takes two or three times as long as one of the search.
const BISIMULATION_HANDICAP: usize = 2;
const GAME_HANDICAP: usize = 2;
const SIMULATION_HANDICAP: usize = 4;

/// Whether `right` accepts every word of `left`. Both have letters, or both have propositions.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) left: &'a Automaton,
    pub(crate) right: &'a Automaton,
    /// The normal form of `right`, if that is at hand.
    pub(crate) right_normal: Option<&'a Normal<'a>>,
}

/// What all attempts on a question share.
struct Plan<'a> {
    question: Question<'a>,
    options: &'a Options,
    budget: &'a Budget,
    stats: Mutex<&'a mut Stats>,
    counts: Counts,
    spare_threads: SpareThreads,
}

pub(crate) fn decide(
    question: Question,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Answer> {
    let (stats, counts, spare_threads) = (Mutex::new(stats), Counts::default(), SpareThreads::default());
    let plan = Plan { question, options, budget, stats, counts, spare_threads };
    let (answer, reason) = race::run(plan.first_attempts(), || options.thread_count(), &plan.spare_threads)?;
    plan.note(reason.to_owned());
    lock(&plan.stats).add(&plan.counts);
    Ok(answer)
}

impl Plan<'_> {
    fn first_attempts(&self) -> Vec<Attempt<'_>> {
        let right = self.question.right;
        let has_fin = right.acceptance.terms().iter().any(|term| matches!(term, Term::Fin(_)));
        match self.options.engine {
            Engine::Reference => vec![self.reference()],
            _ if has_fin && !right.is_alternating() && self.options.uses(Technique::Deterministic) => {
                vec![self.deterministic()]
            }
            _ => vec![self.normalise()],
        }
    }

    fn meter(&self) -> Meter<'_> {
        Meter::with_turn(self.budget, self.options.pace.turn)
    }

    fn note(&self, step: String) {
        lock(&self.stats).steps.push(step);
    }

    fn reference(&self) -> Attempt<'_> {
        Attempt::new("reference", async move {
            if self.options.certifies {
                return Err(Error::unsupported("the reference engine writes no certificates"));
            }
            let (Question { left, right, .. }, meter) = (self.question, &mut self.meter());
            let (left, right) = (Normal::plain(left, meter).await?, Normal::plain(right, meter).await?);
            let found = reference::spelled_out::counterexample(&left, &right, meter)?;
            Ok(Outcome::Answer(
                found.map_or(Answer::Included(Vec::new()), Answer::Refuted),
                "the reference engine decided",
            ))
        })
    }

    /// Normalising a `Fin` would make a deterministic automaton guess, so such a one is used as it is.
    fn deterministic(&self) -> Attempt<'_> {
        Attempt::new("deterministic", async move {
            let (meter, global_classes) = (&mut self.meter(), self.options.uses(Technique::GlobalClasses));
            let left = Normal::plain(self.question.left, meter).await?;
            let answer = match deterministic::decide(&left, self.question.right, global_classes, meter)
                .await?
            {
                deterministic::Finding::Refuted(word) => Answer::Refuted(word),
                deterministic::Finding::Included => Answer::Included(Vec::new()),
                deterministic::Finding::NotDeterministic => return Ok(Outcome::Next(vec![self.normalise()])),
            };
            Ok(Outcome::Answer(
                answer,
                "the right side is deterministic, so its product with the left decided",
            ))
        })
    }

    fn normalise(&self) -> Attempt<'_> {
        Attempt::new("normalise", async move {
            self.budget.enter("normalising");
            let (Question { left, right, right_normal }, meter) = (self.question, &mut self.meter());
            let left = Normal::plain(left, meter).await?;
            let right = match right_normal {
                Some(normal) => Cow::Borrowed(normal),
                None => Cow::Owned(Normal::generalized(right, meter).await?),
            };
            let pair = Pair::new(&left, &right, self.options.uses(Technique::GlobalClasses), meter).await?;
            let classes = pair.labels.class_count();
            lock(&self.stats).classes = classes;
            let classes = classes.map_or("on-demand".to_owned(), |count| count.to_string());
            let (left, right) = (&pair.left.graph, &pair.right.graph);
            self.note(format!(
                "normalised to {} and {} states, with {classes} minterm classes",
                left.len(),
                right.len()
            ));

            let head_start = self.options.pace.head_start
                + HEAD_START_PASSES * (left.pass_cost() + right.pass_cost()) / TURN;
            let stage = Arc::new(Stage::new(pair, self.options.certifies));
            let improve = if self.options.uses(Technique::Quotients) {
                Some(self.bisimulate(stage.clone()))
            } else {
                self.game(&stage)
            };
            Ok(Outcome::Next(
                [self.search(stage)]
                    .into_iter()
                    .chain(improve.map(|attempt| attempt.after(head_start)))
                    .collect(),
            ))
        })
    }

    fn search(&self, stage: Arc<Stage>) -> Attempt<'_> {
        let search = async move {
            let problem = Problem {
                pair: &stage.pair,
                order: stage.order.as_ref(),
                wins: &stage.wins.pairs,
                stops_at_safety: self.options.uses(Technique::Safety),
                has_lazy_sources: self.options.uses(Technique::LazySources),
                is_recorded: self.options.certifies,
                spare_threads: &self.spare_threads,
                counts: &self.counts,
            };
            let invariants = match forq::search(&problem, &mut self.meter()).await? {
                Finding::Refuted(word) => {
                    return Ok(Outcome::Answer(
                        Answer::Refuted(word),
                        "the FORQ search found a counterexample",
                    ));
                }
                Finding::Included(invariants) => invariants,
            };
            let reason = if stage.wins.is_proof {
                FAIRLY_SIMULATED
            } else if problem.stops_at_safety && stage.pair.right.is_safety() {
                "the right side is a safety automaton, so the stems of the FORQ search prove the inclusion"
            } else {
                "the FORQ search ended without a counterexample"
            };
            let tables = invariants.map_or(Vec::new(), |invariants| certify::tables(&stage, *invariants));
            Ok(Outcome::Answer(Answer::Included(tables), reason))
        };
        Attempt::new("search", search).after(self.options.pace.search_delay)
    }

    fn bisimulate(&self, searched: Arc<Stage>) -> Attempt<'_> {
        let reduce = async move {
            self.budget.enter("reducing");
            let (mut stage, meter) = (Stage::clone(&searched), &mut self.meter());
            let mut sides = vec![Side::Left, Side::Right];
            for &side in &sides {
                stage.reduce(side, Pass::Bisimulation, false, meter).await?;
            }
            sides.sort_by_key(|&side| std::cmp::Reverse(stage.side(side).graph.size()));
            Ok(self.after_reduction(Arc::new(stage), searched, sides))
        };
        Attempt::new("reduce", reduce).with_handicap(BISIMULATION_HANDICAP)
    }

    /// Reduces `sides` by simulation, from the last, until that changes something.
    fn simulate(&self, reduced: Arc<Stage>, searched: Arc<Stage>, mut sides: Vec<Side>) -> Attempt<'_> {
        let reduce = async move {
            let (mut stage, meter) = (Stage::clone(&reduced), &mut self.meter());
            while let Some(side) = sides.pop() {
                if stage
                    .reduce(side, Pass::Simulation, self.options.uses(Technique::UpToSimulation), meter)
                    .await?
                {
                    return Ok(self.after_reduction(Arc::new(stage), searched, sides));
                }
            }
            Ok(Outcome::Next(Vec::new()))
        };
        Attempt::new("reduce", reduce).with_handicap(SIMULATION_HANDICAP)
    }

    fn after_reduction(
        &self,
        stage: Arc<Stage>,
        mut searched: Arc<Stage>,
        sides_left: Vec<Side>,
    ) -> Outcome<'_> {
        let mut next = Vec::new();
        if stage.is_better_than(&searched) {
            self.note(stage.describe());
            searched = stage.clone();
            next.push(self.search(stage.clone()));
        }
        next.extend(self.game(&stage));
        next.extend((!sides_left.is_empty()).then(|| self.simulate(stage, searched, sides_left)));
        Outcome::Next(next)
    }

    fn game(&self, stage: &Arc<Stage>) -> Option<Attempt<'_>> {
        let stage = stage.clone();
        let play = async move {
            self.budget.enter("simulation game");
            let meter = &mut self.meter();
            let wins = match twins::proof(&stage.pair, meter).await? {
                Some(wins) => wins,
                None => game::solve(&stage.pair, meter).await?,
            };
            if wins.pairs.is_empty() {
                return Ok(Outcome::Next(Vec::new()));
            }
            let stage = Stage { wins, ..Arc::unwrap_or_clone(stage) };
            self.note(stage.describe());
            Ok(match stage.wins.is_proof && !self.options.certifies {
                true => Outcome::Answer(Answer::Included(Vec::new()), FAIRLY_SIMULATED),
                false => Outcome::Next(vec![self.search(Arc::new(stage))]),
            })
        };
        self.options
            .uses(Technique::FairSimulation)
            .then(|| Attempt::new("game", play).with_handicap(GAME_HANDICAP))
    }
}

const FAIRLY_SIMULATED: &str = "the right side fairly simulates the left, which proves the inclusion";
