//! The attempt that splits a deterministic right side into factors, and checks the left side against each in a nested
//! race.
//!
//! A *factor* is the right side under one conjunct of its acceptance condition, quotiented by bisimulation. A word has
//! at most one run, so the right side accepts the word iff all its factors do.

use std::sync::{Arc, Mutex};

use super::attempt::Attempt;
use super::decider::{Decider, Phase};
use super::job::{Job, Outcome};
use crate::decide::event::Event;
use crate::model::word::LassoWord;
use crate::model::{Explicit, Leaf};
use crate::reduce::factors::factors;
use crate::reduce::projection::projected;
use crate::support::error::Result;
use crate::support::parallel::{first_found, lock};
use crate::support::settings::Technique;

impl Decider<'_> {
    pub(super) fn factors(&self) -> Option<Job<'_>> {
        let right = self.inclusion.right.as_explicit()?;
        let split = move || async move {
            let Some(factors) = factors(right, &mut self.meter()).await? else {
                return Ok(Outcome::GaveUp);
            };
            self.record(Event::Factored { factors: factors.len() });
            Ok(Outcome::TakeOver(self.each_of(factors.into_iter().map(Arc::new).collect())))
        };
        let applies = self.uses(Technique::Factors) && self.inclusion.prepared.is_none();
        applies.then(|| Job::new(Attempt::Factors, split))
    }

    fn each_of(&self, factors: Vec<Arc<Explicit>>) -> Job<'_> {
        Job::new(Attempt::Factors, move || async move {
            let waiting = Mutex::new(factors.iter());
            let next_factor = || lock(&waiting).next();
            let worker = || async {
                while let Some(factor) = next_factor() {
                    if let Some(word) = self.counterexample_to(factor).await? {
                        return Ok(Some(word));
                    }
                }
                Ok(None)
            };
            let found = first_found(&self.spare_threads, || lock(&waiting).len(), || Box::pin(worker()));
            Ok(match found.await? {
                Some(word) => Outcome::refuted(word, Event::FactorRefuted),
                None => Outcome::included(Event::FactorsProved),
            })
        })
    }

    async fn counterexample_to(&self, factor: &Arc<Explicit>) -> Result<Option<LassoWord>> {
        let right = &Leaf::Explicit(factor.clone());
        // First try the left side with the propositions that the factor does not read hidden. That projection can have
        // more words than the left side, so its inclusion is a proof, but its counterexample means nothing.
        if self.uses(Technique::Projection)
            && let Some(left) = self.inclusion.left.as_nondeterministic()
            && let Some(projection) = projected(left, factor, &mut self.meter()).await?
            && self.counterexample(&projection.into(), right).await?.is_none()
        {
            self.record(Event::ProjectionIncluded);
            return Ok(None);
        }
        self.counterexample(self.inclusion.left, right).await
    }

    async fn counterexample(&self, left: &Leaf, right: &Leaf) -> Result<Option<LassoWord>> {
        Ok(self.nested(left, right, Phase::Deciding).await?.into_counterexample())
    }
}
