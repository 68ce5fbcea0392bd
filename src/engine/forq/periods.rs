//! V: the minimal periods of one anchor, and their test against its stems.
//!
//! The paper gives a context one row for each state of a maximal stem's target. Here the sources start
//! with none. Rows for some sources still show acceptance, and a larger context shows it no less, so the
//! pruning stays sound. If they do not show it, B is run on the lasso itself: either B rejects, or the
//! states of its accepting run become sources, and the search starts over.

use std::sync::Arc;

use super::anchors::Anchor;
use super::antichain::{Antichains, Spelling, WordId};
use super::choices::Choices;
use super::contexts::{ByContext, ContextId, Contexts};
use super::problem::{Counts, Problem};
use super::rows::RowId;
use super::stems::Stems;
use super::targets::{Target, Targets};
use crate::alphabet::classes::ClassId;
use crate::automaton::word::LassoWord;
use crate::graph::StateId;
use crate::graph::explore::Explored;
use crate::graph::lasso::Lasso;
use crate::support::error::{Error, Result};
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};

/// One thread's search for periods. Its pools serve one anchor after another.
pub(super) struct Periods<'a> {
    pub(super) anchor: Arc<Anchor>,
    /// The states of B that a context has rows for. Sorted.
    pub(super) sources: Vec<StateId>,
    pub(super) words: Antichains<ContextId>,
    pub(super) targets: Targets<'a>,
    pub(super) choices: Choices,
    pub(super) contexts: Contexts,
    problem: &'a Problem<'a>,
    stems: &'a Stems<'a>,
    /// The anchor's stems, each with its target in this thread's pool.
    own_stems: Vec<(WordId, Target)>,
    to_extend: ToExtend,
    /// Periods admitted since the last count.
    uncounted: usize,
    /// A buffer.
    letters: Vec<ClassId>,
}

/// The word whose extensions are offered next.
#[derive(Clone, Copy)]
enum ToExtend {
    /// The search starts, or starts over.
    EmptyWord,
    Period(WordId),
}

impl<'a> Periods<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, stems: &'a Stems<'a>, anchor: Arc<Anchor>) -> Self {
        let targets = stems.targets.fresh();
        Self {
            anchor,
            sources: Vec::new(),
            words: Antichains::new(0),
            choices: Choices::new(&targets),
            contexts: Contexts::new(&targets),
            targets,
            problem,
            stems,
            own_stems: Vec::new(),
            to_extend: ToExtend::EmptyWord,
            uncounted: 0,
            letters: Vec::new(),
        }
    }

    /// Turns to an anchor, with the sources that earlier searches of it have found.
    pub(super) fn begin(&mut self, anchor: Arc<Anchor>, sources: Vec<StateId>, meter: &mut Meter) {
        let stems = self.stems;
        let import =
            |stem: WordId| (stem, self.targets.of(stems.targets.generators(stems.target(stem)), meter));
        self.own_stems = stems.words.members(anchor.state()).map(import).collect();
        (self.anchor, self.sources, self.to_extend) = (anchor, sources, ToExtend::EmptyWord);
        if !self.problem.has_lazy_sources && self.sources.is_empty() {
            self.sources =
                distinct(self.own_stems.iter().flat_map(|&(_, target)| self.targets.generators(target)));
        }
    }

    /// The memory that grows from one anchor to the next.
    pub(super) fn bytes(&self) -> usize {
        self.targets.sets.bytes() + self.choices.tests.bytes() + self.contexts.bytes()
    }

    pub(super) fn count(&mut self, meter: &Meter) {
        self.problem.counts.add_periods(
            std::mem::take(&mut self.uncounted),
            self.sources.len(),
            meter.budget,
        );
    }

    /// The next period that is back at the anchor, and above no earlier one. After the last, `words` and
    /// `sources` prove that the anchor has no counterexample.
    pub(super) async fn next_minimal(&mut self, meter: &mut Meter<'_>) -> Result<Option<WordId>> {
        loop {
            self.extend(meter)?;
            meter.pause().await?;
            let Some(word) = self.words.admit(&ByContext(&self.contexts, &self.targets), meter) else {
                return Ok(None);
            };
            self.to_extend = ToExtend::Period(word);
            self.uncounted += 1;
            if self.uncounted == Counts::BATCH {
                self.count(meter);
            }
            if self.words.state(word) == self.anchor.start {
                return Ok(Some(word));
            }
        }
    }

    /// Offers each extension of the word that is next.
    fn extend(&mut self, meter: &mut Meter) -> Result<()> {
        let Self { anchor, sources, words, targets, choices, contexts, own_stems, letters, .. } = self;
        let (parent, context) = match self.to_extend {
            ToExtend::EmptyWord => {
                words.reset(anchor.graph.len());
                (None, contexts.of_empty_word(sources, targets, meter))
            }
            ToExtend::Period(word) => (Some(word), words.value(word)),
        };
        let mut known_tests = None;
        for edge in anchor.edges(parent.map(|word| words.state(word))) {
            let tests = |choices: &mut Choices, targets: &Targets, meter: &mut Meter| {
                *known_tests.get_or_insert_with(|| contexts.tests(context, choices, targets, meter))
            };
            choices.letters_to_try(edge.label, tests, targets, letters, meter)?;
            for &letter in letters.iter() {
                meter.tick(cost::VISIT)?;
                let mut next = contexts.step(context, letter, targets, meter);
                if targets.has_winners() {
                    next = contexts.arrived_at(next, anchor.origin[edge.target], targets, meter);
                    // If each stem has a source that has won, B accepts all lassos that go on from here.
                    let won =
                        sources.iter().zip(&contexts.lists[next]).filter(|(_, row)| **row == RowId::WON);
                    let has_won = |&(_, stem): &(WordId, Target)| {
                        won.clone().any(|(&source, _)| targets.sets.contains(stem, source))
                    };
                    if own_stems.iter().all(has_won) {
                        continue;
                    }
                }
                let spelling = Spelling { parent, letter: Some(letter) };
                words.offer(edge.target, next, spelling, &ByContext(contexts, targets), meter);
            }
        }
        Ok(())
    }

    /// A stem of the anchor such that B rejects `stem · period^ω`, if there is one.
    pub(super) async fn stem_that_is_rejected_with(
        &mut self,
        period: WordId,
        meter: &mut Meter<'_>,
    ) -> Result<Option<WordId>> {
        let mut accepting =
            self.contexts.accepting_sources(&self.sources, self.words.value(period), &self.targets, meter);
        let (shown, mut letters) = (accepting.len(), None);
        for &(stem, target) in &self.own_stems {
            meter.charge(1 + accepting.len());
            if !accepting.iter().any(|&source| self.targets.sets.contains(target, source)) {
                let letters = letters.get_or_insert_with(|| self.words.spell(period));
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
        let known = self.sources.len();
        self.sources.extend(more_sources);
        sort_distinct(&mut self.sources);
        self.to_extend = ToExtend::EmptyWord;
        match self.sources.len() > known {
            true => Ok(()),
            false => Err(Error::internal("a context misses an accepting run through its sources")),
        }
    }

    /// The states between one period and the next, on some accepting run of B from a stem's target.
    async fn accepting_run(
        &self,
        stem: Target,
        period: &[ClassId],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<StateId>>> {
        let (right, letters) = (self.targets.right, &self.targets.letters);
        let start = Explored::new(self.targets.generators(stem).map(|state| (state, 0)));
        let product = start.complete(meter, |(state, position): (StateId, usize), product, meter| {
            let edges = right.graph.out(state);
            meter.charge(edges.len());
            for edge in edges.iter().filter(|edge| letters.enables(period[position], edge.label)) {
                product.add(edge.to((edge.target, (position + 1) % period.len())));
            }
            Ok(())
        });
        let Explored { graph, states, .. } = product.await?;
        meter.charge(4 * graph.pass_cost());
        Ok(Lasso::accepting(&graph, &graph.initial, right.required()).map(|Lasso { stem, cycle }| {
            let visited = stem.iter().chain(&cycle).map(|&(node, _)| states[node]);
            visited.filter(|&(_, position)| position == 0).map(|(state, _)| state).collect()
        }))
    }

    pub(super) fn spell(&self, stem: WordId, period: WordId) -> LassoWord {
        let period = self.words.spell(period).into_iter().map(|letter| self.targets.letters.spell(letter));
        LassoWord { stem: self.stems.spell(stem), period: period.collect(), run: None }
    }
}
