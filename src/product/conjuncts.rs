//! Decides for an alternating A, with only those of its conjuncts that turn out to be needed.

use super::assumptions::{Assumptions, Source, shared_failures};
use super::complement::Complement;
use super::observer::Means;
use super::system::System;
use crate::alphabet::diagrams::Diagram;
use crate::model::vocabulary::{GuardId, Joint};
use crate::model::word::LassoWord;
use crate::model::{Explicit, Leaf};
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::tableau::Polarity;

impl Complement {
    /// `guards` are those of `left`.
    pub(super) async fn counterexample_by_conjuncts(
        &mut self,
        left: &Leaf,
        guards: &Table<GuardId, Diagram>,
        right: &Leaf,
        meter: &mut Meter<'_>,
    ) -> Result<Option<LassoWord>> {
        let starts = self.observer.add(left, guards, Polarity::Accepted, meter).await?;
        let joint = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
        let is_shared = match left.as_formula().zip(right.as_formula()) {
            Some((left, right)) => shared_failures(&left.ltl, &right.ltl, &joint, meter).await?,
            None => vec![false; self.rejections.len()],
        };
        for (start, conjuncts) in starts.iter().enumerate() {
            let source = match left {
                Leaf::Formula(_) => Source::Formula,
                Leaf::Explicit(automaton) => Source::Start(automaton, automaton.graph.initial[start]),
            };
            let mut assumptions = Assumptions::new(source, conjuncts, &self.observer, meter).await?;
            for rejection in (0..is_shared.len()).filter(|&rejection| !is_shared[rejection]) {
                assumptions.begin(&self.rejections[rejection], &self.observer);
                if let Some(lasso) = self.refine(&mut assumptions, left, &joint, meter).await? {
                    return Ok(Some(lasso));
                }
            }
        }
        Ok(None)
    }

    /// Assumes one conjunct after another, until there is no counterexample, or one that all of them accept.
    async fn refine(
        &mut self,
        assumptions: &mut Assumptions<'_>,
        left: &Leaf,
        joint: &Joint<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<LassoWord>> {
        let everything = Explicit::universe(&Explicit::nothing().vocabulary)?;
        let system = System::new(&everything, vec![Diagram::TRUE].into());
        while let Some(found) = self.search(&system, assumptions.in_use.clone(), meter).await? {
            let lasso = self.spell(&found, joint);
            let rejecting = assumptions.rejecting(&found, &lasso, joint, &self.observer, meter)?;
            if !rejecting.is_empty() {
                self.observer.used.insert(Means::ConjunctRefinement);
                assumptions.add_nearest(&rejecting, &self.observer);
                continue;
            }
            // On an automaton the replay uses that same test of membership, so the engine must see for itself.
            if !left.is_formula() && !assumptions.are_all_in_use() {
                let word = lasso.spell(joint).to_automaton(meter)?;
                let run = Self::accepting_run(left, &word, meter).await?;
                run.ok_or_else(|| Error::internal("a conjunct both accepts and rejects a word"))?;
            }
            return Ok(Some(lasso));
        }
        Ok(None)
    }
}
