//! U and W: for each state of A, the stems whose targets are minimal, and those whose targets are maximal.

use super::antichain::{Antichains, Order, Summary, WordId};
use super::targets::Targets;
use crate::alphabet::letters::{Extreme, LetterId};
use crate::automaton::word::Letter;
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::Graph;
use crate::support::sets::{EMPTY, SetId, Sets};

struct ByTarget<'a>(&'a Sets, Extreme);

impl Order for ByTarget<'_> {
    #[inline]
    fn summary(&self, value: &[u32]) -> Summary {
        let (weight, signature) = (self.0.len(value[0]), self.0.signature(value[0]));
        match self.1 {
            Extreme::Minimal => Summary { weight, signature },
            Extreme::Maximal => Summary { weight: !weight, signature: !signature },
        }
    }

    #[inline]
    fn is_below(&self, lower: &[u32], upper: &[u32]) -> bool {
        match self.1 {
            Extreme::Minimal => self.0.is_subset(lower[0], upper[0]),
            Extreme::Maximal => self.0.is_subset(upper[0], lower[0]),
        }
    }
}

pub(super) enum Explored {
    Fixpoint,
    /// B has no run on this stem.
    Stuck(WordId),
}

/// A fixpoint computation that can be resumed after it runs out of fuel.
pub(super) struct Stems {
    pub(super) words: Antichains,
    extreme: Extreme,
    /// The word whose extension was cut short.
    unfinished: Option<WordId>,
}

impl Stems {
    pub(super) fn new(left: &Graph, targets: &mut Targets, extreme: Extreme) -> Self {
        let mut stems = Self { words: Antichains::default(), extreme, unfinished: None };
        stems.words.reset(left.len(), 1);
        let start = targets.of(targets.right.graph.initial.iter().copied());
        left.initial.iter().for_each(|&state| stems.offer(state, start, (NONE, NONE), targets));
        stems
    }

    pub(super) fn target(&self, stem: WordId) -> SetId {
        self.words.value(stem)[0]
    }

    pub(super) fn spell(&self, stem: WordId, targets: &Targets) -> Vec<Letter> {
        self.words.spell(stem).iter().map(|&letter| targets.letters.spell(letter)).collect()
    }

    /// Whether a stem that B has not won leads to the state.
    pub(super) fn reaches(&self, state: u32) -> bool {
        self.words.members(state).next().is_some()
    }

    /// A stem that B has already won is on no counterexample, and neither is any stem above it, so U
    /// drops it. W must not: a stem that it stands in for may be lost.
    #[inline]
    fn offer(&mut self, state: u32, target: SetId, word: (WordId, LetterId), targets: &Targets) {
        if self.extreme == Extreme::Maximal || !targets.is_won(state, target) {
            self.words.offer(state, &[target], word, &ByTarget(&targets.sets, self.extreme));
        }
    }

    /// Explores the states that are `allowed`.
    pub(super) fn explore(
        &mut self,
        left: &Graph,
        allowed: impl Fn(u32) -> bool,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> Result<Explored> {
        let (mut value, mut letters) = (Vec::new(), Vec::new());
        loop {
            let order = ByTarget(&targets.sets, self.extreme);
            let Some(stem) = self.unfinished.or_else(|| self.words.admit(&mut value, &order)) else {
                return Ok(Explored::Fixpoint);
            };
            self.unfinished = Some(stem);
            let (target, mut tests) = (self.target(stem), None);
            if target == EMPTY && self.extreme == Extreme::Minimal {
                return Ok(Explored::Stuck(stem));
            }
            for edge in left.out(self.words.state(stem)).iter().filter(|edge| allowed(edge.target)) {
                let tests =
                    |targets: &mut Targets| *tests.get_or_insert_with(|| targets.tests([target].into_iter()));
                targets.letters_to_try(self.extreme, edge.label, tests, &mut letters, meter)?;
                for &letter in &letters {
                    self.offer(edge.target, targets.post(target, letter), (stem, letter), targets);
                    meter.tick(std::mem::take(&mut targets.work) + std::mem::take(&mut self.words.work))?;
                }
            }
            self.unfinished = None;
        }
    }
}
