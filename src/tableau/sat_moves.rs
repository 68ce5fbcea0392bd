//! Finds the minimal moves of a macrostate with a SAT solver, one at a time.
//!
//! A move has three kinds of *costs*: the obligations that it leaves, those of them that stay in the breakpoint set,
//! and the guards of B that its letter enables. A move is dropped only in favour of a move with a subset of its costs.
//! Comparing the obligations alone would be unsound, since the moves that are kept could then postpone an obligation
//! for ever.
//!
//! If a macrostate has no move on any letter, the unsatisfiable core gives a *conflict*: some of its obligations that
//! no word meets together. That holds for every breakpoint set, and for all states of A and B. So no move to a
//! macrostate with all those obligations is needed, and a learnt clause excludes such moves.

use super::circuit::{Circuit, Obligation};
use super::encoding::{Encoding, GateUse, Outcome};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::support::error::Result;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};

/// A *switch* is an activation literal, and most are used only once. Each SAT call takes time for every variable, so
/// the solver starts afresh once the switches outnumber the other variables by this many.
const SPARE_SWITCHES: usize = 256;

/// The moves of one macrostate on one label that have been found.
#[derive(Default)]
pub(crate) struct Enumeration {
    /// For each move, the indices of its costs.
    found: Vec<Vec<usize>>,
    /// The switch of the clauses that exclude these moves, and the generation of the solver that has the clauses. They
    /// must be added again if the solver has started afresh since.
    switch: Option<(Literal, usize)>,
}

pub(super) struct Request<'r> {
    pub(super) obligations: &'r [Obligation],
    /// The transitions of `obligations`, in the same order.
    pub(super) transitions: Vec<GateUse>,
    pub(super) label: Diagram,
    /// The guards that leave B's states.
    pub(super) tests: &'r [Diagram],
    pub(super) learns: bool,
}

pub(super) struct Model {
    /// The letter, as a bit set of its true variables.
    pub(super) letter: Vec<u64>,
    /// The indices of the costs that are true.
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
    /// A minimal move, with its outcomes, whose costs are not a superset of those of an earlier move of the
    /// enumeration. The groups that have been unfulfilled longest are fulfilled by preference.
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
            // The first move needs no switch, and a search that finds its cycle asks most macrostates for no second
            // move.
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
                    .filter(|&(_, literal)| self.solver.is_in_core(literal));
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

    /// Adds a clause by which, when `switch` is assumed, no model has all the costs at these indices.
    fn exclude(&mut self, indices: &[usize], costs: &[Literal], switch: Literal) {
        self.solver.add(indices.iter().map(|&index| !costs[index]).chain([!switch]));
    }

    fn model(&self, costs: &[Literal]) -> Model {
        let costs = (0..costs.len()).filter(|&index| self.solver.is_true(costs[index])).collect();
        Model { letter: self.encoding.letter(&self.solver), costs }
    }

    /// A model with a minimal set of true `costs`. `pending` are the costs that keep an obligation in the breakpoint
    /// set. They are avoided before all other costs, and earlier ones take priority.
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
                assumed[required..].iter().rposition(|&avoided| self.solver.is_in_core(avoided))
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
