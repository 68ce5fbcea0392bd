//! The paper's V: finds the minimal periods of one anchor, and tests them against the anchor's stems.
//!
//! A context has one *row* for each of some states of B, its *sources*. The row says where the period leads B from that
//! source. In the paper, the sources are all states of a maximal stem's target. Here there are none at first, and they
//! are added on demand.
//!
//! Whatever the sources are, an accepting cycle through their rows shows that B accepts a lasso, and every larger
//! context has that cycle too. So it stays sound to test only the minimal periods. If the rows do not show acceptance,
//! B is run on the lasso itself. Either B rejects, which gives a counterexample, or the states that its accepting run
//! visits between periods become sources, and the search starts over.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::anchors::Anchor;
use super::antichain::WordId;
use super::apart::{Apart, SingleSourceSearch};
use super::closure::{MinimalPeriods, Pools, Site};
use super::problem::{Counts, Problem};
use super::stems::Stems;
use super::targets::Target;
use crate::alphabet::classes::ClassId;
use crate::graph::StateId;
use crate::graph::explore::{Explored, runs_on_period};
use crate::graph::lasso::Lasso;
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::settings::Technique;

/// A try at searching the sources apart (see `apart.rs`) is always allowed at least this many words.
const FEW_WORDS: usize = 32;

/// One thread's search for periods. It serves one anchor after another.
pub(super) struct Periods<'a> {
    pub(super) anchor: Arc<Anchor>,
    pub(super) pools: Pools<'a>,
    pub(super) closure: MinimalPeriods,
    /// The proof of this anchor, if searching the sources apart found one before `closure` was complete.
    pub(super) proof_apart: Option<Vec<SingleSourceSearch>>,
    apart: Apart,
    problem: &'a Problem<'a>,
    stems: &'a Stems<'a>,
    /// The targets of the anchor's stems, in this thread's pools.
    stem_targets: Vec<Target>,
    /// How many periods have entered the antichains at this anchor.
    admitted: usize,
    /// The value of `admitted` at which the sources are next searched apart. `None` if that technique is off.
    next_try_apart: Option<usize>,
    /// The next such search is allowed at least this many words.
    least_allowance: usize,
    /// How many periods have yet to be added to the shared `Counts`.
    uncounted: usize,
}

impl<'a> Periods<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, stems: &'a Stems<'a>, anchor: Arc<Anchor>) -> Self {
        Self {
            anchor,
            pools: Pools::new(stems.targets.fresh()),
            closure: MinimalPeriods::new(),
            proof_apart: None,
            apart: Apart::new(),
            problem,
            stems,
            stem_targets: Vec::new(),
            admitted: 0,
            next_try_apart: None,
            least_allowance: FEW_WORDS,
            uncounted: 0,
        }
    }

    /// Starts the search of an anchor, with the sources that earlier, interrupted searches of it have found.
    pub(super) fn begin(&mut self, anchor: Arc<Anchor>, mut sources: Vec<StateId>, meter: &mut Meter) {
        let (stems, targets) = (self.stems, &mut self.pools.targets);
        let import = |stem: WordId| targets.of(stems.targets.generators(stems.target(stem)), meter);
        self.stem_targets = stems.words.members(anchor.state()).map(import).collect();
        if !self.problem.settings.uses(Technique::LazySources) && sources.is_empty() {
            sources = distinct(self.stem_targets.iter().flat_map(|&target| targets.generators(target)));
        }
        self.closure.start_over(sources);
        self.apart.clear();
        self.proof_apart = None;
        self.admitted = 0;
        self.next_try_apart = self
            .problem
            .settings
            .uses(Technique::SourcesApart)
            .then(|| self.problem.settings.pace.apart_from_periods.saturating_mul(anchor.graph.len()));
        self.anchor = anchor;
    }

    pub(super) fn count(&mut self, meter: &Meter) {
        self.problem.counts.add_periods(
            std::mem::take(&mut self.uncounted),
            self.closure.sources.len(),
            meter.budget,
        );
    }

    /// The next period that returns to the anchor, and whose context is above that of no earlier such period. `None`
    /// means that the anchor has no counterexample, provided that all earlier periods have passed their test.
    pub(super) async fn next_minimal(&mut self, meter: &mut Meter<'_>) -> Result<Option<WordId>> {
        loop {
            if self.next_try_apart.is_some_and(|periods| self.admitted >= periods)
                && self.closure.sources.len() > 1
                && self.is_proved_apart(meter).await?
            {
                return Ok(None);
            }
            let site = Site { anchor: &self.anchor, stems: &self.stem_targets };
            let Some(word) = self.closure.next(site, &mut self.pools, meter).await? else { return Ok(None) };
            self.admitted += 1;
            self.uncounted += 1;
            if self.uncounted >= Counts::BATCH {
                self.count(meter);
            }
            if self.closure.words.state(word) == self.anchor.start {
                return Ok(Some(word));
            }
        }
    }

    /// Tries to prove the anchor by searching each source separately.
    ///
    /// This is called each time the number of periods has doubled, and may find as many rows as the contexts of those
    /// periods hold. So failed tries slow the search only by a small factor.
    async fn is_proved_apart(&mut self, meter: &mut Meter<'_>) -> Result<bool> {
        let site = Site { anchor: &self.anchor, stems: &self.stem_targets };
        let granted = self.least_allowance.max(self.admitted * self.closure.sources.len());
        let mut allowance = granted;
        self.proof_apart =
            self.apart.prove(&self.closure.sources, &mut allowance, site, &mut self.pools, meter).await?;
        self.next_try_apart = Some(2 * self.admitted + 1);
        self.uncounted += granted - allowance;
        // Anchors tend to be alike, so the next anchor is allowed a few times as many words as this proof has.
        let words_in_proof: usize = self.proof_apart.iter().flatten().map(|alone| alone.members.len()).sum();
        self.least_allowance = FEW_WORDS.max(4 * words_in_proof);
        self.problem.counts.proved_apart.fetch_add(self.proof_apart.is_some().into(), Relaxed);
        Ok(self.proof_apart.is_some())
    }

    /// A stem of the anchor such that B rejects `stem · period^ω`, if there is one.
    pub(super) async fn stem_that_is_rejected_with(
        &mut self,
        period: WordId,
        meter: &mut Meter<'_>,
    ) -> Result<Option<WordId>> {
        let (Pools { targets, contexts, .. }, MinimalPeriods { sources, words, .. }) =
            (&self.pools, &self.closure);
        let mut accepting = contexts.accepting_sources(sources, words.value(period), targets, meter);
        let (shown, mut letters) = (accepting.len(), None);
        for (stem, &target) in self.stems.words.members(self.anchor.state()).zip(&self.stem_targets) {
            meter.charge(1 + accepting.len());
            if !accepting.iter().any(|&source| targets.sets.contains(target, source)) {
                let letters = letters.get_or_insert_with(|| words.spell(period));
                match self.accepting_run(target, letters, meter).await? {
                    Some(run) => accepting.extend(run),
                    None => return Ok(Some(stem)),
                }
            }
        }
        if accepting.len() > shown {
            self.start_over_with(accepting)?;
        }
        Ok(None)
    }

    fn start_over_with(&mut self, more_sources: Vec<StateId>) -> Result<()> {
        let sources = distinct(self.closure.sources.iter().copied().chain(more_sources));
        if sources.len() == self.closure.sources.len() {
            return Err(Error::internal("a context misses an accepting run through its sources"));
        }
        self.closure.start_over(sources);
        Ok(())
    }

    /// The states that some accepting run of B on `period^ω` visits between one period and the next. The run starts in
    /// the target `stem`. `None` if there is no such run.
    async fn accepting_run(
        &self,
        stem: Target,
        period: &[ClassId],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<StateId>>> {
        let targets = &self.pools.targets;
        let (right, letters) = (targets.right, &targets.letters);
        let enabled = |state: StateId, position: usize| {
            right
                .graph
                .out(state)
                .iter()
                .copied()
                .filter(move |edge| letters.enables(period[position], edge.label))
        };
        let Explored { graph, states, .. } =
            runs_on_period(targets.generators(stem), period.len(), enabled, meter).await?;
        meter.charge(4 * graph.pass_cost());
        Ok(Lasso::accepting(&graph, &graph.initial, right.required()).map(|Lasso { stem, cycle }| {
            let visited = stem.iter().chain(&cycle).map(|&(node, _)| states[node]);
            visited.filter(|&(_, position)| position == 0).map(|(state, _)| state).collect()
        }))
    }

    pub(super) fn spell(&self, stem: WordId, period: WordId) -> LassoWord {
        let period =
            self.closure.words.spell(period).into_iter().map(|class| self.pools.targets.letters.spell(class));
        LassoWord { stem: self.stems.spell(stem), period: period.collect(), run: None }
    }
}
