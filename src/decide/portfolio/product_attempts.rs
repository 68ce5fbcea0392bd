//! The attempts around the lazy product, which explores the left side against a complement of the right side that is
//! built on demand.
//!
//! Besides the product itself, these are a simulation that speeds it up, its certificate, and three shortcuts that can
//! make it unnecessary: abstractions of the left side, bounded model checking, and a simulation between the sides.

use std::sync::Arc;

use super::attempt::Attempt;
use super::decider::{Decider, Inclusion};
use super::job::{Conclusion, Job, Outcome};
use super::preparation::Preparation;
use crate::decide::event::Event;
use crate::model::acceptance::Term;
use crate::model::expression::leaves::is_deterministic;
use crate::product::{self, LazyProduct, Order, are_branches_simulated, is_simulated};
use crate::reduce::abstraction::Abstractions;
use crate::support::settings::Technique;
use crate::tableau::Unrolled;
use crate::trusted::normalize::Normal;

/// An abstraction may have at most the left side's number of edges divided by this. A larger one would save too little.
const ABSTRACTION_SHARE: usize = 16;
/// Each abstraction distinguishes states by one more step of lookahead than the last, and costs two sweeps over the
/// left side.
const MOST_ABSTRACTIONS: usize = 3;
/// With more propositions, the union of one state's guards can take long, and cannot pause.
const MOST_PROPOSITIONS_FOR_DETERMINISM: usize = 16;

/// A lazy product that is borrowed from a `Preparation`. Dropping it hands it back, so the complement built so far is
/// kept even if another attempt answers first.
struct Lent<'a> {
    product: Option<LazyProduct>,
    owner: Option<&'a Preparation>,
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        if let Some((product, owner)) = self.product.take().zip(self.owner) {
            owner.keep_product(product);
        }
    }
}

impl Decider<'_> {
    pub(super) fn product(&self, order: Option<Arc<Order>>) -> Job<'_> {
        let Inclusion { left, right, prepared } = self.inclusion;
        Job::new(Attempt::Product, move || async move {
            self.budget.enter("product");
            let meter = &mut self.meter();
            // The product is not shared if the left side is alternating, since that side's obligations would stay in
            // the cached complement.
            let owner = prepared.filter(|_| !left.is_alternating());
            let mut lent = Lent { product: owner.and_then(Preparation::take_product), owner };
            let order = order.or_else(|| prepared?.order());
            let product = match &mut lent.product {
                Some(product) => product,
                empty => empty.insert(LazyProduct::new(right, self.settings, order, meter).await?),
            };
            let found = product.counterexample(left, right, meter).await?;
            for means in product.used() {
                self.record(Event::ProductUsed(means));
            }
            Ok(match found {
                Some(word) => Outcome::refuted(word, Event::ProductRefuted),
                None => Outcome::included(Event::ProductProved),
            })
        })
    }

    pub(super) fn abstractions(&self) -> Option<Job<'_>> {
        let (left, right) = (self.inclusion.left.as_nondeterministic()?, self.inclusion.right);
        let ask = move || async move {
            let meter = &mut self.meter();
            let mut abstractions = Abstractions::new(left, left.edge_count() / ABSTRACTION_SHARE);
            let mut product = LazyProduct::new(right, self.settings, None, meter).await?;
            for _ in 0..MOST_ABSTRACTIONS {
                let Some(abstraction) = abstractions.next(meter).await? else { break };
                if product.counterexample(&abstraction.into(), right, meter).await?.is_none() {
                    return Ok(Outcome::included(Event::AbstractionProved));
                }
            }
            Ok(Outcome::GaveUp)
        };
        self.uses(Technique::Abstractions).then(|| Job::new(Attempt::Abstractions, ask))
    }

    /// Leaves the turns to the product if B is deterministic. Without this, some pairs of the benchmark suite
    /// `determinized` take three times as long.
    pub(super) fn determinism(&self) -> Option<Job<'_>> {
        let (left, right) = (self.inclusion.left, self.inclusion.right.as_nondeterministic()?);
        let test = move || async move {
            if !is_deterministic(right, &mut self.meter()).await? {
                return Ok(Outcome::GaveUp);
            }
            // The product is then as small as any simulation.
            let mut beaten = vec![Attempt::RightSimulation, Attempt::SimulationByMarks];
            // Turning a `Fin` into Büchi acceptance makes B nondeterministic, so the FORQ search stands no chance.
            let has_fin = right.acceptance.terms().iter().any(|term| matches!(term, Term::Fin(_)));
            if has_fin && !left.is_alternating() {
                beaten.extend([Attempt::Normalize, Attempt::Search, Attempt::Reduce, Attempt::Game]);
            }
            Ok(Outcome::Cancel(beaten))
        };
        let is_cheap = right.vocabulary.guards.is_none()
            || right.vocabulary.names.len() <= MOST_PROPOSITIONS_FOR_DETERMINISM;
        is_cheap.then(|| Job::new(Attempt::Determinism, test))
    }

    pub(super) fn right_simulation(&self) -> Option<Job<'_>> {
        let right = self.inclusion.right.as_nondeterministic()?;
        let simulate = move || async move {
            let Some(order) = Order::of(right, &mut self.meter()).await? else {
                return Ok(Outcome::GaveUp);
            };
            self.record(Event::RightSimulated);
            Ok(Outcome::Continue(vec![self.product(Some(Arc::new(order)))]))
        };
        // A prepared right side has its simulation already.
        let applies = self.uses(Technique::UpToSimulation) && self.inclusion.prepared.is_none();
        applies.then(|| Job::new(Attempt::RightSimulation, simulate))
    }

    pub(super) fn unrolling(&self) -> Option<Job<'_>> {
        let Inclusion { left, right, .. } = self.inclusion;
        let unroll = move || async move {
            let meter = &mut self.meter();
            Ok(match LazyProduct::bounded_counterexample(left, right, self.settings, meter).await? {
                Unrolled::Found(word) => Outcome::refuted(word, Event::UnrollingRefuted),
                Unrolled::Stuck => Outcome::included(Event::UnrollingProved),
                Unrolled::Inconclusive => Outcome::GaveUp,
            })
        };
        self.uses(Technique::ShortLassos).then(|| Job::new(Attempt::Unrolling, unroll))
    }

    pub(super) fn simulation_by_marks(&self) -> Option<Job<'_>> {
        let (left, right) = (self.inclusion.left.as_explicit()?, self.inclusion.right.as_explicit()?);
        let play = move || async move {
            let meter = &mut self.meter();
            let is_proved = match left.is_alternating() || right.is_alternating() {
                true => are_branches_simulated(left, right, meter).await?,
                false => is_simulated(left, right, meter).await?,
            };
            Ok(match is_proved {
                true => Outcome::included(Event::SimulationByMarksProved),
                false => Outcome::GaveUp,
            })
        };
        self.uses(Technique::SimulationByMarks).then(|| Job::new(Attempt::SimulationByMarks, play))
    }

    pub(super) fn product_proof(&self) -> Job<'_> {
        Job::new(Attempt::ProductProof, move || async move {
            let meter = &mut self.meter();
            let left = Normal::plain(self.inclusion.left, meter).await?;
            let right = Normal::generalized(self.inclusion.right, meter).await?;
            let proof = product::proof(&left, &right, meter).await?;
            Ok(Outcome::Concluded(Conclusion::Included(Some(proof)), Event::ProductCertified))
        })
    }
}
