//! The entry point of the lazy product: builds the complement of B, and searches it against a given A.
//!
//! An alternating B, or a formula, is complemented by negating it in the tableau. The negation is a disjunction, whose
//! operands are called *rejections* here, and each rejection gets a search of its own. Any other B is complemented by
//! the subset construction, and by Safra's construction where that is not enough.

use std::sync::Arc;

use super::complement::{Complement, Means};
use super::order::Order;
use super::parts::Parts;
use super::right::Right;
use super::search::{Found, Search, Trail};
use super::subsets::Subsets;
use super::system::System;
use crate::alphabet::diagrams::Diagram;
use crate::alphabet::growing::Alphabet;
use crate::alphabet::projection::Projector;
use crate::graph::StateId;
use crate::model::vocabulary::{GuardId, Joint};
use crate::model::word::LassoWord;
use crate::model::{Explicit, Leaf};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;
use crate::tableau::{Obligation, Polarity, Unrolled};

/// All that is known of B's complement so far. It can serve one left side after another.
pub(crate) struct LazyProduct {
    pub(super) complement: Complement,
    parts: Parts,
    /// The ways in which B can reject a word, each as obligations that the word must all meet. The word must also be
    /// rejected from B's initial subset. If B is alternating, that subset is empty and rejects every word. If B is not,
    /// there is one rejection, with no obligation.
    pub(super) rejections: Vec<Vec<Obligation>>,
    /// How many edges the last search for this left side has followed, as a forecast for the next.
    last_search_edges: Option<usize>,
}

/// A lasso of an alternating automaton: the states of its branches at each step, and where the cycle starts.
pub(crate) struct Run {
    pub(crate) macrostates: Vec<Vec<StateId>>,
    pub(crate) cycle_start: usize,
}

impl LazyProduct {
    /// The complement of `right`, over an order of BDD variables that suits its guards. `order` is a simulation on its
    /// states.
    pub(crate) async fn new(
        right: &Leaf,
        settings: Settings,
        order: Option<Arc<Order>>,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        Box::pin(Self::over(Alphabet::default(), right, settings, order, meter)).await
    }

    async fn over(
        mut alphabet: Alphabet,
        right: &Leaf,
        settings: Settings,
        order: Option<Arc<Order>>,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let guards = alphabet.import_suited(right.vocabulary(), meter).await?;
        meter.charge(6 * right.as_explicit().map_or(0, |right| right.graph.pass_cost()));
        meter.pause().await?;
        let explicit =
            if let Some(explicit) = right.as_nondeterministic() { explicit } else { &Explicit::nothing() };
        let mut complement =
            Complement::new(alphabet, Subsets::new(Right::new(explicit, &guards, order)), settings);
        let rejections = match right.is_alternating() {
            true => complement.add(right, &guards, Polarity::Rejected, meter).await?,
            false => vec![Vec::new()],
        };
        Ok(Self { complement, parts: Parts::default(), rejections, last_search_edges: None })
    }

    /// An estimate of the memory in use.
    pub(crate) fn bytes(&self) -> usize {
        self.complement.bytes()
    }

    /// The constructions that the last question needed.
    pub(crate) fn used(&self) -> Vec<Means> {
        let ranks = self.complement.tableau.has_ranks().then_some(Means::Ranks);
        self.complement.used.iter().copied().chain(ranks).collect()
    }

    /// The guards of `left` as BDDs. If the variable order that was chosen for B does not suit them, the complement is
    /// built afresh with an order that suits both sides.
    pub(super) async fn import(
        &mut self,
        left: &Leaf,
        right: &Leaf,
        meter: &mut Meter<'_>,
    ) -> Result<Table<GuardId, Diagram>> {
        if let Some(guards) = self.complement.alphabet.import(left.vocabulary(), meter).await? {
            return Ok(guards);
        }
        let alphabet = Alphabet::aligned(&Joint::new(&[left.vocabulary(), right.vocabulary()])?, meter)?;
        let order = self.complement.subsets.right.order.clone();
        *self = Box::pin(Self::over(alphabet, right, self.complement.settings, order, meter)).await?;
        self.complement.alphabet.import_suited(left.vocabulary(), meter).await
    }

    /// A word that `left` accepts and `right`, whose complement this is, rejects.
    pub(crate) async fn counterexample(
        &mut self,
        left: &Leaf,
        right: &Leaf,
        meter: &mut Meter<'_>,
    ) -> Result<Option<LassoWord>> {
        self.complement.used.clear();
        let guards = self.import(left, right, meter).await?;
        let Some(system) = left.as_nondeterministic() else {
            // Boxing keeps the large future of this rarer case out of the future that every question needs.
            return Box::pin(self.counterexample_by_conjuncts(left, &guards, right, meter)).await;
        };
        let mut projector =
            match self.complement.settings.uses(Technique::Projection) && right.is_alternating() {
                true => Projector::new(&guards, &self.complement.alphabet.diagrams, meter),
                false => None,
            };
        let mut system = System::new(system, guards);
        self.last_search_edges = None;
        for index in 0..self.rejections.len() {
            let rejection = self.rejections[index].clone();
            if let Some(projector) = &mut projector
                && self.last_search_edges.is_none_or(|edges| projector.is_repaid_by(edges))
                && Box::pin(self.is_excluded_by_projection(&mut system, projector, &rejection, meter)).await?
            {
                self.complement.used.insert(Means::Projection);
                continue;
            }
            if let Some(found) = self.search(&system, rejection, meter).await? {
                let word = self.spell(&found, &Joint::new(&[left.vocabulary(), right.vocabulary()])?);
                let run = found.stem.iter().chain(&found.cycle).map(|&((state, _), _)| state).collect();
                return Ok(Some(LassoWord { run: Some(run), ..word }));
            }
        }
        Ok(None)
    }

    /// True only if no word of the system meets the obligations of this rejection.
    ///
    /// The search runs with the propositions that the rejection does not read hidden from the system. Hiding only adds
    /// words, so finding no word is conclusive, and finding a word is not.
    async fn is_excluded_by_projection(
        &mut self,
        system: &mut System<'_>,
        projector: &mut Projector,
        rejection: &[Obligation],
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let Complement { tableau, alphabet, .. } = &mut self.complement;
        let read = alphabet.diagrams.variables(tableau.guards(rejection));
        let Some(projected) = projector.onto(&read, &mut alphabet.diagrams, meter).await? else {
            return Ok(false);
        };
        let own_guards = std::mem::replace(&mut system.guards, projected);
        let found = self.search(system, rejection.to_vec(), meter).await;
        system.guards = own_guards;
        Ok(found?.is_none())
    }

    pub(super) async fn search(
        &mut self,
        system: &System<'_>,
        obligations: Vec<Obligation>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Found>> {
        let Some(start) = self.complement.start(obligations) else { return Ok(None) };
        let mut search = Search::new(system, &mut self.complement, &mut self.parts);
        let found = search.counterexample(start, meter).await?;
        self.last_search_edges = Some(search.edges_followed);
        Ok(found)
    }

    pub(super) fn spell(&self, found: &Found, joint: &Joint) -> LassoWord {
        let speller = self.complement.alphabet.speller(joint);
        let letters = |trail: &Trail| {
            trail.iter().map(|&(_, step)| speller(self.complement.subsets.steps[step].1)).collect()
        };
        LassoWord { stem: letters(&found.stem), period: letters(&found.cycle), run: None }
    }

    /// Looks for a short counterexample by bounded model checking. This applies if both sides are alternating, or if B
    /// has no state.
    pub(crate) async fn bounded_counterexample(
        left: &Leaf,
        right: &Leaf,
        settings: Settings,
        meter: &mut Meter<'_>,
    ) -> Result<Unrolled<LassoWord>> {
        let mut engine = Self::new(right, settings, None, meter).await?;
        let guards = engine.import(left, right, meter).await?;
        if !engine.complement.subsets.right.graph.initial.is_empty() {
            return Ok(Unrolled::Inconclusive);
        }
        let starts = engine.complement.add(left, &guards, Polarity::Accepted, meter).await?;
        let Complement { tableau, alphabet, .. } = &mut engine.complement;
        let lasso =
            match tableau.bounded_lasso(&[&starts, &engine.rejections], &alphabet.diagrams, meter).await? {
                Unrolled::Found(lasso) => lasso,
                Unrolled::Stuck => return Ok(Unrolled::Stuck),
                Unrolled::Inconclusive => return Ok(Unrolled::Inconclusive),
            };
        let letters: Vec<_> = lasso.letters.iter().map(|letter| alphabet.letters.intern(letter)).collect();
        let speller = alphabet.speller(&Joint::new(&[left.vocabulary(), right.vocabulary()])?);
        let mut stem: Vec<_> = letters.into_iter().map(speller).collect();
        Ok(Unrolled::Found(LassoWord { period: stem.split_off(lasso.cycle_start), stem, run: None }))
    }

    /// An accepting run of an alternating automaton on a word of `words`, which is not alternating.
    pub(crate) async fn accepting_run(
        automaton: &Leaf,
        words: &Explicit,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Run>> {
        let mut engine = Self::new(&Explicit::nothing().into(), Settings::default(), None, meter).await?;
        let guards = engine.complement.alphabet.import_suited(automaton.vocabulary(), meter).await?;
        let starts = engine.complement.add(automaton, &guards, Polarity::Accepted, meter).await?;
        let guards = engine.complement.alphabet.import_suited(&words.vocabulary, meter).await?;
        let system = System::new(words, guards);
        for conjuncts in starts {
            if let Some(Found { stem, cycle }) = engine.search(&system, conjuncts, meter).await? {
                let Complement { tableau, states, .. } = &engine.complement;
                let macrostates = stem
                    .iter()
                    .chain(&cycle)
                    .map(|&((_, state), _)| tableau.origins(states[state].0))
                    .collect();
                return Ok(Some(Run { macrostates, cycle_start: stem.len() }));
            }
        }
        Ok(None)
    }
}
