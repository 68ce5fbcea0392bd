//! An automaton under construction, whose states are still the numbers that its source gave them.

use crate::automaton::names::StateNames;
use crate::automaton::{Automaton, CONJUNCTION, Notes};
use crate::logic::acceptance::Formula;
use crate::logic::vocabulary::{Guards, Vocabulary};
use crate::support::NONE;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::{ListInterner, Lists};

#[derive(Clone, Debug, Default)]
pub(super) struct Unfinished {
    pub(super) guards: Guards,
    pub(super) initial: Vec<u32>,
    pub(super) edges: Vec<(u32, Edge)>,
    /// The states that have a definition, each with its place in `names` or `NONE`.
    pub(super) defined: Vec<(u32, u32)>,
    pub(super) names: Lists<u8>,
    conjunctions: Lists<u32>,
    mark_sets: ListInterner<u32>,
}

impl Unfinished {
    /// The destination that is all of `states`, of which there is at least one.
    pub(super) fn destination(&mut self, states: &mut Vec<u32>) -> u32 {
        states.sort_unstable();
        states.dedup();
        if let [state] = states[..] { state } else { CONJUNCTION + self.conjunctions.push(states) }
    }

    pub(super) fn mark_set(&mut self, marks: &mut Vec<u32>) -> u32 {
        marks.sort_unstable();
        marks.dedup();
        self.mark_sets.intern(marks)
    }

    fn for_each_state(&mut self, mut visit: impl FnMut(&mut u32)) {
        self.defined.iter_mut().for_each(|(state, _)| visit(state));
        self.conjunctions.items_mut().iter_mut().for_each(&mut visit);
        self.initial.iter_mut().filter(|initial| **initial < CONJUNCTION).for_each(&mut visit);
        for (source, edge) in &mut self.edges {
            visit(source);
            if edge.target < CONJUNCTION {
                visit(&mut edge.target);
            }
        }
    }

    /// Returns the number of states, and their old numbers if the gaps were so wide that they were closed.
    fn number_states(&mut self, declared: u32) -> (usize, Vec<u32>) {
        let (mut count, mut mentions) = (0, 0);
        self.for_each_state(|state| (count, mentions) = (count.max(*state as usize + 1), mentions + 1));
        // Memory follows the text: unmentioned states are kept only while they are few.
        if let Some(count) =
            [count.max(declared as usize), count].into_iter().find(|&n| n <= 2 * mentions + 64)
        {
            return (count, Vec::new());
        }
        let mut numbers = Vec::with_capacity(mentions);
        self.for_each_state(|state| numbers.push(*state));
        numbers.sort_unstable();
        numbers.dedup();
        self.for_each_state(|state| *state = numbers.partition_point(|number| number < state) as u32);
        (numbers.len(), numbers)
    }

    pub(super) fn finish(mut self, header: Declarations) -> Automaton {
        let (count, numbers) = self.number_states(header.state_count.unwrap_or(0));
        let mut text_of = vec![NONE; if self.names.len() == 0 { 0 } else { count }];
        for &(state, text) in self.defined.iter().filter(|(_, text)| *text != NONE) {
            text_of[state as usize] = text;
        }
        Automaton {
            vocabulary: Vocabulary { names: header.propositions, guards: Some(self.guards) },
            graph: Graph::from_edges(count, self.initial, &self.edges),
            conjunctions: self.conjunctions,
            mark_sets: self.mark_sets.into_lists(),
            mark_count: header.mark_count,
            acceptance: header.acceptance,
            state_names: StateNames { texts: self.names, text_of, numbers },
            notes: header.notes,
        }
    }
}

/// What a header says.
pub(super) struct Declarations {
    pub(super) state_count: Option<u32>,
    pub(super) propositions: Vec<String>,
    pub(super) mark_count: u32,
    pub(super) acceptance: Formula,
    pub(super) notes: Notes,
}
