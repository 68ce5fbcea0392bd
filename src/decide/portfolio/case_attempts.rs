//! The attempts that run the [refinement loop](crate::decide::refinement) on an inclusion with a formula, either to
//! decide it from a few conjuncts or to find a proof by cases.
//!
//! Each inclusion that the loop asks about is decided by a nested race, within the turns of the attempt.

use super::attempt::Attempt;
use super::decider::{Decider, Inclusion, Phase};
use super::job::{Conclusion, Job, Outcome};
use crate::decide::event::Event;
use crate::decide::question::Question;
use crate::decide::refinement::{Goal, Refinement, Step};
use crate::decide::solver::Solver;
use crate::model::Leaf;
use crate::model::ltl::Terms;
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::settings::Technique;
use crate::support::step::Task;
use crate::trusted::certificate::cases::{CLOSE, Cases, SPLIT};
use crate::trusted::certificate::codec::Numbers;
use crate::trusted::certificate::{Method, Proof};

impl Decider<'_> {
    /// Decides against a formula whose negation has many conjuncts, such as a long disjunction. The lazy product would
    /// track all those conjuncts, although a few of them may be enough to prove the inclusion.
    pub(super) fn conjuncts(&self) -> Option<Job<'_>> {
        let right = self.inclusion.right.as_formula()?;
        let decide = move || async move {
            let rejections = Terms::new(&right.ltl, &mut self.meter()).await?.rejections();
            if rejections.iter().all(|conjuncts| conjuncts.len() <= self.settings.pace.few_conjuncts) {
                return Ok(Outcome::GaveUp);
            }
            Ok(match self.refine(Goal::Verdict).await?.0 {
                Some(word) => Outcome::refuted(word, Event::ConjunctsRefuted),
                None => Outcome::included(Event::ConjunctsProved),
            })
        };
        self.uses(Technique::Omission).then(|| Job::new(Attempt::Conjuncts, decide))
    }

    /// Finds a proof by cases for an inclusion that holds.
    pub(super) fn cases(&self) -> Option<Job<'_>> {
        let prove = move || async move {
            let (None, steps) = self.refine(Goal::Proof).await? else {
                return Err(Error::internal("an inclusion that was found has a counterexample"));
            };
            let proof = self.proof_by_cases(steps).await?;
            Ok(Outcome::Concluded(Conclusion::Included(Some(proof)), Event::CasesCertified))
        };
        let has_formula = self.inclusion.left.is_formula() || self.inclusion.right.is_formula();
        (has_formula && self.uses(Technique::Cases)).then(|| Job::new(Attempt::Cases, prove))
    }

    async fn refine(&self, goal: Goal) -> Result<(Option<LassoWord>, Vec<Step>)> {
        let (Inclusion { left, right, .. }, mut meter) = (self.inclusion, self.meter());
        let question = Question::of_leaves(left, right, &mut meter).await?;
        let ask = move |[left, right]: [Leaf; 2]| -> Task<'_, Option<LassoWord>> {
            Box::pin(
                async move { Ok(self.nested(&left, &right, Phase::Deciding).await?.into_counterexample()) },
            )
        };
        let mut refinement =
            Refinement::new(Solver::new(question, Box::new(ask), self.settings, meter), goal);
        let word = refinement.counterexample(&Joint::new(&[left.vocabulary(), right.vocabulary()])?).await?;
        Ok((word, refinement.steps))
    }

    /// Encodes the loop's steps as a certificate. For each closed case, it derives the same inclusion that the verifier
    /// will, and adds a proof of that inclusion.
    async fn proof_by_cases(&self, steps: Vec<Step>) -> Result<Proof> {
        let (Inclusion { left, right, .. }, meter) = (self.inclusion, &mut self.meter());
        let (mut cases, mut tables) = (Cases::new(left, right, meter).await?, Vec::new());
        // The certificate numbers only the *hypotheses*, the terms that a counterexample would satisfy. A side that is
        // an automaton is the loop's first conjunct but is no hypothesis, so the loop's indices are then one higher.
        let automata = usize::from(!left.is_formula() || !right.is_formula());
        let table = |kind: u32, hypotheses: &[usize]| -> Numbers {
            [[kind].into_iter().chain(hypotheses.iter().map(|&index| u32::new(index)))].into_iter().collect()
        };
        for step in steps {
            cases.next_case(meter)?;
            match step {
                Step::Split(conjunct) => {
                    tables.push(table(SPLIT, &[conjunct - automata]));
                    cases.split(conjunct - automata);
                }
                Step::Close(conjuncts) => {
                    let hypotheses: Vec<usize> =
                        conjuncts.iter().filter_map(|index| index.checked_sub(automata)).collect();
                    let [left, right] = cases.inclusion(&hypotheses)?;
                    let Conclusion::Included(Some(proof)) =
                        self.nested(&left, &right, Phase::Certifying).await?
                    else {
                        return Err(Error::internal("a case that was closed has no proof"));
                    };
                    tables.push(table(CLOSE, &hypotheses));
                    tables.extend(proof.with_kind());
                }
            }
        }
        Ok(Proof { method: Method::Cases, tables })
    }
}
