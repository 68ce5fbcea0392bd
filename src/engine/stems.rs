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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Pair;
    use crate::automaton::Automaton;
    use crate::logic::vocabulary::Joint;
    use crate::normalize::Normal;
    use crate::random::{Shape, random_texts};
    use crate::support::budget::Budget;

    /// Only extreme letters are tried, yet the target of every stem lies between U and W.
    #[test]
    fn every_stem_is_between_a_minimal_and_a_maximal_one() {
        let budget = Budget::new();
        let meter = &mut budget.meter();
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (left, right) = random_texts(rng, if seed % 2 == 0 { Shape::Buchi } else { Shape::Wide });
            let (left, right): (Automaton, Automaton) = (left.parse().unwrap(), right.parse().unwrap());
            let (left, right) = (Normal::plain(&left, meter).unwrap(), Normal::plain(&right, meter).unwrap());
            let joint = Joint::new(&[&left.vocabulary, &right.vocabulary]).unwrap();
            let pair = Pair::new(&joint, [&left.buchi, &right.buchi], true, meter).unwrap();
            let (graph, targets) = (&pair.left.graph, &mut Targets::new(&pair, None, &[]));
            let [(minimal, is_final), (maximal, _)] = [Extreme::Minimal, Extreme::Maximal].map(|extreme| {
                let mut stems = Stems::new(graph, targets, extreme);
                let explored = stems.explore(graph, |_| true, targets, meter).unwrap();
                (stems, matches!(explored, Explored::Fixpoint))
            });
            for &start in graph.initial.iter().cycle().take(10) {
                let (mut state, mut target) = (start, targets.of(pair.right.graph.initial.iter().copied()));
                for _ in 0..6 {
                    let (edge, mut letters) = (rng.choice(graph.out(state)).unwrap(), Vec::new());
                    targets.letters.all(edge.label, u32::MAX, &mut letters);
                    (state, target) = (edge.target, targets.post(target, rng.choice(letters).unwrap()));
                    let is_subset = |small, large| targets.sets.is_subset(small, large);
                    assert!(
                        maximal.words.members(state).any(|w| is_subset(target, maximal.target(w))),
                        "seed {seed}"
                    );
                    assert!(
                        !is_final
                            || minimal.words.members(state).any(|u| is_subset(minimal.target(u), target))
                    );
                }
            }
        }
    }
}
