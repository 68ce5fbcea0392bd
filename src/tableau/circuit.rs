//! An alternating Büchi automaton whose transitions are circuits, so that none is ever listed as a disjunctive form.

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
    /// The rest of the word meets the obligation. `defers` if the branch stays in its group, and does not accept.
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
    /// A branch must not defer for ever within one group. `None` where no branch can.
    pub(super) group: Option<Mark>,
    /// The state of the alternating A that it stands for.
    pub(super) origin: Option<StateId>,
    /// An obligation that a branch may always take on instead, though only finitely often.
    pub(super) stronger: Option<Obligation>,
}

/// That a group is paid infinitely often or, if it `persists`, at every step from some step on.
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
    /// For the group of each piece, the clause that it stands in.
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

    /// The clauses that these groups stand in. A run must do one duty of each. Most groups must just be paid.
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

    /// Whether one of the `others`, which are sorted, can stand in for the obligation.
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
