//! Alternating Büchi to nondeterministic Büchi, by the breakpoint construction of Miyano and Hayashi.
//!
//! A new state is the set of states that the run's branches are in, and the subset that still owes an
//! accepting edge. A branch that leaves its SCC is let off, which happens to it only finitely often.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Buchi, Normal, check_growth};
use crate::automaton::Automaton;
use crate::logic::guard::{self, Bdd};
use crate::logic::vocabulary::{Guards, Vocabulary};
use crate::support::budget::Meter;
use crate::support::cycles::Components;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::{Interner, Lists};

/// The states of the branches, and those of them that owe. Both are sorted.
type Level = (Vec<u32>, Vec<u32>);

/// A step here takes BDD operations, and counts for this many edges towards the limit.
const STEP_WEIGHT: usize = 4;

struct Breakpoint<'a> {
    automaton: &'a Automaton,
    guards: &'a Guards,
    components: Components,
    is_accepting: Vec<bool>,
    steps: usize,
}

pub(super) fn remove<'a>(automaton: &'a Automaton, meter: &mut Meter) -> Result<Normal<'a>> {
    let mut construction = Breakpoint {
        automaton,
        guards: automaton
            .vocabulary
            .guards
            .as_ref()
            .ok_or_else(|| Error::internal("alternation over letters"))?,
        components: Components::new(&automaton.branch_graph()),
        is_accepting: automaton.buchi_edges(meter)?,
        steps: 0,
    };
    let (mut graph, mut guards, mut levels) =
        (Graph::default(), Guards::default(), Interner::<Level>::default());
    let initial =
        automaton.graph.initial.iter().map(|start| (automaton.branches(start).to_vec(), Vec::new()));
    graph.initial.extend(initial.map(|level| levels.intern(level)));
    while let Some(level) = levels.values().get(graph.len()) {
        for (next, guard) in construction.successors(level, meter)? {
            let marks = u32::from(next.1.is_empty());
            graph.rows.push_item(Edge { target: levels.intern(next), marks, label: guards.intern(guard)? });
        }
        graph.rows.close();
    }
    let mut state_sets = Lists::default();
    Ok(Normal {
        vocabulary: Cow::Owned(Vocabulary { names: automaton.alphabet().to_vec(), guards: Some(guards) }),
        buchi: Buchi { graph, mark_count: 1 },
        origin: levels.values().iter().map(|(states, _)| state_sets.push(states)).collect(),
        state_sets: Some(state_sets),
    })
}

impl Breakpoint<'_> {
    /// Every way to pick one edge for each state, as the next level and the letters that allow it.
    fn successors(&mut self, (states, owing): &Level, meter: &mut Meter) -> Result<BTreeMap<Level, Bdd>> {
        let graph = &self.automaton.graph;
        let mut partial = BTreeMap::from([(Level::default(), guard::constant(true))]);
        for &state in states {
            // After a breakpoint, every branch owes again.
            let owes = owing.is_empty() || owing.binary_search(&state).is_ok();
            for (level, so_far) in std::mem::take(&mut partial) {
                for (edge, number) in graph.out(state).iter().zip(graph.rows.span(state)) {
                    self.steps += STEP_WEIGHT + level.0.len() / 8;
                    check_growth(self.steps, STEP_WEIGHT * graph.edges().len())?;
                    let mut letters = guard::and(&so_far, &self.guards[edge.label], meter)?;
                    if letters.is_false() {
                        continue;
                    }
                    let branches = self.automaton.branches(&edge.target).iter().copied();
                    let still_owes = |&branch: &u32| {
                        owes && !self.is_accepting[number]
                            && self.components.of(branch) == self.components.of(state)
                    };
                    let next =
                        (merged(&level.0, branches.clone()), merged(&level.1, branches.filter(still_owes)));
                    if let Some(other) = partial.get(&next) {
                        letters = guard::or(other, &letters, meter)?;
                    }
                    partial.insert(next, letters);
                }
            }
        }
        Ok(partial)
    }
}

fn merged(states: &[u32], more: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut all: Vec<u32> = states.iter().copied().chain(more).collect();
    all.sort_unstable();
    all.dedup();
    all
}
