//! The paper's U: finds, for each state of A, the stems that reach it with minimal targets in B.
//!
//! A is trimmed, so a stem with an empty target already gives a counterexample. If there is no such stem and B is a
//! safety automaton, whose infinite runs all accept, then the inclusion holds and no periods are needed.

use std::collections::VecDeque;

use super::antichain::{Antichains, Spelling, WordId};
use super::problem::{Counts, Problem};
use super::rcat::Rcat;
use super::targets::{Target, Targets};
use crate::alphabet::{LabelledGraph, Pair};
use crate::graph::lasso::Lasso;
use crate::graph::{MarkMask, StateId};
use crate::model::guard::Letter;
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

pub(super) struct Stems<'a> {
    pub(super) left: &'a LabelledGraph,
    pub(super) words: Antichains<Target>,
    pub(super) targets: Targets<'a>,
    pub(super) rcat: Rcat,
    is_safety: bool,
    counts: &'a Counts,
}

impl<'a> Stems<'a> {
    /// Starts with the empty word at each initial state.
    pub(super) fn new(problem: &Problem<'a>, meter: &mut Meter) -> Self {
        let Pair { left, right, .. } = &problem.stage.pair;
        let mut targets = Targets::new(problem);
        let mut words = Antichains::new(left.graph.len());
        let start = targets.of(right.graph.initial.iter().copied(), meter);
        for &state in left.graph.initial.iter().filter(|&&state| !targets.is_won(state, start)) {
            words.offer(state, start, Spelling::default(), &targets, meter);
        }
        let rcat = Rcat::new(&targets);
        Self {
            left: &left.graph,
            words,
            targets,
            rcat,
            is_safety: problem.relies_on_safety(),
            counts: problem.counts,
        }
    }

    /// Extends the stems until U is final. If it meets a stem on which B has no run, it stops and returns that stem.
    pub(super) async fn explore(&mut self, meter: &mut Meter<'_>) -> Result<Option<WordId>> {
        meter.budget.enter("stems");
        if self.is_safety && self.explore_merged(meter).await? {
            return Ok(None);
        }
        let mut uncounted = 0;
        let stuck = loop {
            let Some(stem) = self.words.admit(&self.targets, meter) else { break None };
            uncounted += 1;
            if uncounted == Counts::BATCH {
                self.counts.add_stems(std::mem::take(&mut uncounted), meter.budget);
            }
            if self.target(stem) == Target::EMPTY {
                break Some(stem);
            }
            self.extend(stem, meter).await?;
        };
        self.counts.add_stems(uncounted, meter.budget);
        Ok(stuck)
    }

    async fn extend(&mut self, stem: WordId, meter: &mut Meter<'_>) -> Result<()> {
        let Self { left, words, targets, rcat, .. } = self;
        let target = words.value(stem);
        rcat.set_word([target]);
        for edge in left.out(words.state(stem)) {
            for &class in rcat.classes(edge.label, targets, meter).await? {
                meter.pause().await?;
                let next = targets.post(target, class, meter);
                // If the target has a state that accepts every word that A's state accepts, no counterexample starts
                // with this stem, nor with any stem above it. So the stem is dropped.
                if !targets.is_won(edge.target, next) {
                    let spelling = Spelling { parent: Some(stem), letter: Some(class) };
                    words.offer(edge.target, next, spelling, targets, meter);
                }
            }
        }
        Ok(())
    }

    /// Tries to replace U by a single target for each state of A, and returns whether that has succeeded.
    ///
    /// These targets belong to no particular word. That does no harm against a safety automaton, since a stem would
    /// have to be spelled out only if a period were rejected after it.
    async fn explore_merged(&mut self, meter: &mut Meter<'_>) -> Result<bool> {
        let start = self.targets.of(self.targets.right.graph.initial.iter().copied(), meter);
        let merged = merged_targets(self.left, start, &mut self.targets, &mut self.rcat, meter).await?;
        let Some(merged) = merged else { return Ok(false) };
        let order = &self.targets;
        self.words.reset(self.left.len());
        for (state, target) in merged.entries().filter_map(|(state, target)| Some((state, (*target)?))) {
            self.words.offer(state, target, Spelling::default(), order, meter);
            self.words.admit(order, meter);
        }
        self.counts.add_stems(merged.iter().flatten().count(), meter.budget);
        Ok(true)
    }

    pub(super) fn target(&self, stem: WordId) -> Target {
        self.words.value(stem)
    }

    pub(super) fn spell(&self, stem: WordId) -> Vec<Letter> {
        self.words.spell(stem).iter().map(|&letter| self.targets.letters.spell(letter)).collect()
    }

    /// Whether a counterexample may pass through the state. U must be final.
    ///
    /// By then B has a run on every prefix of a word of A, so it has an infinite run on the word. If B is a safety
    /// automaton, that run accepts, and no state needs periods.
    pub(super) fn needs_periods_at(&self, state: StateId) -> bool {
        !self.is_safety && self.words.members(state).next().is_some()
    }

    /// A word of A that starts with the stem. There is one, since A is trimmed.
    pub(super) fn continued_in_left(&self, stem: WordId) -> Result<LassoWord> {
        let lasso = Lasso::accepting(self.left, &[self.words.state(stem)], MarkMask::BUCHI);
        let lasso = lasso.ok_or_else(|| Error::internal("A is not trimmed"))?;
        let rest = LassoWord::along(&lasso, |label| self.targets.letters.any(label));
        Ok(LassoWord { stem: [self.spell(stem), rest.stem].concat(), ..rest })
    }
}

/// One target for each state of A: states of B that all its stems lead to. The sets that arrive at a state are
/// intersected after each step, so the result can be smaller than the intersection of the true targets.
///
/// A subset of a target can stand in for that target. So if none of these sets is empty, B has a run on every prefix of
/// A's words. That succeeds whenever B simulates A by a function, as under a refinement mapping. A state gets no target
/// if, on every way to it, B reaches a state that is known to accept all that A can still accept.
///
/// `None` if a set becomes empty, which proves nothing.
async fn merged_targets(
    left: &LabelledGraph,
    start: Target,
    targets: &mut Targets<'_>,
    rcat: &mut Rcat,
    meter: &mut Meter<'_>,
) -> Result<Option<Table<StateId, Option<Target>>>> {
    let mut merged = Table::filled(left.len(), None);
    let (mut pending, mut is_pending) = (VecDeque::new(), Table::filled(left.len(), false));
    let mut arrivals: Vec<(StateId, Target)> = left.initial.iter().map(|&state| (state, start)).collect();
    loop {
        for (state, target) in arrivals.drain(..) {
            meter.charge(cost::LOOK_UP);
            if targets.is_won(state, target) {
                continue;
            }
            let common = merged[state].map_or(target, |known| targets.intersection(known, target, meter));
            if common == Target::EMPTY {
                return Ok(None);
            } else if merged[state].replace(common) != Some(common) && is_pending.insert(state) {
                pending.push_back(state);
            }
        }
        let Some(state) = pending.pop_front() else { return Ok(Some(merged)) };
        is_pending[state] = false;
        let target = merged[state].unwrap_or(Target::EMPTY);
        rcat.set_word([target]);
        for edge in left.out(state) {
            for &class in rcat.classes(edge.label, targets, meter).await? {
                meter.pause().await?;
                arrivals.push((edge.target, targets.post(target, class, meter)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Automaton;
    use crate::random::{Shape, random_texts};
    use crate::reduce::Stage;
    use crate::support::budget::Budget;
    use crate::support::step::finish;
    use crate::trusted::normalize::Normal;

    /// Rcat tries only some of the letters, yet the target of every stem must include the target of a stem of U.
    #[test]
    fn every_stem_is_above_a_minimal_one() {
        let (budget, mut checked) = (Budget::new(), 0);
        let meter = &mut Meter::new(&budget);
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (left, right) = random_texts(rng, if seed % 2 == 0 { Shape::Buchi } else { Shape::Wide });
            let sides = [left, right].map(|text| text.parse::<Automaton>().unwrap().leaf());
            let [left, right] = sides.each_ref().map(|side| finish(Normal::plain(side, meter)).unwrap());
            let stage = &Stage::new(finish(Pair::new(&left, &right, usize::MAX / 2, meter)).unwrap(), false);
            let (spare_threads, counts, pair) = (&Default::default(), &Counts::default(), &stage.pair);
            let settings = crate::support::settings::Settings::default().without(crate::Technique::Safety);
            let problem = Problem { stage, settings, spare_threads, counts };
            let (graph, mut stems) = (&pair.left.graph, Stems::new(&problem, meter));
            if finish(stems.explore(meter)).unwrap().is_some() {
                continue;
            }
            for &start in graph.initial.iter().cycle().take(10) {
                let (mut state, mut target) =
                    (start, stems.targets.of(pair.right.graph.initial.iter().copied(), meter));
                for _ in 0..6 {
                    let (edge, mut letters) = (rng.choice(graph.out(state)).unwrap(), Vec::new());
                    stems.targets.letters.all(edge.label, usize::MAX, &mut letters);
                    (state, target) =
                        (edge.target, stems.targets.post(target, rng.choice(letters).unwrap(), meter));
                    let is_below = |stem| stems.targets.sets.is_subset(stems.target(stem), target);
                    assert!(stems.words.members(state).any(is_below), "seed {seed}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 1000);
    }
}
