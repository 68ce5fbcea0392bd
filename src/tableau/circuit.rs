//! The alternating automaton behind the tableau. Its transitions are Boolean circuits, so that they never have to be
//! expanded into disjunctive normal form.
//!
//! Acceptance is defined by *groups*, which are disjoint sets of obligations. A branch of a run *postpones* when it
//! stays in its group without taking an accepting step. A move of the tableau *fulfils* a group if every branch in the
//! group has accepted or left since the group was last fulfilled (see `macrostates`).
//!
//! A run must fulfil most groups infinitely often, which is a Büchi condition. The exceptions are the groups of `GF`
//! and `FG` terms (see `formula`). Their conditions form disjunctions, called *fairness constraints*, and a run must
//! satisfy one condition of each constraint.

use std::sync::Arc;

use crate::alphabet::diagrams::Diagram;
use crate::graph::StateId;
use crate::model::acceptance::Mark;
use crate::support::hash::{Map, Set};
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::table::Table;

id! {
    /// A state of the automaton.
    pub(crate) struct Obligation;
    /// Inputs have lower ids than their gates.
    pub(super) struct GateId;
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// The letter is one of these.
    Letter(Diagram),
    /// The rest of the word meets `target`. `postpones` is set if the branch stays in its group without accepting.
    Next {
        target: Obligation,
        postpones: bool,
    },
    All(Vec<GateId>),
    Any(Vec<GateId>),
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) transition: GateId,
    /// The group in which a branch can postpone from this obligation. `None` if no branch can.
    pub(super) group: Option<Mark>,
    /// The state of A that this obligation is a copy of, if A is an alternating automaton.
    pub(super) origin: Option<StateId>,
    /// The copy of this obligation with the next lower rank, which implies it. A branch may switch to that copy at any
    /// time, though it can do so only finitely often.
    pub(super) stronger: Option<Obligation>,
}

/// The acceptance condition of a group: it is fulfilled infinitely often or, if `persists` is set, at every step from
/// some step on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupCondition {
    pub(super) group: Mark,
    pub(super) persists: bool,
}

#[derive(Default)]
pub(super) struct Circuit {
    pub(super) gates: Interner<GateId, Gate>,
    pub(super) states: Table<Obligation, State>,
    pub(super) group_count: usize,
    /// For the group of each `GF` or `FG` term, the fairness constraint that it belongs to.
    constraints: Map<Mark, Arc<[GroupCondition]>>,
}

impl Circuit {
    pub(super) fn new_group(&mut self) -> Mark {
        self.group_count += 1;
        Mark::new(self.group_count - 1)
    }

    pub(super) fn add_constraint(&mut self, conditions: Vec<GroupCondition>) {
        let constraint: Arc<[GroupCondition]> = conditions.into();
        self.constraints.extend(constraint.iter().map(|condition| (condition.group, constraint.clone())));
    }

    /// The fairness constraints that these groups belong to. A run must satisfy one condition of each. Most groups
    /// belong to no declared constraint, and get one that asks for the group to be fulfilled infinitely often.
    pub(super) fn constraints(&self, groups: impl IntoIterator<Item = Mark>) -> Vec<Arc<[GroupCondition]>> {
        let alone = |group: Mark| Arc::from([GroupCondition { group, persists: false }]);
        distinct(
            groups
                .into_iter()
                .map(|group| self.constraints.get(&group).map_or_else(|| alone(group), Arc::clone)),
        )
    }

    pub(super) fn all(&mut self, inputs: Vec<GateId>) -> GateId {
        self.join(inputs, Gate::All)
    }

    pub(super) fn any(&mut self, inputs: Vec<GateId>) -> GateId {
        self.join(inputs, Gate::Any)
    }

    /// Whether `others`, which are sorted, include a copy of the obligation with a lower rank, which makes it
    /// redundant.
    pub(super) fn is_implied(&self, one: Obligation, others: &[Obligation]) -> bool {
        let stronger = |one: &Obligation| self.states[*one].stronger;
        std::iter::successors(stronger(&one), stronger).any(|other| others.binary_search(&other).is_ok())
    }

    pub(super) fn guards(&self, obligations: &[Obligation]) -> Vec<Diagram> {
        let mut pending: Vec<GateId> = obligations.iter().map(|&one| self.states[one].transition).collect();
        let (mut guards, mut seen) = (Vec::new(), Set::default());
        while let Some(gate) = pending.pop() {
            match &self.gates[gate] {
                _ if !seen.insert(gate) => {}
                Gate::Letter(guard) => guards.push(*guard),
                Gate::Next { target, .. } => pending.push(self.states[*target].transition),
                Gate::All(inputs) | Gate::Any(inputs) => pending.extend(inputs),
            }
        }
        guards
    }

    fn join(&mut self, mut inputs: Vec<GateId>, gate: fn(Vec<GateId>) -> Gate) -> GateId {
        sort_distinct(&mut inputs);
        if let [only] = inputs[..] { only } else { self.gates.intern(gate(inputs)) }
    }
}
