//! Looks for a word that satisfies all conjuncts of a question, while handing as few of them as it can to the engines.
//!
//! This is counterexample-guided abstraction refinement (Clarke et al., CAV 2000). The engines are asked for a word of
//! the conjuncts *in use*. If there is none, there is none of all conjuncts either, since fewer conjuncts have more
//! words. If there is one, and no other conjunct rejects it, it is the counterexample. Otherwise a conjunct that
//! rejects it is taken into use, and the engines are asked again. A disjunction is not taken, but split: each disjunct
//! makes a *case* with the other conjuncts, and a word of the whole is a word of some case.
//!
//! Which conjuncts are taken, and when, changes only the time. The loop ends because each round uses up a conjunct.

use std::collections::BTreeSet;

use super::question::Conjunct;
use super::solver::Solver;
use crate::alphabet::Side;
use crate::model::expression::Variable;
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::meter::cost;
use crate::support::settings::Technique;
use crate::support::table::Table;

/// If a case has at most this many disjunctions, they are split without waiting for a word that they reject. A round
/// without them would cost as much as it could save.
const FEW_DISJUNCTIONS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Conjuncts that are cheap to take are taken at once, which saves rounds.
    Verdict,
    /// The conjunction is known to be empty. The proof of a case can be exponential in the conjuncts in use, so each is
    /// taken only when it rejects a word.
    Proof,
}

/// What was done with a case. A number is an index into the conjuncts of that case.
pub(super) enum Step {
    Split(usize),
    /// These conjuncts have no common word.
    Close(Vec<usize>),
}

/// The features of the loop that a question has made use of, for `--stats`: leaving a disjunction unsplit, and leaving
/// a conjunct out of use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Means {
    LazySplit,
    Omission,
}

/// A case that is still to be looked at.
struct Case {
    /// How many splits have led to it.
    depth: usize,
    /// The conjuncts that this case adds to those of its parent, the case that was split.
    additions: Vec<Conjunct>,
}

/// A conjunct of the current case.
struct Entry {
    conjunct: Conjunct,
    /// The depth of the case that added this conjunct.
    depth: usize,
    must_be_split: bool,
    /// The depth of the case that took this conjunct into use or split it. The conjunct stays handled in all
    /// descendants of that case.
    handled_at: Option<usize>,
}

enum Finding {
    Counterexample(LassoWord),
    Step(Step),
}

pub(super) struct Refinement<'a> {
    solver: Solver<'a>,
    goal: Goal,
    /// The conjuncts of the current case, starting with those that it inherits from its ancestors.
    entries: Vec<Entry>,
    depth: usize,
    /// The tree of cases in depth-first order, if the goal is a proof.
    pub(super) steps: Vec<Step>,
    means: BTreeSet<Means>,
}

impl<'a> Refinement<'a> {
    pub(super) fn new(solver: Solver<'a>, goal: Goal) -> Self {
        Self { solver, goal, entries: Vec::new(), depth: 0, steps: Vec::new(), means: BTreeSet::new() }
    }

    pub(super) fn into_means(self) -> BTreeSet<Means> {
        self.means
    }

    /// A word that satisfies the question, over the `joint` names of its two sides.
    pub(super) async fn counterexample(&mut self, joint: &Joint<'_>) -> Result<Option<LassoWord>> {
        let mut pending = vec![Case { depth: 0, additions: self.solver.question.roots.clone() }];
        while let Some(case) = pending.pop() {
            self.enter(case)?;
            let step = match self.examine().await? {
                Finding::Counterexample(word) => {
                    return Ok(Some(word.renamed(self.solver.question.names.values(), &joint.names)));
                }
                Finding::Step(step) => step,
            };
            if let Step::Split(index) = step {
                self.entries[index].handled_at = Some(self.depth);
                let Conjunct { node, side } = self.entries[index].conjunct;
                let disjuncts = self.solver.question.disjuncts(node, &mut self.solver.composer.meter)?;
                let case_of = |node| Case { depth: self.depth + 1, additions: vec![Conjunct { node, side }] };
                pending.extend(disjuncts.into_iter().rev().map(case_of));
            }
            self.steps.extend((self.goal == Goal::Proof).then_some(step));
        }
        Ok(None)
    }

    fn enter(&mut self, Case { depth, additions }: Case) -> Result<()> {
        self.depth = depth;
        self.entries.retain(|entry| entry.depth < depth);
        for entry in &mut self.entries {
            entry.handled_at.take_if(|handled_at| *handled_at >= depth);
        }
        let Solver { question, composer, .. } = &mut self.solver;
        for Conjunct { node, side } in additions {
            for node in question.conjuncts(node, &mut composer.meter)? {
                let must_be_split = question.must_be_split(node);
                self.entries.push(Entry {
                    conjunct: Conjunct { node, side },
                    depth,
                    must_be_split,
                    handled_at: None,
                });
            }
        }
        composer.meter.tick(cost::LOOK_UP * self.entries.len())
    }

    /// Runs the refinement loop on the current case, until it has a counterexample, shows that the case has no word, or
    /// chooses a disjunction to split.
    async fn examine(&mut self) -> Result<Finding> {
        if let Some(index) = self.disjunction_to_split_at_once() {
            return Ok(Finding::Step(Step::Split(index)));
        }
        self.take(self.first_conjuncts())?;
        loop {
            let left_out = self.entries.iter().filter(|entry| entry.handled_at.is_none());
            self.means.extend(
                left_out.map(|entry| if entry.must_be_split { Means::LazySplit } else { Means::Omission }),
            );
            let in_use = self.in_use();
            let Some(mut word) = self.solver.common_word(&self.conjuncts(&in_use)).await? else {
                return Ok(Finding::Step(Step::Close(in_use)));
            };
            match self.first_to_reject(&mut word).await? {
                None => return Ok(Finding::Counterexample(word)),
                Some(index) if self.entries[index].must_be_split => {
                    return Ok(Finding::Step(Step::Split(index)));
                }
                Some(index) => self.take(vec![index])?,
            }
        }
    }

    fn indices(&self, is_wanted: impl Fn(&Entry) -> bool) -> Vec<usize> {
        (0..self.entries.len()).filter(|&index| is_wanted(&self.entries[index])).collect()
    }

    fn conjuncts(&self, indices: &[usize]) -> Vec<Conjunct> {
        indices.iter().map(|&index| self.entries[index].conjunct).collect()
    }

    fn in_use(&self) -> Vec<usize> {
        self.indices(|entry| entry.handled_at.is_some() && !entry.must_be_split)
    }

    /// The conjuncts that can still be taken into use.
    fn unused(&self) -> Vec<usize> {
        self.indices(|entry| entry.handled_at.is_none() && !entry.must_be_split)
    }

    /// How many conjuncts of one kind are handled without waiting for a word that they reject.
    /// `None` if there is no bound, since `Omission` is off.
    fn few(&self) -> Option<usize> {
        let settings = self.solver.composer.settings;
        match self.goal {
            Goal::Proof => Some(0),
            Goal::Verdict => settings.uses(Technique::Omission).then_some(settings.pace.few_conjuncts),
        }
    }

    fn disjunction_to_split_at_once(&self) -> Option<usize> {
        let open = self.indices(|entry| entry.handled_at.is_none() && entry.must_be_split);
        let are_few = self.few().is_none_or(|few| open.len() <= few.min(FEW_DISJUNCTIONS));
        open.first().copied().filter(|_| are_few)
    }

    /// The conjuncts that a case takes into use at the start: those from the right side if they are few, and the
    /// automaton if there is just one.
    fn first_conjuncts(&self) -> Vec<usize> {
        let mut first = self.unused();
        if let Some(few) = self.few() {
            let is_from_right = |index: usize| self.entries[index].conjunct.side == Side::Right;
            let are_few = first.iter().filter(|&&index| is_from_right(index)).count() <= few;
            let automata = self.indices(|entry| !self.solver.question.is_formula[entry.conjunct.node]);
            first.retain(|&index| are_few && is_from_right(index) || automata == [index]);
        }
        first
    }

    /// Takes these conjuncts into use. If the goal is a verdict, it also takes the cheap ones that `Solver::companions`
    /// picks.
    fn take(&mut self, taken: Vec<usize>) -> Result<()> {
        let before = self.conjuncts(&self.in_use());
        for &index in &taken {
            self.entries[index].handled_at = Some(self.depth);
        }
        if self.goal == Goal::Verdict && !taken.is_empty() {
            let unused = self.unused();
            for position in
                self.solver.companions(&self.conjuncts(&taken), &before, &self.conjuncts(&unused))?
            {
                self.entries[unused[position]].handled_at = Some(self.depth);
            }
        }
        Ok(())
    }

    /// A conjunct that rejects the word. If there is none, the word has been changed so that all conjuncts accept it.
    ///
    /// The word fixes only the variables of the conjuncts in use. Each other conjunct in turn gives values to those of
    /// its variables that are still open, and rejects the word if it cannot. So no product of independent conjuncts is
    /// built. The conjuncts of the deepest case are tried first, starting with the conjunct that has the largest share
    /// of fixed variables.
    async fn first_to_reject(&mut self, word: &mut LassoWord) -> Result<Option<usize>> {
        let mut is_fixed = Table::filled(self.solver.question.names.len(), false);
        let of_this_case =
            self.indices(|entry| self.goal == Goal::Proof && self.depth > 0 && entry.depth == self.depth);
        for index in self.in_use().into_iter().chain(of_this_case) {
            self.fix(index, &mut is_fixed);
        }
        let (mut waiting, mut is_sorted) = (self.indices(|entry| entry.handled_at.is_none()), false);
        loop {
            if !is_sorted {
                waiting.sort_by_cached_key(|&index| {
                    (self.entries[index].depth, self.fixed_percentage(index, &is_fixed), index)
                });
                self.solver.composer.meter.charge(cost::LOOK_UP * waiting.len());
            }
            self.solver.composer.meter.pause().await?;
            let Some(index) = waiting.pop() else { return Ok(None) };
            let Entry { conjunct, must_be_split, .. } = self.entries[index];
            // Where the question is known to be empty, no way to complete the word can succeed.
            let may_complete = self.goal == Goal::Verdict && !must_be_split;
            let is_accepted = match may_complete {
                true => self.solver.complete(word, conjunct, &is_fixed).await?,
                false => self.solver.accepts(word, conjunct)?,
            };
            if !is_accepted {
                return Ok(Some(index));
            }
            is_sorted = self.goal == Goal::Proof || !self.fix(index, &mut is_fixed);
        }
    }

    fn variables(&self, index: usize) -> &[Variable] {
        &self.solver.question.variables[self.entries[index].conjunct.node]
    }

    /// Marks the variables of a conjunct as fixed, and returns whether any of them was still open.
    fn fix(&self, index: usize, is_fixed: &mut Table<Variable, bool>) -> bool {
        self.variables(index).iter().filter(|&&variable| is_fixed.insert(variable)).count() > 0
    }

    /// The percentage of a conjunct's variables that are fixed.
    fn fixed_percentage(&self, index: usize, is_fixed: &Table<Variable, bool>) -> usize {
        let variables = self.variables(index);
        100 * variables.iter().filter(|&&variable| is_fixed[variable]).count() / variables.len().max(1)
    }
}
