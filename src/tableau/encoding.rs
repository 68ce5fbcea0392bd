//! Encodes one step of the circuit as clauses for the SAT solver.
//!
//! Each guard and gate gets a literal, and its clauses are added when it is first needed. A model of the clauses gives
//! a letter and the *outcomes* of the step: which obligations the next macrostate has, and which of them stay in the
//! breakpoint set.

use super::circuit::{Circuit, Gate, GateId, Obligation};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::{Decision, Diagram, Diagrams};
use crate::alphabet::walk::letter_of;
use crate::model::guard::Proposition;
use crate::support::hash::{Map, Set};
use crate::support::table::Table;

/// A gate in the transition of an obligation, and whether that obligation is in the breakpoint set. Only then does a
/// branch that postpones keep its target in the breakpoint set.
pub(super) type GateUse = (GateId, bool);

/// With `false`, the fact that the obligation is in the next macrostate. With `true`, the fact that it also stays in
/// the breakpoint set.
pub(super) type Outcome = (Obligation, bool);

/// The clauses of one step.
#[derive(Default)]
pub(super) struct Encoding {
    variables: Table<Proposition, Option<Literal>>,
    /// Each literal is equivalent to its guard.
    guards: Map<Diagram, Literal>,
    /// Each literal implies its gate.
    gates: Map<GateUse, Literal>,
    pub(super) outcomes: Map<Outcome, Literal>,
    /// The outcomes that each transition mentions.
    mentioned: Map<GateUse, Vec<(Outcome, Literal)>>,
}

impl Encoding {
    /// The letter of the solver's model, as bits for its true variables.
    pub(super) fn letter(&self, solver: &Solver) -> Vec<u64> {
        letter_of(
            self.variables
                .ids()
                .filter(|&variable| self.variables[variable].is_some_and(|literal| solver.is_true(literal))),
        )
    }

    pub(super) fn guard(&mut self, solver: &mut Solver, root: Diagram, diagrams: &Diagrams) -> Literal {
        let mut pending = vec![root];
        while let Some(&diagram) = pending.last() {
            let Decision { variable, sides } = diagrams.decision(diagram);
            if self.guards.contains_key(&diagram) {
                pending.pop();
            } else if !diagram.is_decision() {
                let truth = solver.variable();
                solver.add([truth]);
                self.guards.extend([(Diagram::TRUE, truth), (Diagram::FALSE, !truth)]);
            } else if let [Some(&low), Some(&high)] = sides.each_ref().map(|side| self.guards.get(side)) {
                let value = *self.variables.grown_to(variable).get_or_insert_with(|| solver.variable());
                let literal = match sides {
                    [Diagram::FALSE, Diagram::TRUE] => value,
                    [Diagram::TRUE, Diagram::FALSE] => !value,
                    _ => Self::choice(solver, value, low, high),
                };
                self.guards.insert(diagram, literal);
            } else {
                pending.extend(sides);
            }
        }
        self.guards[&root]
    }

    fn choice(solver: &mut Solver, value: Literal, low: Literal, high: Literal) -> Literal {
        let output = solver.variable();
        for (taken, side) in [(!value, low), (value, high)] {
            solver.add([!taken, !output, side]);
            solver.add([!taken, output, !side]);
        }
        output
    }

    pub(super) fn outcome(&mut self, solver: &mut Solver, (obligation, is_pending): Outcome) -> Literal {
        let present = *self.outcomes.entry((obligation, false)).or_insert_with(|| solver.variable());
        *self.outcomes.entry((obligation, is_pending)).or_insert_with(|| {
            let breakpoint = solver.variable();
            solver.add([!breakpoint, present]);
            breakpoint
        })
    }

    /// The literal of a transition, and the outcomes that it mentions.
    pub(super) fn transition(
        &mut self,
        solver: &mut Solver,
        root @ (gate, is_pending): GateUse,
        circuit: &Circuit,
        diagrams: &Diagrams,
    ) -> (Literal, &[(Outcome, Literal)]) {
        if !self.mentioned.contains_key(&root) {
            let (mut cone, mut pending) = (Set::from_iter([gate]), vec![gate]);
            while let Some(gate) = pending.pop() {
                if let Gate::All(inputs) | Gate::Any(inputs) = &circuit.gates[gate] {
                    pending.extend(inputs.iter().filter(|&&input| cone.insert(input)));
                }
            }
            let (mut inputs_first, mut mentioned) = (Vec::from_iter(cone), Vec::new());
            inputs_first.sort_unstable();
            for gate in inputs_first {
                if let Gate::Next { target, postpones } = circuit.gates[gate] {
                    mentioned.extend(
                        [(target, false), (target, is_pending && postpones)]
                            .map(|outcome| (outcome, self.outcome(solver, outcome))),
                    );
                }
                if !self.gates.contains_key(&(gate, is_pending)) {
                    let literal = self.gate(solver, &circuit.gates[gate], is_pending, diagrams);
                    self.gates.insert((gate, is_pending), literal);
                }
            }
            self.mentioned.insert(root, mentioned);
        }
        (self.gates[&root], &self.mentioned[&root])
    }

    /// A literal that implies the gate. The gate's inputs must have been encoded already.
    fn gate(&mut self, solver: &mut Solver, gate: &Gate, is_pending: bool, diagrams: &Diagrams) -> Literal {
        match gate {
            Gate::Letter(guard) => self.guard(solver, *guard, diagrams),
            Gate::Next { target, postpones } => self.outcome(solver, (*target, is_pending && *postpones)),
            Gate::All(inputs) => {
                let output = solver.variable();
                inputs.iter().for_each(|&input| solver.add([!output, self.gates[&(input, is_pending)]]));
                output
            }
            Gate::Any(inputs) => {
                let output = solver.variable();
                solver.add(inputs.iter().map(|&input| self.gates[&(input, is_pending)]).chain([!output]));
                output
            }
        }
    }
}
