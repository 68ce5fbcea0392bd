//! Collects the states and edges of an automaton while it is read or built, and then makes an `Explicit` of them.
//!
//! Until then, states keep the numbers that the input gave them. They are renumbered at the end only if those numbers
//! are so sparse that tables indexed by them would waste memory.

use crate::graph::{Graph, StateId};
use crate::model::acceptance::{Acceptance, Mark, MarkSetId};
use crate::model::guard::Proposition;
use crate::model::state_names::{NameId, StateNames};
use crate::model::vocabulary::{Guards, Vocabulary};
use crate::model::{ConjunctionId, Destination, Explicit, Fork, GuardedEdge, Notes};
use crate::support::id::Id;
use crate::support::intern::ListInterner;
use crate::support::lists::{Lists, sort_distinct};
use crate::support::table::Table;

#[derive(Clone, Debug, Default)]
pub(super) struct Unfinished {
    pub(super) guards: Guards,
    pub(super) initial: Vec<Destination>,
    pub(super) edges: Vec<(StateId, GuardedEdge)>,
    /// The states that have a definition.
    pub(super) defined: Vec<(StateId, Option<NameId>)>,
    pub(super) names: Lists<NameId, u8>,
    conjunctions: Lists<ConjunctionId, StateId>,
    mark_sets: ListInterner<MarkSetId, Mark>,
}

impl Unfinished {
    /// The destination that is all of `states`, of which there is at least one.
    pub(super) fn destination(&mut self, states: &mut Vec<StateId>) -> Destination {
        sort_distinct(states);
        Destination::of(if let [state] = states[..] {
            Fork::One(state)
        } else {
            Fork::All(self.conjunctions.push(states))
        })
    }

    pub(super) fn mark_set(&mut self, marks: &mut Vec<Mark>) -> MarkSetId {
        sort_distinct(marks);
        self.mark_sets.intern(marks)
    }

    fn for_each_state(&mut self, mut visit: impl FnMut(&mut StateId)) {
        self.defined.iter_mut().for_each(|(state, _)| visit(state));
        self.conjunctions.items_mut().iter_mut().for_each(&mut visit);
        self.initial.iter_mut().for_each(|initial| visit_destination(initial, &mut visit));
        for (source, edge) in &mut self.edges {
            visit(source);
            visit_destination(&mut edge.target, &mut visit);
        }
    }

    /// Returns the number of states, and their old numbers if the gaps were so wide that they were closed.
    fn number_states(&mut self, declared: usize) -> (usize, Table<StateId, StateId>) {
        let (mut count, mut mentions) = (0, 0);
        self.for_each_state(|state| (count, mentions) = (count.max(state.index() + 1), mentions + 1));
        // Keep memory proportional to the input: states that are never mentioned are kept only if they are few.
        if let Some(count) = [count.max(declared), count].into_iter().find(|&n| n <= 2 * mentions + 64) {
            return (count, Table::default());
        }
        let mut numbers = Vec::with_capacity(mentions);
        self.for_each_state(|state| numbers.push(*state));
        sort_distinct(&mut numbers);
        self.for_each_state(|state| *state = StateId::new(numbers.partition_point(|number| number < state)));
        (numbers.len(), numbers.into())
    }

    pub(super) fn finish(mut self, header: Declarations) -> Explicit {
        let (count, numbers) = self.number_states(header.state_count.unwrap_or(0));
        let mut name_of = Table::filled(if self.names.is_empty() { 0 } else { count }, None);
        for &(state, name) in self.defined.iter().filter(|(_, name)| name.is_some()) {
            name_of[state] = name;
        }
        Explicit {
            vocabulary: Vocabulary { names: header.propositions, guards: Some(self.guards) },
            graph: Graph::from_edges(count, self.initial, &self.edges),
            conjunctions: self.conjunctions,
            mark_sets: self.mark_sets.into_lists(),
            mark_count: header.mark_count,
            acceptance: header.acceptance,
            state_names: StateNames { texts: self.names, name_of, numbers },
            notes: header.notes,
        }
    }
}

#[inline]
fn visit_destination(destination: &mut Destination, visit: &mut impl FnMut(&mut StateId)) {
    if let Fork::One(mut state) = destination.fork() {
        visit(&mut state);
        *destination = state.into();
    }
}

/// What a header says.
pub(super) struct Declarations {
    pub(super) state_count: Option<usize>,
    pub(super) propositions: Table<Proposition, String>,
    pub(super) mark_count: usize,
    pub(super) acceptance: Acceptance,
    pub(super) notes: Notes,
}
