//! Decides inclusion for an alternating A, with only those of its conjuncts that turn out to be needed.
//!
//! Leaving out conjuncts only adds words, so an inclusion that holds without them holds with them. The search starts
//! with no conjunct *in use*, and takes one into use when it rejects the counterexample that was just found. This is
//! repeated for each *rejection*, that is, each way in which B can reject a word.
//!
//! `decide::refinement` is the same loop, above the engines. The loop here works on the tableau's obligations, after
//! rewriting, and keeps the tableau's moves and learnt clauses from round to round. With the outer loop in its place,
//! the benchmark suites `formulas` and `unsatisfiable` take five times as long, and `past` at least twice.

use super::complement::{Complement, Means};
use super::engine::LazyProduct;
use super::search::Found;
use super::system::System;
use crate::alphabet::diagrams::Diagram;
use crate::model::guard::Proposition;
use crate::model::ltl::{Ltl, TermId, Terms};
use crate::model::vocabulary::{GuardId, Joint};
use crate::model::word::LassoWord;
use crate::model::{Destination, Explicit, Leaf};
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::tableau::{Obligation, Polarity};
use crate::trusted::replay::membership::initial_states_that_accept;

impl LazyProduct {
    /// `guards` are those of `left`.
    pub(super) async fn counterexample_by_conjuncts(
        &mut self,
        left: &Leaf,
        guards: &Table<GuardId, Diagram>,
        right: &Leaf,
        meter: &mut Meter<'_>,
    ) -> Result<Option<LassoWord>> {
        let starts = self.complement.add(left, guards, Polarity::Accepted, meter).await?;
        let joint = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
        let is_shared = match left.as_formula().zip(right.as_formula()) {
            Some((left, right)) => shared_rejections(&left.ltl, &right.ltl, &joint, meter).await?,
            None => vec![false; self.rejections.len()],
        };
        for (start, conjuncts) in starts.iter().enumerate() {
            let source = match left {
                Leaf::Formula(_) => Source::Formula,
                Leaf::Explicit(automaton) => Source::Start(automaton, automaton.graph.initial[start]),
            };
            let mut selection = Conjuncts::new(source, conjuncts, &self.complement, meter).await?;
            for rejection in (0..is_shared.len()).filter(|&rejection| !is_shared[rejection]) {
                selection.begin(&self.rejections[rejection], &self.complement);
                if let Some(lasso) = self.refine(&mut selection, left, &joint, meter).await? {
                    return Ok(Some(lasso));
                }
            }
        }
        Ok(None)
    }

    /// Takes one conjunct after another into use, until there is no counterexample, or one that all conjuncts accept.
    async fn refine(
        &mut self,
        selection: &mut Conjuncts<'_>,
        left: &Leaf,
        joint: &Joint<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<LassoWord>> {
        let everything = Explicit::universe(&Explicit::nothing().vocabulary)?;
        let system = System::new(&everything, vec![Diagram::TRUE].into());
        while let Some(found) = self.search(&system, selection.in_use.clone(), meter).await? {
            let lasso = self.spell(&found, joint);
            let rejecting = selection.rejecting(&found, &lasso, joint, &self.complement, meter)?;
            if !rejecting.is_empty() {
                self.complement.used.insert(Means::ConjunctRefinement);
                selection.add_nearest(&rejecting, &self.complement);
                continue;
            }
            // For an automaton, `rejecting` uses the same membership test as the replay, so the replay would be no
            // independent check. The engine therefore confirms the word with a search of its own.
            if !left.is_formula() && !selection.are_all_in_use() {
                let word = lasso.spell(joint).to_automaton(meter)?;
                let run = Self::accepting_run(left, &word, meter).await?;
                run.ok_or_else(|| Error::internal("a conjunct both accepts and rejects a word"))?;
            }
            return Ok(Some(lasso));
        }
        Ok(None)
    }
}

/// What the conjuncts were compiled from.
pub(super) enum Source<'a> {
    Start(&'a Explicit, Destination),
    Formula,
}

pub(super) struct Conjuncts<'a> {
    source: Source<'a>,
    conjuncts: &'a [Obligation],
    /// The variables that each conjunct reads.
    variables: Vec<Set<Proposition>>,
    /// The obligations of the current rejection, and the conjuncts in use.
    pub(super) in_use: Vec<Obligation>,
    of_right: Set<Proposition>,
    of_all_in_use: Set<Proposition>,
}

impl<'a> Conjuncts<'a> {
    pub(super) async fn new(
        source: Source<'a>,
        conjuncts: &'a [Obligation],
        complement: &Complement,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut variables = Vec::new();
        for &conjunct in conjuncts {
            let guards = complement.tableau.guards(&[conjunct]);
            meter.charge(4 * cost::LOOK_UP * guards.len());
            meter.pause().await?;
            variables.push(complement.alphabet.diagrams.variables(guards));
        }
        Ok(Self {
            source,
            conjuncts,
            variables,
            in_use: Vec::new(),
            of_right: Set::default(),
            of_all_in_use: Set::default(),
        })
    }

    /// Starts over with no conjunct, against one way in which B can reject.
    pub(super) fn begin(&mut self, rejection: &[Obligation], complement: &Complement) {
        let mut guards = complement.tableau.guards(rejection);
        guards.extend(complement.subsets.right.graph.edges().iter().map(|edge| edge.label));
        self.of_right = complement.alphabet.diagrams.variables(guards);
        self.of_all_in_use = self.of_right.clone();
        self.in_use = rejection.to_vec();
    }

    /// The indices of the conjuncts that are not in use and reject the word. A's propositions must come first in
    /// `joint`.
    pub(super) fn rejecting(
        &self,
        found: &Found,
        lasso: &LassoWord,
        joint: &Joint,
        complement: &Complement,
        meter: &mut Meter,
    ) -> Result<Vec<usize>> {
        let accepts = match self.source {
            Source::Start(left, start) => {
                let accepting = initial_states_that_accept(left, &lasso.spell(joint), meter)?;
                left.branches(start).map(|state| accepting.contains(&state)).collect()
            }
            Source::Formula => {
                let Complement { tableau, subsets, alphabet, .. } = complement;
                let steps = found.stem.iter().chain(&found.cycle);
                let letters: Vec<_> =
                    steps.map(|&(_, step)| &alphabet.letters[subsets.steps[step].1]).collect();
                tableau.hold_on(self.conjuncts, &letters, found.stem.len(), &alphabet.diagrams, meter)?
            }
        };
        Ok((0..accepts.len())
            .filter(|&index| !accepts[index] && !self.in_use.contains(&self.conjuncts[index]))
            .collect())
    }

    pub(super) fn are_all_in_use(&self) -> bool {
        self.conjuncts.iter().all(|conjunct| self.in_use.contains(conjunct))
    }

    /// Of the conjuncts at `indices`, takes into use the one with the largest share of its variables read by the right
    /// side. Ties go to the largest share read by anything in use.
    ///
    /// Invariants that read only variables in use are taken too. They add no macrostate, and each would otherwise take
    /// a round of its own.
    pub(super) fn add_nearest(&mut self, indices: &[usize], complement: &Complement) {
        let nearness = |index: &&usize| {
            let read = &self.variables[**index];
            let share = |others: &Set<_>| 100 * read.intersection(others).count() / read.len().max(1);
            (share(&self.of_right), share(&self.of_all_in_use))
        };
        if let Some(&index) = indices.iter().max_by_key(nearness) {
            self.in_use.push(self.conjuncts[index]);
            self.of_all_in_use.extend(&self.variables[index]);
        }
        let in_use: Set<Obligation> = self.in_use.iter().copied().collect();
        for (&conjunct, variables) in self.conjuncts.iter().zip(&self.variables) {
            let is_cheap_invariant =
                complement.tableau.is_invariant(conjunct) && variables.is_subset(&self.of_all_in_use);
            if is_cheap_invariant && !in_use.contains(&conjunct) {
                self.in_use.push(conjunct);
            }
        }
    }
}

/// For each way in which the right formula can fail, whether it includes all terms of a way in which the left formula
/// fails.
///
/// A word that fails in such a way is not a word of A, so no search is needed. This settles the requirements that two
/// versions of a specification share, whatever their size.
pub(super) async fn shared_rejections(
    left: &Ltl,
    right: &Ltl,
    joint: &Joint<'_>,
    meter: &mut Meter<'_>,
) -> Result<Vec<bool>> {
    let (mut left, mut right) = (Terms::new(left, meter).await?, Terms::new(right, meter).await?);
    let (ways, mut starting_with) = (right.rejections(), Map::<_, Vec<_>>::default());
    for way in left.rejections() {
        starting_with.entry(way.first().copied()).or_default().push(way);
    }
    // A's propositions come first in `joint`, so they have the same indices there, and A's terms use no others.
    let left_term_of = right.ids_in(&left, |name| joint.parts[1].1[name]);
    let is_shared = |way: &Vec<TermId>| {
        let terms: Set<TermId> = way.iter().filter_map(|&term| left_term_of[term]).collect();
        let mut candidates = terms.iter().filter_map(|&term| starting_with.get(&Some(term))).flatten();
        candidates.any(|failure| failure.iter().all(|term| terms.contains(term)))
    };
    Ok(ways.iter().map(is_shared).collect())
}
