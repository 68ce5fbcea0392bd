//! The lazy product, and its shortcut by simulation.

use super::attempt::{Answer, Attempt, Outcome};
use super::context::{Context, Question};
use super::options::{Engine, Technique};
use super::preparation::Preparation;
use crate::engine::product::{Complement, Constructions, is_simulated};
use crate::support::meter::Meter;
use crate::support::parallel::lock;

/// A complement that goes back to its preparation, even if a rival answers first.
struct Lent<'a> {
    complement: Option<Box<Complement>>,
    owner: Option<&'a Preparation>,
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        if let Some((complement, owner)) = self.complement.take().zip(self.owner) {
            owner.keep_complement(complement);
        }
    }
}

impl Context<'_> {
    pub(super) fn product(&self) -> Attempt<'_> {
        Attempt::new("product", async move {
            self.budget.enter("product");
            let (Question { left, right, prepared }, meter): (_, &mut Meter) =
                (self.question, &mut self.meter());
            // The obligations of an alternating left side would stay in the complement.
            let owner = prepared.filter(|_| !left.is_alternating());
            let mut lent = Lent { complement: owner.and_then(Preparation::take_complement), owner };
            let allowed = Constructions {
                breakpoints: self.options.uses(Technique::Breakpoint),
                run_lists: self.options.uses(Technique::Deterministic),
            };
            let complement = match &mut lent.complement {
                Some(complement) => complement,
                empty => empty.insert(Box::new(Complement::new(right, allowed, meter).await?)),
            };
            let found = complement.counterexample(left, right, meter).await?;
            let used = complement.used();
            let kinds = [(used.breakpoints, "weak"), (used.run_lists, "deterministic")];
            for (_, kind) in kinds.into_iter().filter(|(is_used, _)| *is_used).rev() {
                lock(&self.stats)
                    .steps
                    .push(format!("the complement followed the right side's {kind} SCCs in their own way"));
            }
            Ok(match found {
                Some(word) => {
                    Outcome::Answer(Answer::Refuted(word), "the lazy product found a counterexample")
                }
                None => self.included("the lazy product has no accepting cycle, which proves the inclusion"),
            })
        })
    }

    pub(super) fn simulation(&self) -> Option<Attempt<'_>> {
        let Question { left, right, .. } = self.question;
        let play = async move {
            Ok(match is_simulated(left, right, &mut self.meter()).await? {
                true => {
                    self.included("the right side simulates the left mark by mark, so no product was needed")
                }
                false => Outcome::Next(Vec::new()),
            })
        };
        let applies =
            !left.is_alternating() && !right.is_alternating() && self.options.uses(Technique::FairSimulation);
        applies.then(|| Attempt::new("simulation", play).with_handicap(2))
    }

    /// Only the FORQ search writes the certificate of an inclusion.
    fn included(&self, reason: &'static str) -> Outcome<'_> {
        if !self.options.certifies {
            return Outcome::Answer(Answer::Included(Vec::new()), reason);
        }
        self.note(reason.to_owned());
        self.budget.report(|progress| progress.lacks_only_certificate = true);
        let (product, simulation) = (Attempt::idle("product"), Attempt::idle("simulation"));
        Outcome::Next(
            [product, simulation]
                .into_iter()
                .chain((self.options.engine == Engine::Product).then(|| self.normalise()))
                .collect(),
        )
    }
}
