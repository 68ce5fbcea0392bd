//! Finds the minimal moves of a macrostate with a SAT solver, one at a time.
//!
//! A move has *costs*: the obligations and debts that it leaves, and the guards of B that its letter enables. It is
//! dropped only for one with fewer of all three. By obligations alone, a debt could be put off for ever.
//!
//! If a macrostate has no move on any letter, the solver names some obligations that are to blame: a *dead end*. No word
//! meets them all, whatever they owe and wherever A and B are. So no move to a macrostate that has them is needed.

use super::circuit::{Circuit, Obligation};
use super::encoding::{Encoding, Outcome, Use};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::support::error::Result;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};

/// Each SAT call pays for every variable, so the solver starts afresh once spent switches outnumber the others by this.
const SPARE_SWITCHES: usize = 256;

/// The moves of one macrostate on one label that have been found.
#[derive(Default)]
pub(crate) struct Enumeration {
    /// For each, the places of its costs.
    found: Vec<Vec<usize>>,
    /// The switch of the clauses that exclude them, and the generation of the solver that has those.
    switch: Option<(Literal, usize)>,
}

pub(super) struct Request<'r> {
    pub(super) obligations: &'r [Obligation],
    /// Theirs, in the same order.
    pub(super) transitions: Vec<Use>,
    pub(super) label: Diagram,
    /// The guards that leave B's states.
    pub(super) tests: &'r [Diagram],
    pub(super) learns: bool,
}

pub(super) struct Model {
    /// Bits for its true variables.
    pub(super) letter: Vec<u64>,
    /// The places of the costs that are true.
    costs: Vec<usize>,
}

#[derive(Default)]
pub(super) struct MoveFinder {
    encoding: Encoding,
    solver: Solver,
    generation: usize,
    switches: usize,
    conflicts: Vec<Vec<Obligation>>,
}

impl MoveFinder {
    /// A minimal move that is above none of the enumeration's, with its outcomes. The oldest debts are avoided first.
    pub(super) async fn next(
        &mut self,
        enumeration: &mut Enumeration,
        Request { obligations, transitions, label, tests, learns }: Request<'_>,
        (circuit, diagrams): (&Circuit, &Diagrams),
        last_fulfilled: impl Fn(Outcome) -> usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Model, Vec<Outcome>)>> {
        if 2 * self.switches > self.solver.variable_count() + SPARE_SWITCHES {
            self.start_afresh();
        }
        let Self { encoding, solver, .. } = self;
        let (mut assumed, mut outcomes) = (vec![encoding.guard(solver, label, diagrams)], Vec::new());
        for transition in transitions {
            let (literal, mentioned) = encoding.transition(solver, transition, circuit, diagrams);
            assumed.push(literal);
            outcomes.extend_from_slice(mentioned);
        }
        sort_distinct(&mut outcomes);
        meter.charge(cost::LOOK_UP * (outcomes.len() + tests.len()));
        let mut pending: Vec<_> = outcomes.iter().filter(|((_, is_pending), _)| *is_pending).collect();
        pending.sort_by_key(|(outcome, _)| last_fulfilled(*outcome));
        let pending: Vec<Literal> = pending.iter().map(|(_, literal)| *literal).collect();
        let mut costs: Vec<Literal> = outcomes.iter().map(|(_, literal)| *literal).collect();
        costs.extend(tests.iter().map(|&test| encoding.guard(solver, test, diagrams)));

        let switch = match enumeration.switch {
            Some((switch, generation)) if generation == self.generation => Some(switch),
            // A search that finds its cycle asks most macrostates for one move only.
            _ if enumeration.found.is_empty() => None,
            _ => {
                let switch = self.switch();
                enumeration.found.iter().for_each(|found| self.exclude(found, &costs, switch));
                enumeration.switch = Some((switch, self.generation));
                Some(switch)
            }
        };
        let of_transitions = assumed[1..].to_vec();
        assumed.extend(switch);
        let Some(model) = self.minimal_model(assumed, &pending, &costs, meter).await? else {
            if let Some(switch) = switch {
                self.solver.add([!switch]);
            } else if learns && label == Diagram::TRUE {
                let to_blame = obligations
                    .iter()
                    .zip(of_transitions)
                    .filter(|&(_, literal)| self.solver.is_to_blame(literal));
                self.learn(to_blame.map(|(&one, _)| one).collect());
            }
            return Ok(None);
        };
        if let Some(switch) = switch {
            self.exclude(&model.costs, &costs, switch);
        }
        enumeration.found.push(model.costs.clone());
        let chosen = model.costs.iter().filter_map(|&index| Some(outcomes.get(index)?.0)).collect();
        Ok(Some((model, chosen)))
    }

    fn start_afresh(&mut self) {
        let conflicts = std::mem::take(&mut self.conflicts);
        *self = Self { generation: self.generation + 1, ..Self::default() };
        for conflict in conflicts {
            self.learn(conflict);
        }
    }

    fn learn(&mut self, conflict: Vec<Obligation>) {
        let is_absent = |&one: &Obligation| !self.encoding.outcome(&mut self.solver, (one, false));
        let clause: Vec<Literal> = conflict.iter().map(is_absent).collect();
        self.solver.add(clause);
        self.conflicts.push(conflict);
    }

    fn switch(&mut self) -> Literal {
        self.switches += 1;
        self.solver.switch()
    }

    /// Under the switch, no model has all the costs at these places.
    fn exclude(&mut self, indices: &[usize], costs: &[Literal], switch: Literal) {
        self.solver.add(indices.iter().map(|&index| !costs[index]).chain([!switch]));
    }

    fn model(&self, costs: &[Literal]) -> Model {
        let costs = (0..costs.len()).filter(|&index| self.solver.is_true(costs[index])).collect();
        Model { letter: self.encoding.letter(&self.solver), costs }
    }

    /// A model with a minimal set of true `costs`. The `debts` among them are avoided first, in order.
    async fn minimal_model(
        &mut self,
        mut assumed: Vec<Literal>,
        pending: &[Literal],
        costs: &[Literal],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Model>> {
        let required = assumed.len();
        assumed.extend(pending.iter().map(|&is_pending| !is_pending));
        while !self.solver.is_satisfiable(&assumed, meter).await? {
            let Some(youngest) =
                assumed[required..].iter().rposition(|&avoided| self.solver.is_to_blame(avoided))
            else {
                return Ok(None);
            };
            assumed.remove(required + youngest);
        }
        let mut model = self.model(costs);
        loop {
            let one_fewer = self.switch();
            self.exclude(&model.costs, costs, one_fewer);
            assumed.truncate(required);
            let avoided = (0..costs.len()).filter(|index| model.costs.binary_search(index).is_err());
            assumed.extend(avoided.map(|index| !costs[index]).chain([one_fewer]));
            let smaller = self.solver.is_satisfiable(&assumed, meter).await?.then(|| self.model(costs));
            self.solver.add([!one_fewer]);
            match smaller {
                Some(smaller) => model = smaller,
                None => return Ok(Some(model)),
            }
        }
    }
}
