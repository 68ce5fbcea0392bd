//! Turns an alternating Büchi automaton into a nondeterministic one, by the breakpoint construction of Miyano and
//! Hayashi (Theoretical Computer Science, 1984).
//!
//! A macrostate has the set of states that the run's branches are in, and the *breakpoint set*: the states of the
//! branches that have not taken an accepting edge since the last breakpoint. A breakpoint is a step after which that
//! set is empty, and such steps are the accepting edges of the result. A branch also drops out of the breakpoint set
//! when it leaves its SCC. That is sound because a branch changes SCC only finitely often.

use std::collections::BTreeMap;

use super::buchi::{Buchi, check_growth};
use crate::graph::components::Components;
use crate::graph::explore::Explored;
use crate::graph::{Edge, EdgeId, MarkMask, StateId};
use crate::model::Explicit;
use crate::model::guard::{self, Bdd};
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::lists::{Lists, distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::trusted::alternation::{branch_graph, buchi_edges};

/// One macrostate of a run.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Macrostate {
    /// The states of the branches, sorted.
    states: Vec<StateId>,
    /// The breakpoint set, sorted. It is empty at a breakpoint.
    breakpoint_set: Vec<StateId>,
}

/// Trying one edge takes BDD operations, so it counts as this many edges towards the limit of `check_growth`.
const STEP_WEIGHT: usize = 4;

struct Breakpoint<'a> {
    automaton: &'a Explicit,
    guards: &'a Guards,
    components: Components,
    is_accepting: Table<EdgeId, bool>,
    /// The work so far, as it counts towards the limit of `check_growth`.
    steps: usize,
}

/// Returns the new guards, the new automaton, and for each new state the old states that it stands for.
pub(super) async fn remove(
    automaton: &Explicit,
    meter: &mut Meter<'_>,
) -> Result<(Vocabulary, Buchi<GuardId>, Lists<StateId, StateId>)> {
    let mut construction = Breakpoint {
        automaton,
        guards: automaton
            .vocabulary
            .guards
            .as_ref()
            .ok_or_else(|| Error::internal("alternation over letters"))?,
        components: Components::new(&branch_graph(automaton)),
        is_accepting: buchi_edges(automaton, meter).await?,
        steps: 0,
    };
    let start = |&initial: &_| Macrostate {
        states: automaton.branches(initial).collect(),
        breakpoint_set: Vec::new(),
    };
    let (mut macrostates, mut guards) =
        (Explored::new(automaton.graph.initial.iter().map(start)), Guards::default());
    while let Some(macrostate) = macrostates.next_state() {
        for (target, guard) in construction.successors(&macrostate, meter).await? {
            let marks = MarkMask::BUCHI.when(target.breakpoint_set.is_empty());
            macrostates.add(Edge { target, marks, label: guards.intern(guard)? });
        }
    }
    let vocabulary = Vocabulary { names: automaton.vocabulary.names.clone(), guards: Some(guards) };
    let states =
        macrostates.states.values().iter().map(|macrostate| macrostate.states.iter().copied()).collect();
    Ok((vocabulary, Buchi { graph: macrostates.graph, mark_count: 1 }, states))
}

impl Breakpoint<'_> {
    /// Every way to pick one edge for each state, as the next macrostate and the letters that allow it.
    async fn successors(
        &mut self,
        macrostate: &Macrostate,
        meter: &mut Meter<'_>,
    ) -> Result<BTreeMap<Macrostate, Bdd>> {
        let mut choices = BTreeMap::from([(Macrostate::default(), guard::constant(true))]);
        for &state in &macrostate.states {
            // After a breakpoint, every branch must take an accepting edge again.
            let is_unfulfilled = macrostate.breakpoint_set.is_empty()
                || macrostate.breakpoint_set.binary_search(&state).is_ok();
            for choice in std::mem::take(&mut choices) {
                self.extend(&choice, state, is_unfulfilled, &mut choices, meter)?;
                meter.pause().await?;
            }
        }
        Ok(choices)
    }

    /// Adds to `choices` each way to extend a choice by an edge of `state`.
    fn extend(
        &mut self,
        (macrostate, so_far): &(Macrostate, Bdd),
        state: StateId,
        is_unfulfilled: bool,
        choices: &mut BTreeMap<Macrostate, Bdd>,
        meter: &mut Meter,
    ) -> Result<()> {
        let graph = &self.automaton.graph;
        for (id, edge) in graph.numbered_out(state) {
            self.steps += STEP_WEIGHT + macrostate.states.len() / 8;
            check_growth(self.steps, STEP_WEIGHT * graph.edges().len())?;
            let mut letters = guard::and(so_far, &self.guards[edge.label], meter)?;
            if letters.is_false() {
                continue;
            }
            let branches = self.automaton.branches(edge.target);
            let stays_unfulfilled = |&branch: &StateId| {
                is_unfulfilled
                    && !self.is_accepting[id]
                    && self.components.of(branch) == self.components.of(state)
            };
            let next = Macrostate {
                states: distinct(macrostate.states.iter().copied().chain(branches.clone())),
                breakpoint_set: distinct(
                    macrostate.breakpoint_set.iter().copied().chain(branches.filter(stays_unfulfilled)),
                ),
            };
            meter.charge(cost::LOOK_UP * next.states.len());
            if let Some(other) = choices.get(&next) {
                letters = guard::or(other, &letters, meter)?;
            }
            choices.insert(next, letters);
        }
        Ok(())
    }
}
