//! Bounded model checking: looks for a lasso that meets some obligations (Biere et al., TACAS 1999).
//!
//! The transitions are unrolled, with one SAT call for each length that is tried. To close the lasso, the last
//! macrostate must be a subset of the macrostate where the cycle starts, and likewise for their breakpoint sets. The
//! cycle must also satisfy every fairness constraint (see `circuit`). Finding no lasso proves nothing. But unlike a
//! search of the tableau, the unrolling cannot be led astray by an early choice.
//!
//! Without the clauses that close the lasso, the SAT formula only asks for the first steps of a run. If even that is
//! unsatisfiable, no word has a run.

use std::sync::Arc;

use super::circuit::{Circuit, GroupCondition, Obligation};
use super::encoding::{Encoding, Outcome};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::Diagrams;
use crate::model::acceptance::Mark;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::ids;
use crate::support::meter::{Meter, cost};
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;

/// The unrolling stops when its steps times the number of gates and BDD nodes reach this, at about 300 MB.
const MOST_GATES: usize = 1 << 20;
/// Where every lasso is longer than this, its steps are usually forced, as those of a counter are, and the search of
/// the tableau finds it sooner.
const MOST_STEPS: usize = 256;

/// The letters of a lasso, as bits for their true variables, and where its cycle starts.
pub(crate) struct BoundedLasso {
    pub(crate) letters: Vec<Vec<u64>>,
    pub(crate) cycle_start: usize,
}

pub(crate) enum Unrolled<Lasso> {
    Found(Lasso),
    /// Every run is stuck within the steps that were unrolled.
    Stuck,
    Inconclusive,
}

struct Unrolling<'u> {
    circuit: &'u Circuit,
    solver: Solver,
    /// Each step, with whether the cycle starts there.
    steps: Vec<(Encoding, Literal)>,
    /// The macrostate after the last step.
    last: Map<Outcome, Literal>,
    /// For each outcome, a literal which implies that the macrostate where the cycle starts has that outcome.
    at_cycle_start: Vec<(Outcome, Literal)>,
    is_in_cycle: Option<Literal>,
    /// For each group, whether some step of the cycle so far fulfils it.
    is_fulfilled: Table<Mark, Option<Literal>>,
    /// For the group of each `FG` term, whether every step of the cycle fulfils it.
    is_always_fulfilled: Table<Mark, Option<Literal>>,
    constraints: Vec<Arc<[GroupCondition]>>,
    /// Whether the group has just one obligation. That obligation is in the breakpoint set whenever it is present, so
    /// no variable needs to record this.
    is_single: Table<Mark, bool>,
}

/// Looks for a lasso that satisfies all `choices`. Each choice has alternative lists of obligations, and the lasso must
/// meet all obligations of one list.
pub(super) async fn bounded_lasso(
    circuit: &Circuit,
    choices: &[&[Vec<Obligation>]],
    diagrams: &Diagrams,
    settings: Settings,
    meter: &mut Meter<'_>,
) -> Result<Unrolled<BoundedLasso>> {
    let mut unrolling = Unrolling::new(circuit, choices);
    let mut length = 1;
    while length <= MOST_STEPS && length * (circuit.gates.len() + diagrams.len()) < MOST_GATES {
        while unrolling.steps.len() < length {
            meter.charge(16 * cost::LOOK_UP * (circuit.gates.len() + circuit.states.len()));
            meter.pause().await?;
            unrolling.add_step(diagrams);
            meter.budget.count(["unrolling", "steps"], 1);
        }
        let is_closed = unrolling.closing();
        let Unrolling { solver, steps, .. } = &mut unrolling;
        if solver.is_satisfiable(&[is_closed], meter).await? {
            let cycle_start = steps.iter().position(|(_, starts)| solver.is_true(*starts)).unwrap_or(0);
            return Ok(Unrolled::Found(BoundedLasso {
                letters: steps.iter().map(|(step, _)| step.letter(solver)).collect(),
                cycle_start,
            }));
        }
        solver.add([!is_closed]);
        if settings.uses(Technique::Prefixes) && !solver.is_satisfiable(&[], meter).await? {
            return Ok(Unrolled::Stuck);
        }
        // Lengths can be skipped, since a lasso can be unrolled into one of any greater length.
        length += 1 + length / 3;
    }
    Ok(Unrolled::Inconclusive)
}

impl<'u> Unrolling<'u> {
    fn new(circuit: &'u Circuit, choices: &[&[Vec<Obligation>]]) -> Self {
        let (mut solver, mut last) = (Solver::with_saved_phases(), Map::default());
        for ways in choices {
            let taken: Vec<Literal> = ways.iter().map(|_| solver.variable()).collect();
            solver.add(taken.iter().copied());
            for (&taken, obligations) in taken.iter().zip(*ways) {
                for &one in obligations {
                    let present = *last.entry((one, false)).or_insert_with(|| solver.variable());
                    solver.add([!taken, present]);
                }
            }
        }
        let mut sizes = Table::filled(circuit.group_count, 0);
        circuit.states.iter().filter_map(|state| state.group).for_each(|group| sizes[group] += 1);
        let is_single: Table<Mark, bool> = sizes.iter().map(|&size| size == 1).collect();
        let has_memory = |one: Obligation| circuit.states[one].group.is_some_and(|group| !is_single[group]);
        let outcomes = circuit
            .states
            .ids()
            .flat_map(|one| [(one, false), (one, true)])
            .filter(|&(one, is_pending)| !is_pending || has_memory(one));
        let at_cycle_start = outcomes.map(|outcome| (outcome, solver.variable())).collect();
        let is_fulfilled = Table::filled(circuit.group_count, None);
        let (constraints, mut is_always_fulfilled) =
            (circuit.constraints(ids(circuit.group_count)), is_fulfilled.clone());
        for condition in
            constraints.iter().flat_map(|constraint| constraint.iter()).filter(|condition| condition.persists)
        {
            is_always_fulfilled[condition.group] = Some(solver.variable());
        }
        Self {
            circuit,
            solver,
            steps: Vec::new(),
            last,
            at_cycle_start,
            is_in_cycle: None,
            is_fulfilled,
            is_always_fulfilled,
            constraints,
            is_single,
        }
    }

    fn add_step(&mut self, diagrams: &Diagrams) {
        let Self { circuit, solver, is_single, .. } = self;
        let (mut step, starts, is_in_cycle) = (Encoding::default(), solver.variable(), solver.variable());
        let was_in_cycle = self.is_in_cycle.replace(is_in_cycle);
        solver.add([!is_in_cycle, starts].into_iter().chain(was_in_cycle));
        for reason in was_in_cycle.into_iter().chain([starts]) {
            solver.add([!reason, is_in_cycle]);
        }
        for &(outcome @ (one, is_pending), at_start) in &self.at_cycle_start {
            let now = self.last.get(&outcome).copied();
            solver.add([!starts, !at_start].into_iter().chain(now));
            if let Some(now) = now {
                let state = circuit.states[one];
                let is_pending = is_pending || state.group.is_some_and(|group| is_single[group]);
                let (transition, _) =
                    step.transition(solver, (state.transition, is_pending), circuit, diagrams);
                solver.add([!now, transition]);
            }
        }
        let fulfils: Table<Mark, Literal> =
            ids::<Mark>(circuit.group_count).map(|_| solver.variable()).collect();
        for (group, &fulfils) in fulfils.entries() {
            let (is_fulfilled, counts) = (solver.variable(), [fulfils, is_in_cycle]);
            let before = self.is_fulfilled[group].replace(is_fulfilled);
            for needed in counts {
                solver.add([!is_fulfilled, needed].into_iter().chain(before));
            }
            if let Some(is_always_fulfilled) = self.is_always_fulfilled[group] {
                solver.add([!is_always_fulfilled, !is_in_cycle, fulfils]);
            }
        }
        self.last.clear();
        for (one, state) in circuit.states.entries() {
            let Some(&present) = step.outcomes.get(&(one, false)) else { continue };
            self.last.insert((one, false), present);
            let Some(group) = state.group else { continue };
            let is_still_pending = step.outcomes.get(&(one, true)).copied();
            if let Some(is_still_pending) = is_still_pending {
                solver.add([!fulfils[group], !is_still_pending]);
            }
            if !is_single[group] {
                let is_pending = solver.variable();
                solver.add([!fulfils[group], !present, is_pending]);
                if let Some(is_still_pending) = is_still_pending {
                    solver.add([!is_still_pending, is_pending]);
                }
                self.last.insert((one, true), is_pending);
            }
        }
        self.steps.push((step, starts));
    }

    /// A literal that, when assumed, requires the steps so far to form an accepting lasso.
    fn closing(&mut self) -> Literal {
        let is_closed = self.solver.switch();
        self.solver.add(self.is_in_cycle.into_iter().chain([!is_closed]));
        for constraint in &self.constraints {
            let is_done = |condition: &GroupCondition| {
                if condition.persists {
                    self.is_always_fulfilled[condition.group]
                } else {
                    self.is_fulfilled[condition.group]
                }
            };
            self.solver.add(constraint.iter().filter_map(is_done).chain([!is_closed]));
        }
        for (outcome, at_start) in &self.at_cycle_start {
            if let Some(&last) = self.last.get(outcome) {
                self.solver.add([!is_closed, !last, *at_start]);
            }
        }
        is_closed
    }
}
