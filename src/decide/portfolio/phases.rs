//! The entry point of the portfolio, which runs up to two races. The first decides the inclusion. If the inclusion
//! holds and a certificate is wanted, the second finds the proof.

use super::attempt::Attempt;
use super::decider::{Decider, Inclusion, Phase};
use super::job::{Conclusion, Job, Outcome};
use super::plan::{self, Row, Weight};
use super::race;
use super::shape::shape;
use crate::decide::event::Event;
use crate::decide::stats::Stats;
use crate::model::Leaf;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::parallel::lock;
use crate::support::settings::{Engine, Settings, Technique};
use crate::trusted::normalize::Normal;
use crate::trusted::reference;

pub(crate) fn decide(
    as_read: Inclusion,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    if settings.certifies && settings.engine == Engine::Reference {
        return Err(Error::unsupported("the reference engine writes no certificates"));
    }
    let inclusion = Inclusion {
        left: &as_read.left.with_used_marks(),
        right: &as_read.right.with_used_marks(),
        ..as_read
    };
    let conclusion = Decider::new(inclusion, Phase::Deciding, settings, &budget.for_race(), stats).run()?;
    if !settings.certifies || matches!(conclusion, Conclusion::Refuted(_)) {
        return Ok(conclusion);
    }
    budget.report(|progress| progress.lacks_only_certificate = true);
    // The verifier normalises the automata as they were read, so the proof must start from those too, with their unused
    // marks.
    let proved = Decider::new(as_read, Phase::Certifying, settings, &budget.for_race(), stats).run()?;
    budget.report(|progress| progress.lacks_only_certificate = false);
    match proved {
        Conclusion::Included(Some(_)) => Ok(proved),
        _ => Err(Error::internal("an inclusion that was found has no proof")),
    }
}

impl Decider<'_> {
    fn run(&self) -> Result<Conclusion> {
        let (conclusion, how) =
            race::run(self.jobs(), || self.settings.thread_count(), &self.spare_threads, self.budget)?;
        self.record(how);
        lock(&self.stats).add(&self.counts);
        Ok(conclusion)
    }

    /// Answers a subquestion by a nested race, which runs within the turns of the calling job.
    pub(super) async fn nested(&self, left: &Leaf, right: &Leaf, phase: Phase) -> Result<Conclusion> {
        let mut settings = self.settings.without(Technique::Cases).without(Technique::Omission);
        // One side of a subquestion is small, so the product is hardly larger than the other side.
        if settings.engine == Engine::Auto && phase == Phase::Deciding {
            settings.engine = Engine::Product;
        }
        let (inclusion, mut stats) = (Inclusion { left, right, prepared: None }, Stats::default());
        race::nested(Decider::new(inclusion, phase, settings, self.budget, &mut stats).jobs()).await
    }

    /// The jobs that `plan` lists for this question and phase, each with its delay and weight.
    fn jobs(&self) -> Vec<(Job<'_>, Weight)> {
        let rows = match self.phase {
            Phase::Deciding => plan::to_decide(shape(self.inclusion), self.settings.engine),
            Phase::Certifying => plan::to_certify(self.settings.engine),
        };
        let head_start = self.head_start(self.inclusion.left.size() + self.inclusion.right.size());
        let job = |(attempt, delay, weight): Row| {
            let turns = (delay * head_start as f64) as usize;
            Some((self.first_job(attempt)?.after(turns), weight))
        };
        rows.into_iter().filter_map(job).collect()
    }

    /// `None` if the attempt does not suit the question, or its technique is off.
    fn first_job(&self, attempt: Attempt) -> Option<Job<'_>> {
        match attempt {
            Attempt::Reference => Some(self.reference()),
            Attempt::Product => Some(self.product(None).after(self.settings.pace.search_delay)),
            Attempt::RightSimulation => self.right_simulation(),
            Attempt::SimulationByMarks => self.simulation_by_marks(),
            Attempt::Unrolling => self.unrolling(),
            Attempt::Conjuncts => self.conjuncts(),
            Attempt::Abstractions => self.abstractions(),
            Attempt::Determinism => self.determinism(),
            Attempt::Factors => self.factors(),
            Attempt::Normalize => Some(self.normalize()),
            Attempt::Search | Attempt::Reduce | Attempt::Game => unreachable!("no plan has {attempt:?}"),
            Attempt::ProductProof => Some(self.product_proof()),
            Attempt::Cases => self.cases(),
        }
    }

    fn reference(&self) -> Job<'_> {
        Job::new(Attempt::Reference, move || async move {
            let meter = &mut self.meter();
            let left = Normal::plain(self.inclusion.left, meter).await?;
            let right = Normal::plain(self.inclusion.right, meter).await?;
            Ok(match reference::spelled_out::counterexample(&left, &right, meter)? {
                Some(word) => Outcome::refuted(word, Event::ReferenceDecided),
                None => Outcome::included(Event::ReferenceDecided),
            })
        })
    }
}
