//! The subset construction on B, which follows all its runs but judges none, over minimal letters.
//!
//! An accepting run ends on the *inner* edges of an SCC where the formula can hold. So a letter matters only
//! by its facts: the states that it leads to, and the inner edges that it enables. If a word is a
//! counterexample, then so is one whose letters have, step by step, only some of those facts.

use std::sync::Arc;

use super::alphabet::{Alphabet, LetterId};
use super::regions::Condition;
use crate::alphabet::diagrams::Diagram;
use crate::alphabet::walk::{Cursor, Fact, Minimal, Walk};
use crate::automaton::Automaton;
use crate::graph::components::Components;
use crate::graph::{Edge, Graph, StateId};
use crate::logic::acceptance::MarkSetId;
use crate::logic::vocabulary::GuardId;
use crate::support::bits::has_bit;
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::sets::{Draft, Sets};
use crate::support::table::Table;

id! {
    /// A set of B's states.
    pub(super) struct Subset;
    /// A subset and a letter.
    pub(super) struct StepId;
}

pub(super) type RightEdge = Edge<Diagram, MarkSetId>;

/// B, without the edges that read no letter or lead to no accepting cycle.
pub(super) struct Right {
    pub(super) graph: Graph<Diagram, MarkSetId>,
    pub(super) condition: Arc<Condition>,
    pub(super) components: Components,
    /// Whether the formula can hold in the state's SCC.
    may_accept: Table<StateId, bool>,
    /// Whether the state accepts every word by one loop.
    is_universal: Table<StateId, bool>,
}

impl Right {
    pub(super) fn new(automaton: &Automaton, guards: &Table<GuardId, Diagram>) -> Self {
        let condition =
            Condition::new(automaton.acceptance.clone(), automaton.mark_sets.clone(), automaton.mark_count);
        let whole = automaton.usable_graph();
        let components = Components::new(&whole);
        let may_accept = |members: &[StateId]| {
            let inner = members
                .iter()
                .flat_map(|&state| whole.out(state))
                .filter(|edge| components.is_inner(members[0], edge));
            inner.clone().next().is_some() && condition.is_possible_on(inner.map(|edge| edge.marks))
        };
        let accepting: Table<_, bool> = components.members.iter().map(may_accept).collect();
        let may_accept = whole.states().map(|state| accepting[components.of(state)]).collect();
        let is_live = components.reaching(&whole, accepting);
        let mut graph = whole.filter_map(|_, edge| {
            is_live[components.of(edge.target)].then(|| edge.labelled(guards[edge.label]))
        });
        graph.initial.retain(|&state| is_live[components.of(state)]);
        let accepts_all = |state: StateId, edge: &RightEdge| {
            (edge.target, edge.label) == (state, Diagram::TRUE)
                && condition.is_possible_on([edge.marks].into_iter())
        };
        let is_universal = graph
            .states()
            .map(|state| graph.out(state).iter().any(|edge| accepts_all(state, edge)))
            .collect();
        Self { graph, condition: Arc::new(condition), components, may_accept, is_universal }
    }

    fn is_inner(&self, source: StateId, edge: &RightEdge) -> bool {
        self.may_accept[source] && self.components.is_inner(source, edge)
    }
}

pub(super) struct Subsets {
    pub(super) right: Right,
    pub(super) sets: Sets<Subset, StateId>,
    pub(super) steps: Interner<StepId, (Subset, LetterId)>,
    pub(super) step_targets: Table<StepId, Subset>,
    draft: Draft<StateId>,
    walk: Walk,
    /// The fact that a letter leads to a state. All `None` between calls.
    fact_of: Table<StateId, Option<Fact>>,
    tests: Vec<Cursor>,
}

impl Subsets {
    pub(super) fn new(right: Right) -> Self {
        let sets = Sets::new(right.graph.len());
        Self {
            draft: sets.draft(),
            sets,
            steps: Interner::default(),
            step_targets: Table::default(),
            walk: Walk::default(),
            fact_of: Table::filled(right.graph.len(), None),
            tests: Vec::new(),
            right,
        }
    }

    /// `None` if one of the states accepts every word, so that no counterexample goes on from here.
    pub(super) fn of(&mut self, states: &[StateId]) -> Option<Subset> {
        let is_universal = states.iter().any(|&state| self.right.is_universal[state]);
        (!is_universal).then(|| self.sets.collect(&mut self.draft, states.iter().copied()))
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
        self.intern_step(subset, letter, &targets)
    }

    fn intern_step(&mut self, subset: Subset, letter: LetterId, targets: &[StateId]) -> Option<StepId> {
        let target = self.of(targets)?;
        let step = self.steps.intern((subset, letter));
        if self.step_targets.is_next(step) {
            self.step_targets.push(target);
        }
        Some(step)
    }

    /// The steps on the minimal letters of a label, smallest target first.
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
                self.tests.extend(right.is_inner(source, edge).then(|| (edge.label, new_fact())));
            }
        }
        targets.iter().for_each(|&(state, _)| self.fact_of[state] = None);
        meter.charge(8 * cost::LOOK_UP + cost::VISIT * self.tests.len());
        let walk = self.walk.minimal(diagrams, label, (self.tests.iter().copied(), last_fact.index() + 1));
        let (mut steps, mut reached) = (Vec::new(), Vec::new());
        for Minimal { letter, facts } in walk.finish(diagrams, meter).await? {
            meter.charge(4 * cost::LOOK_UP + targets.len());
            reached.clear();
            reached
                .extend(targets.iter().filter(|&&(_, fact)| has_bit(&facts, fact)).map(|&(state, _)| state));
            steps.extend(self.intern_step(subset, alphabet.letters.intern(&letter), &reached));
        }
        steps.sort_by_key(|&step| self.sets.len(self.step_targets[step]));
        Ok(steps)
    }
}
