//! The subset construction on B, over minimal letters only. It follows all runs of B, and ignores whether they accept.
//!
//! An accepting run ends on edges inside an SCC where the acceptance condition can hold. So a letter matters only by
//! its *facts*: the states that it leads to, and the edges that it enables inside such SCCs. If a word is a
//! counterexample, then so is a word on the same run of A whose letters have, step by step, only some of those facts.
//! It is therefore enough to try the *minimal letters*, whose sets of facts are minimal under inclusion.

use super::right::{Right, RightEdge};
use crate::alphabet::diagrams::Diagram;
use crate::alphabet::growing::{Alphabet, LetterId};
use crate::alphabet::walk::{Cursor, Fact, Minimal, Walk};
use crate::graph::StateId;
use crate::model::acceptance::MarkSetId;
use crate::support::bits::{View, common_bits, has_bit, set_bit};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::sets::{Draft, Sets};
use crate::support::table::Table;

id! {
    /// A set of B's states.
    pub(super) struct Subset;
    /// A *step*: a transition of the subset construction, given by its source subset and its letter.
    pub(super) struct StepId;
}

pub(super) struct Subsets {
    pub(super) right: Right,
    pub(super) sets: Sets<Subset, StateId>,
    pub(super) steps: Interner<StepId, (Subset, LetterId)>,
    pub(super) step_targets: Table<StepId, Subset>,
    /// For a step between two subsets of one state each, the marks of an edge that it takes.
    pub(super) sole_marks: Table<StepId, Option<MarkSetId>>,
    /// If a simulation on B is known, the downward closure of each subset: all states that its members simulate.
    closures: Table<Subset, Subset>,
    closure_sets: Sets<Subset, StateId>,
    draft: Draft<StateId>,
    walk: Walk,
    /// Scratch space of `minimal_steps`: for each state, the fact that a letter leads to it. All `None` between calls.
    fact_of: Table<StateId, Option<Fact>>,
    tests: Vec<Cursor>,
}

impl Subsets {
    pub(super) fn new(right: Right) -> Self {
        let sets = Sets::new(right.graph.len());
        Self {
            draft: sets.draft(),
            closures: vec![Subset::FIRST].into(),
            closure_sets: sets.clone(),
            sets,
            steps: Interner::default(),
            step_targets: Table::default(),
            sole_marks: Table::default(),
            walk: Walk::default(),
            fact_of: Table::filled(right.graph.len(), None),
            tests: Vec::new(),
            right,
        }
    }

    /// The subset of these states, less any that a simulating state makes redundant. `None` if one of the states
    /// accepts every word, so that no counterexample goes on from here.
    pub(super) fn of(&mut self, states: &[StateId]) -> Option<Subset> {
        let right = &self.right;
        if states.iter().any(|&state| right.is_universal[state]) {
            return None;
        }
        let Some(order) = &right.order else {
            return Some(self.sets.collect(&mut self.draft, states.iter().copied()));
        };
        let mut all = vec![0; self.sets.width()];
        states.iter().for_each(|&state| set_bit(&mut all, state));
        let is_needed = |&lower: &StateId| {
            !common_bits(order.simulation.row(lower), &all)
                .any(|upper| right.stands_in_for(upper, lower, order))
        };
        let subset = self.sets.collect(&mut self.draft, states.iter().copied().filter(is_needed));
        if self.closures.is_next(subset) {
            states.iter().for_each(|&state| self.draft.insert_all(View::Dense(order.below.row(state))));
            self.closures.push(self.closure_sets.intern(&mut self.draft));
        }
        Some(subset)
    }

    /// The states that the members of the subset simulate, as a pool of sets and an id in that pool.
    #[inline]
    pub(super) fn closure(&self, subset: Subset) -> (&Sets<Subset, StateId>, Subset) {
        if self.right.order.is_some() {
            (&self.closure_sets, self.closures[subset])
        } else {
            (&self.sets, subset)
        }
    }

    /// Whether each state of `lower` is simulated by one of `upper`.
    #[inline]
    pub(super) fn is_below(&self, lower: Subset, upper: Subset) -> bool {
        let (sets, upper) = self.closure(upper);
        sets.is_subset(self.closure(lower).1, upper)
    }

    pub(super) fn edges(&self, subset: Subset) -> impl Iterator<Item = &RightEdge> {
        self.sets.view(subset).iter().flat_map(|state| self.right.graph.out(state))
    }

    /// The edges that a step takes from one of its states.
    pub(super) fn taken(
        &self,
        state: StateId,
        step: StepId,
        alphabet: &Alphabet,
    ) -> impl Iterator<Item = RightEdge> {
        let (letter, after) = (&alphabet.letters[self.steps[step].1], self.step_targets[step]);
        let is_taken = move |edge: &RightEdge| {
            self.sets.contains(after, edge.target) && alphabet.diagrams.holds(edge.label, letter)
        };
        self.right.graph.out(state).iter().copied().filter(is_taken)
    }

    /// The step on one letter, unless it leads to a state that accepts every word.
    pub(super) fn step(&mut self, subset: Subset, letter: LetterId, alphabet: &Alphabet) -> Option<StepId> {
        let enabled =
            self.edges(subset).filter(|edge| alphabet.diagrams.holds(edge.label, &alphabet.letters[letter]));
        let targets: Vec<StateId> = enabled.map(|edge| edge.target).collect();
        self.intern_step((subset, letter), &targets, alphabet)
    }

    /// The step from the same subset as `model` on another letter, which must take the same edges.
    pub(super) fn step_like(&mut self, model: StepId, letter: LetterId) -> StepId {
        let step = self.steps.intern((self.steps[model].0, letter));
        if self.step_targets.is_next(step) {
            self.step_targets.push(self.step_targets[model]);
            self.sole_marks.push(self.sole_marks[model]);
        }
        step
    }

    fn intern_step(
        &mut self,
        (subset, letter): (Subset, LetterId),
        targets: &[StateId],
        alphabet: &Alphabet,
    ) -> Option<StepId> {
        let target = self.of(targets)?;
        let step = self.steps.intern((subset, letter));
        if self.step_targets.is_next(step) {
            self.step_targets.push(target);
            let is_sole = self.sets.len(subset) == 1 && self.sets.len(target) == 1;
            let source = self.sets.view(subset).iter().next().filter(|_| is_sole);
            let edge = source.and_then(|source| self.taken(source, step, alphabet).next());
            self.sole_marks.push(edge.map(|edge| edge.marks));
        }
        Some(step)
    }

    /// The steps on the minimal letters of a label, ordered by the size of the closure of their targets, smallest
    /// first.
    pub(super) async fn minimal_steps(
        &mut self,
        subset: Subset,
        label: Diagram,
        alphabet: &mut Alphabet,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<StepId>> {
        let (right, diagrams) = (&self.right, &alphabet.diagrams);
        let (mut targets, mut last_fact) = (Vec::new(), Fact::FORBIDDEN);
        let mut new_fact = || {
            last_fact = last_fact.plus(1);
            last_fact
        };
        self.tests.clear();
        for source in self.sets.view(subset).iter() {
            meter.charge(1 + right.graph.out(source).len());
            for edge in right
                .graph
                .out(source)
                .iter()
                .filter(|edge| !diagrams.hull(label).contradicts(diagrams.hull(edge.label)))
            {
                let reached = *self.fact_of[edge.target].get_or_insert_with(|| {
                    let fact = if right.is_universal[edge.target] { Fact::FORBIDDEN } else { new_fact() };
                    targets.push((edge.target, fact));
                    fact
                });
                self.tests.push((edge.label, reached));
                self.tests.extend(right.is_fact(source, edge).then(|| (edge.label, new_fact())));
            }
        }
        targets.iter().for_each(|&(state, _)| self.fact_of[state] = None);
        meter.charge(8 * cost::LOOK_UP + cost::VISIT * self.tests.len());
        let walk = self.walk.minimal(diagrams, label, (self.tests.iter().copied(), last_fact.index() + 1));
        let (mut steps, mut reached) = (Vec::new(), Vec::new());
        for Minimal { letter, facts } in walk.finish(diagrams, meter).await? {
            meter.charge(4 * cost::LOOK_UP + 4 * targets.len());
            reached.clear();
            reached
                .extend(targets.iter().filter(|&&(_, fact)| has_bit(&facts, fact)).map(|&(state, _)| state));
            let letter = alphabet.letters.intern(&letter);
            steps.extend(self.intern_step((subset, letter), &reached, alphabet));
        }
        steps.sort_by_key(|&step| {
            let (sets, closure) = self.closure(self.step_targets[step]);
            sets.len(closure)
        });
        Ok(steps)
    }
}
